"""The entry point: a user's frame in, results out, for the whole frame or for each industry."""

from collections import Counter
from collections.abc import Sequence
from typing import TypedDict, Unpack, overload

import numpy as np
import pandas as pd
import polars as pl

from tradewake.analysis.estimators.arguments import ID, Names, as_list, firm_column, one_name, takes_synonyms
from tradewake.analysis.estimators.panel import Frame, make_panel
from tradewake.analysis.estimators.production.inference import estimate_sample
from tradewake.analysis.estimators.production.results import IndustryResults, ProductionResults
from tradewake.analysis.estimators.production.sample import industries, whole_sample
from tradewake.analysis.estimators.production.specification import Specification
from tradewake.analysis.estimators.regression.bootstrap import check_draws
from tradewake.analysis.estimators.results import EstimationError

LARGEST_LOG = 100  # no firm makes e^100 of anything


class Options(TypedDict, total=False):
    """For type checkers, which tell the kind of result by `by`."""

    output: str
    free: Names
    state: Names
    proxy: str
    firm: str
    year: str
    share: str | None
    survival: bool | str
    alive_until: str | None
    degree: int | None
    markov_degree: int
    firm_effects: bool
    triple_term: bool
    start: Sequence[float] | None
    draws: int
    cluster: Names | None
    seed: int


@overload
def production_function(
    data: Frame, method: str = ..., *, by: None = None, **options: Unpack[Options]
) -> ProductionResults: ...
@overload
def production_function(data: Frame, method: str = ..., *, by: str, **options: Unpack[Options]) -> IndustryResults: ...
@takes_synonyms
def production_function(
    data: Frame,
    method: str = "acf",
    output: str = "y",
    free: Names = ("l",),
    state: Names = ("k",),
    proxy: str = "m",
    firm: str = ID,
    year: str = "year",
    *,
    share: str | None = None,
    by: str | None = None,
    survival: bool | str = False,
    alive_until: str | None = None,
    degree: int | None = None,
    markov_degree: int = 3,
    firm_effects: bool = False,
    triple_term: bool = True,
    start: Sequence[float] | None = None,
    draws: int = 100,
    cluster: Names | None = None,
    seed: int = 0,
) -> ProductionResults | IndustryResults:
    """Mean output elasticities and each firm's productivity, from a panel in logs.

    Parameters
    ----------
    data : polars or pandas DataFrame
        One row for each firm and year. Lags follow the calendar.
    method : {"acf", "ols", "op", "lp", "wooldridge", "gnr"}, default "acf"
        Ackerberg, Caves and Frazer (2015); least squares; Olley and Pakes (1996); Levinsohn and Petrin (2003);
        Wooldridge (2009); or Gandhi, Navarro and Rivers (2020).
    output : str, default "y"
        Log value added, or for gnr log gross output. `y` is the same argument.
    free : str or list of str, default "l"
        Inputs that are chosen after productivity is seen.
    state : str or list of str, default "k"
        Inputs that are chosen the year before.
    proxy : str, default "m"
        Investment for op, and otherwise materials. ols ignores it, and gnr takes it as the flexible input.
    firm : str, default "id", or else "firm_id"
    year : str, default "year"
    share : str, optional
        For gnr, the log of the proxy's cost over revenue.
    by : str, optional
        Estimate each value of this column, such as an industry, on its own.
    survival : bool or "prodest", default False
        For op, lp and acf, correct for exit. "prodest" takes that package's timing in place of Olley and Pakes's.
    alive_until : str, optional
        With `survival`, a column with the last year in which the firm is known to be alive, where that is later than
        its last row. Such a firm has missed its filings, and has not exited.
    degree : int, optional
        Of the first stage, 2 by default. For ols it is that of the function, 1 by default. gnr with 0 is Cobb-Douglas.
    markov_degree : int, default 3
        Of the law of motion of productivity. With `firm_effects` it is linear, and the default does not apply.
    firm_effects : bool, default False
        For gnr, let each firm's productivity have a level of its own. The second stage is then system GMM.
    triple_term : bool, default True
        For gnr at degree 2, add the product of three inputs to the share regression, as its authors do.
    start : list of float, optional
        For acf and gnr, take the root nearest to these elasticities of `free` and `state`.
    draws : int, default 100
        Of the cluster bootstrap. With 0, only ols and wooldridge have standard errors.
    cluster : str, optional
        The column whose values are drawn, by default the firm. `clusters` is the same argument.
    seed : int, default 0

    Returns
    -------
    ProductionResults, or IndustryResults with `by`
        The elasticities, and `productivity` for each row of the data.

    Examples
    --------
    >>> import numpy as np, polars as pl
    >>> from tradewake.analysis.estimators import production_function
    >>> omega, k, wage, noise = np.random.default_rng(0).normal(0, 0.3, (4, 2000, 6))
    >>> for t in range(1, 6):
    ...     omega[:, t] += 0.7 * omega[:, t - 1]
    >>> l, (firm, year) = omega - wage, np.indices(omega.shape)
    >>> columns = dict(firm_id=firm, year=year, l=l, k=k, m=omega + k, y=0.6 * l + 0.4 * k + omega + noise / 3)
    >>> data = pl.DataFrame({name: values.ravel() for name, values in columns.items()})
    >>> production_function(data, "lp", draws=0).params.round(1).to_dict()
    {'l': 0.6, 'k': 0.4}
    """
    firm, cluster = firm_column(data, firm), one_name(cluster, "cluster", "The bootstrap draws clusters one way.")
    spec = Specification(
        method=method,
        output=output,
        free=tuple(as_list(free)),
        state=tuple(as_list(state)),
        proxy=proxy,
        share=share,
        survival=survival,
        degree=(1 if method == "ols" else 2) if degree is None else degree,
        markov_degree=1 if firm_effects and markov_degree == 3 else markov_degree,
        firm_effects=firm_effects,
        triple_term=triple_term,
        start=None if start is None else tuple(start),
    )
    check_draws(draws)
    if alive_until and not survival:
        raise EstimationError("alive_until= is for the correction for exit. Add survival=True.")
    panel = make_panel(
        data, firm, year, [*spec.columns, *filter(None, [alive_until])], [name for name in (by, cluster) if name]
    )
    if method != "ols":
        panel.require_consecutive_years(year)
    everything, complete = whole_sample(panel, spec.columns, alive_until)
    if (largest := abs(everything[output][complete]).max(initial=0)) > LARGEST_LOG:
        raise EstimationError(f"{output} reaches {largest:,.0f} in size. Output and inputs must be in logs.")
    clusters = panel.firm
    if cluster:
        clusters = panel.rows[cluster].cast(pl.String).rank("dense").fill_null(0).to_numpy()
        complete &= clusters > 0

    def estimate(rows: np.ndarray, dropped: dict[str, int]) -> ProductionResults:
        kept = rows[complete[rows]]
        return estimate_sample(
            everything.take(kept, panel.firm[kept]),
            spec,
            cluster=clusters[kept],
            draws=draws,
            seed=seed,
            dropped={**dropped, "missing values": len(rows) - len(kept)},
            position=panel.position[kept],
            height=len(data),
        )

    unnamed = {"no firm or year": panel.unnamed}
    if by is None:
        return estimate(np.arange(len(panel)), unnamed)

    groups, results, failed = dict(industries(panel, by)), {}, {}
    dropped = Counter({**unnamed, f"no {by}": panel.rows[by].null_count()})
    for label, rows in groups.items():
        try:
            results[label] = estimate(rows, {})
            dropped.update(results[label].dropped)
        except EstimationError as error:
            failed[label] = str(error)
            usable = int(complete[rows].sum())
            dropped.update({"missing values": len(rows) - usable, f"{by} not estimated": usable})
    if not results:
        reasons = [f"{by} {label}: {reason}" for label, reason in failed.items()]
        raise EstimationError("\n".join([f"No value of {by} could be estimated.", *reasons[:10]]))
    return IndustryResults(results, failed, dict(dropped), pd.Index(list(groups), name=by))
