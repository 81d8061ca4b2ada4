"""A probit's average marginal effect. statsmodels fits it."""

import warnings
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
import polars as pl
from scipy import stats

from tradewake.analysis.estimators.regression.covariance import meat
from tradewake.analysis.estimators.results import EstimationError, Results

MAX_ITER = 100


def marginal_effect(data: pl.DataFrame, y: str, x: str, absorb: Sequence[str]) -> Results:
    """The mean slope of P(y) in `x`, with a dummy for each group of `absorb`.

    Its standard error is HC0, by the delta method. Like firms are counted and fitted once, so a census is as quick as a
    survey.
    """
    from statsmodels.genmod import families
    from statsmodels.genmod.generalized_linear_model import GLM

    complete = data.drop_nulls([y, x, *absorb])
    rows = complete.select(y=y, x=x, group=pl.struct(absorb).rank("dense") if absorb else pl.lit(0))
    rows = rows.filter(pl.col("y").n_unique().over("group") > 1)
    cells = rows.group_by("group", "x", "y").len().sort("group", "x", "y")
    if cells.n_unique(["group", "x"]) == cells["group"].n_unique():
        raise EstimationError(f"In no industry do both `{y}` and `{x}` vary.")
    terms = np.column_stack([cells["x"], cells.select("group").to_dummies()]).astype(float)
    count = cells["len"].to_numpy()
    model = GLM(
        cells["y"].to_numpy().astype(float), terms, families.Binomial(families.links.Probit()), freq_weights=count
    )
    beta = _maximum(model)
    if beta is None:
        raise EstimationError(f"The probit does not converge: `{x}` may predict `{y}` perfectly.")
    index = terms @ beta
    density = count * stats.norm.pdf(index) / rows.height
    gradient = -beta[0] * (density * index) @ terms
    gradient[0] += density.sum()
    # statsmodels' own sandwich takes a cell for one observation, so we take its scores and count each firm's.
    influence = model.score_obs(beta) @ np.linalg.solve(-model.hessian(beta, observed=True), gradient) / count
    variance = meat((influence * np.sqrt(count))[:, None])
    dropped = {"missing values": data.height - complete.height, "industry does not vary": complete.height - rows.height}
    params = pd.Series({x: beta[0] * density.sum()}, name="estimate")
    return Results(params, pd.DataFrame(variance, [x], [x]), rows.height, rows.height - beta.size, dropped)


def _maximum(model: Any) -> np.ndarray | None:
    """None where a term separates the outcomes, so that the coefficients would grow without end."""
    with warnings.catch_warnings(action="ignore"):
        try:
            fit = model.fit(maxiter=MAX_ITER, tol=1e-11, tol_criterion="params")
            information = np.linalg.eigvalsh(-model.hessian(fit.params, observed=True))
        except (np.linalg.LinAlgError, ValueError):
            return None
    return fit.params if fit.converged and information[0] > 1e-12 * information[-1] else None
