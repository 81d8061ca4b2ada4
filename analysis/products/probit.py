"""The check of eq. 32 by probit. Benguria, Matsumoto and Saffie (2021), footnote 17."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import polars as pl
from scipy import special, stats

from tradewake.analysis.estimators import EstimationError, Results
from tradewake.analysis.products.portfolios import NAME, PAPER
from tradewake.analysis.results.analysis import AnalysisResults, Estimation, describe_sample
from tradewake.analysis.results.regression_contributors import of_sample, of_terms

STEPS = 50
METHOD = (
    "The mean effect of one more product on the probability, from a probit with the linear model's effects. Industries "
    f"in which every firm or none made the transition say nothing, and are left out. Robust errors ({PAPER}, eq. 32)."
)


def marginal_effect(data: pl.DataFrame, y: str, x: str, absorb: Sequence[str]) -> Results:
    """The mean slope of P(y) in `x`, with a dummy for each group of `absorb`, and its HC0 error by the delta method.

    Like firms are counted and fitted once, which statsmodels' probit cannot do, so a census is as quick as a survey.
    """
    complete = data.drop_nulls([y, x, *absorb])
    rows = complete.select(y=y, x=x, group=pl.struct(absorb).rank("dense") if absorb else pl.lit(0))
    rows = rows.filter(pl.col("y").n_unique().over("group") > 1)
    cells = rows.group_by("group", "x", "y").len().sort("group", "x", "y")
    if cells.n_unique(["group", "x"]) == cells["group"].n_unique():
        raise EstimationError(f"In no industry do both `{y}` and `{x}` vary.")
    terms = np.column_stack([cells["x"], cells.select("group").to_dummies()]).astype(float)
    sign, count, beta = np.where(cells["y"], 1, -1), cells["len"].to_numpy(), np.zeros(terms.shape[1])
    for _ in range(STEPS):
        index = terms @ beta
        score = sign * np.exp(stats.norm.logpdf(index) - special.log_ndtr(sign * index))
        information = terms.T * (count * score * (score + index)) @ terms
        step = np.linalg.lstsq(information, terms.T @ (count * score))[0]
        beta += step
        if has_converged := np.abs(step).max() < 1e-9:
            break
    if not has_converged or np.linalg.matrix_rank(information) < beta.size:
        raise EstimationError(f"The probit does not converge: `{x}` may predict `{y}` perfectly.")
    density = count * stats.norm.pdf(index) / rows.height
    gradient = -beta[0] * (density * index) @ terms
    gradient[0] += density.sum()
    variance = count @ (score * (terms @ np.linalg.solve(information, gradient))) ** 2
    dropped = {"missing values": data.height - complete.height, "industry does not vary": complete.height - rows.height}
    params = pd.Series({x: beta[0] * density.sum()}, name="estimate")
    return Results(params, pd.DataFrame(variance, [x], [x]), rows.height, rows.height - beta.size, dropped)


def add_probit(found: AnalysisResults, firms: pl.DataFrame, transition: str, count: str, absorb: Sequence[str]) -> None:
    with found.attempt(name := f"{transition}_probit"):
        results = marginal_effect(firms, transition, count, absorb)
        sample = describe_sample(results, "firms in both years")
        varies = pl.col(transition).n_unique() > 1
        used = firms.drop_nulls([transition, count, *absorb]).filter(varies.over(absorb) if absorb else varies)
        disclosure = of_sample(of_terms(used, [count], transition))
        found.add(
            Estimation(
                NAME, name, METHOD, sample, results, "Transitions and portfolios, by probit", disclosure=disclosure
            )
        )
