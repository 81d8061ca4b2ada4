"""The shift-share regression, and its exposure-robust standard errors."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd
import polars as pl

from tradewake.analysis.estimators.arguments import (
    Instruments,
    Names,
    as_names,
    one_name,
    split_instruments,
    takes_synonyms,
)
from tradewake.analysis.estimators.panel import Frame
from tradewake.analysis.estimators.regression.covariance import FEW_CLUSTERS, CovarianceEstimator, meat, sum_by
from tradewake.analysis.estimators.regression.least_squares import least_squares
from tradewake.analysis.estimators.regression.rank import COLLINEAR, compress
from tradewake.analysis.estimators.results import EstimationError
from tradewake.analysis.estimators.shift_share.identification import identifying_shocks
from tradewake.analysis.estimators.shift_share.recovery import recover_shocks
from tradewake.analysis.estimators.shift_share.results import ShiftShareResults
from tradewake.analysis.estimators.shift_share.sample import Sample
from tradewake.analysis.estimators.shift_share.sectors import (
    by_sector,
    cluster_codes,
    effective_number,
    read_shares,
    shares_of,
)
from tradewake.analysis.estimators.shift_share.shocks import Shocks, check_instrument, known_shocks
from tradewake.analysis.estimators.two_stage.diagnostics import WEAK_F

USE_NULL_IMPOSED = "Use `null_imposed_interval()`."


@takes_synonyms
def shift_share_iv(
    data: Frame,
    y: str,
    x: Names,
    instrument: Instruments = None,
    controls: Names = (),
    *,
    shares: Any,
    weights: str | None = None,
    sector_clusters: Any = None,
    shocks: Any = None,
    shock_controls: Any = None,
    absorb: Names = (),
    cluster: Names | None = None,
) -> ShiftShareResults:
    """2SLS with a shift-share instrument, and standard errors that take the shocks as what is random.

    Parameters
    ----------
    data : polars or pandas DataFrame
        Rows with a missing value or no weight, and singletons in a fixed effect, are left out and counted.
    y : str
        The outcome.
    x : str
        The one regressor of interest.
    instrument : str, optional
        `shares` times the sectors' shocks. Without it, `x` is that product, as in a first stage or a reduced form.
        `instruments` is the same argument.
    controls : str or list of str, optional
        Exogenous regressors.
    shares : array or scipy.sparse matrix
        A row for each row of `data`, and a column for each sector.
    weights : str, optional
        A column of analytic weights.
    sector_clusters : sequence, optional
        A label for each sector. Shocks are taken as independent between these clusters.
    shocks : array, optional
        One for each sector. With them, the standard errors are those of the shock-level regression of Borusyak, Hull
        and Jaravel (2022), which collinear shares do no harm. Without them they are those of Adão, Kolesár and Morales
        (2019), who recover the shocks by a regression on the shares.
    shock_controls : array, optional
        Sectors by columns: what the shocks are random conditional on. Their share-weighted sums and the sum of the
        shares then join `controls`. An empty list adds only the last.
    absorb : str or list of str, optional
        Columns whose levels each have a fixed effect. Without any there is a constant.
    cluster : str, optional
        A column by which to cluster one of the `conventional_errors`, for comparison. `clusters` is the same argument.

    Returns
    -------
    ShiftShareResults
        The estimate of `x` with its exposure-robust inference, and the shock-level data.

    Examples
    --------
    >>> import numpy as np, polars as pl
    >>> from tradewake.analysis.estimators import shift_share_iv
    >>> rng = np.random.default_rng(0)
    >>> shares, shocks = rng.dirichlet(np.full(200, 0.02), 3000), rng.normal(size=200)
    >>> imports = shares @ shocks + (demand := rng.normal(0, 0.3, 3000))
    >>> data = pl.DataFrame({"jobs": demand - 0.5 * imports, "imports": imports, "exposure": shares @ shocks})
    >>> results = shift_share_iv(data, "jobs", "imports", "exposure", shares=shares, shocks=shocks)
    >>> print(results.params["imports"].round(1), results.effective_shocks > 150)
    -0.5 True
    """
    several = "`two_stage` takes several endogenous terms and instruments, with conventional standard errors."
    x = one_name(x, "x", several) or ""
    shifted = one_name(split_instruments(as_names(x or None), instrument)[1], "instrument", several) or x
    sample = Sample(data, [y, x, shifted], as_names(controls), as_names(absorb), weights, one_name(cluster, "cluster"))
    matrix = shares_of(read_shares(shares, len(data)), sample.position)
    count = matrix.shape[1]
    codes, conditions = cluster_codes(sector_clusters, count), np.ones((count, 1))
    if shock_controls is not None:
        if np.size(shock_controls):
            conditions = np.c_[conditions, by_sector(shock_controls, "shock_controls", count)]
        sample.control_for(matrix @ conditions)

    net = sample.net_values()
    _check_variation(sample, net, [y, x, shifted])
    small = compress(net * sample.design.root_weights[:, None])
    (estimate,), (_, denominator, own) = (
        least_squares(small[:, 0], small[:, 1:2], small[:, 2:]).params,
        small[:, 2] @ small,
    )
    residuals = net[:, 0] - estimate * net[:, 1]
    if sample.size(residuals) <= COLLINEAR * sample.size(net[:, 0]):
        raise EstimationError(f"{x} and the controls fit {y} exactly, which leaves nothing for a standard error.")

    if shocks is None:
        found = recover_shocks(sample, matrix, sample.values[:, 2], residuals, codes, shifted)
    else:
        if (given := by_sector(shocks, "shocks", count)).shape[1] != 1:
            raise EstimationError("`shocks` must hold one number for each column of `shares`.")
        check_instrument(sample, sample.values[:, 2], matrix @ given[:, 0], shifted)
        found = known_shocks(sample, matrix, given[:, 0], conditions, codes)

    weighted = np.c_[net, np.ones(len(sample))] * sample.weights[:, None]
    sums = matrix.T @ weighted if found.rest is None else np.r_[matrix.T @ weighted, [found.rest @ weighted]]
    of_y, of_x, of_instrument = sum_by(found.cluster, found.residual[:, None] * sums[:, :3]).T
    scores = np.c_[of_y - estimate * of_x, of_x] / denominator
    error, conventional = np.sqrt(meat(scores)[0, 0]), _conventional(sample, net[:, 2] / denominator, residuals)
    # Scores sum to zero, so a lone cluster's is zero, as is that of a cluster with a coefficient to itself.
    if len(np.unique(found.cluster[:count][sums[:count, 3] != 0])) < 2 or error < 1e-6 * conventional["robust"]:
        raise EstimationError(
            "The shocks vary within one sector or cluster only, or the controls use up what the others tell, so their "
            "standard errors cannot be estimated. Give more sectors, finer `sector_clusters`, or fewer controls."
        )
    first_stage_f = np.nan
    if shifted != x:
        with np.errstate(divide="ignore"):
            first_stage_f = float(denominator**2 / np.sum((of_x - denominator / own * of_instrument) ** 2))
    effective, identifying = effective_number(sums[:, 3], found.cluster), identifying_shocks(sample, matrix, found)
    return ShiftShareResults(
        pd.Series({x: estimate}, name="estimate"),
        pd.DataFrame(error**2, [x], [x]),
        len(sample),
        np.inf,
        sample.dropped,
        (*found.warnings, *_cautions(effective, identifying, first_stage_f)),
        conventional_errors=conventional,
        first_stage_f=first_stage_f,
        effective_shocks=effective_number(sums[:, 3]),
        effective_clusters=effective,
        identifying_shocks=identifying,
        sectors=_shock_level(found, sums),
        scores=scores,
        _residuals=sample.design.sample.aligned(residuals),
    )


def _check_variation(sample: Sample, net: np.ndarray, names: Sequence[str]) -> None:
    sizes = sample.size(net)
    for name, left in zip(names, sizes, strict=True):
        if sample.design.is_rounding(name, left):
            raise EstimationError(
                f"{name} does not vary beyond the controls and fixed effects in {len(sample):,} rows."
            )
    if abs(sample.weights @ (net[:, 1] * net[:, 2])) <= COLLINEAR * sizes[1] * sizes[2]:
        raise EstimationError(f"{names[2]} is uncorrelated with {names[1]}, so it cannot instrument it.")


def _conventional(sample: Sample, influence: np.ndarray, residuals: np.ndarray) -> pd.Series:
    """Without small-sample corrections, as Stata's ivregress gives them."""
    rows, root = len(sample), sample.design.root_weights
    kinds = {"homoskedastic": CovarianceEstimator(rows, robust=False), "robust": CovarianceEstimator(rows)}
    if sample.cluster is not None:
        if not sample.cluster.any():
            raise EstimationError("The usable rows are all in one `cluster`. Name a finer one, or none.")
        kinds["clustered"] = CovarianceEstimator(rows, [sample.cluster])
    variances = {
        name: kind.of_moments((root * influence)[:, None], root * residuals).item() for name, kind in kinds.items()
    }
    return np.sqrt(pd.Series(variances, name="std_error"))


def _cautions(effective: float, identifying: float, first_stage_f: float) -> Iterator[str]:
    if effective < FEW_CLUSTERS:
        yield (
            f"Exposure is concentrated: it amounts to {min(effective, identifying):.1f} independent shocks of equal "
            f"weight, so the standard errors tend to be too small. {USE_NULL_IMPOSED}"
        )
    elif identifying < FEW_CLUSTERS:
        yield (
            f"Few shocks identify the estimate: what the controls leave of the instrument amounts to {identifying:.1f} "
            f"independent shocks of equal weight, so the standard errors tend to be too small. {USE_NULL_IMPOSED}"
        )
    if first_stage_f < WEAK_F:
        yield f"The instrument is weak: its exposure-robust F is {first_stage_f:.1f}. {USE_NULL_IMPOSED}"


def _shock_level(found: Shocks, sums: np.ndarray) -> pl.DataFrame:
    """Rotemberg weights are those of Goldsmith-Pinkham, Sorkin and Swift (2020): each sector's part in the estimate."""
    of_y, of_x, _, exposure = sums.T
    with np.errstate(divide="ignore", invalid="ignore"):
        columns = {
            "sector": np.arange(len(sums)),
            "cluster": found.cluster,
            "exposure": exposure / exposure.sum(),
            "shock": found.raw,
            "residual_shock": found.residual,
            "y": of_y / exposure,
            "x": of_x / exposure,
            "rotemberg_weight": found.raw * of_x / (found.raw @ of_x),
            "estimate": of_y / of_x,
        }
    return pl.DataFrame(columns).fill_nan(None)
