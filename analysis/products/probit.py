"""The check of eq. 32 by probit. Benguria, Matsumoto and Saffie (2021), footnote 17."""

from collections.abc import Sequence

import polars as pl

from tradewake.analysis.estimators.probit import marginal_effect
from tradewake.analysis.products.portfolios import NAME, PAPER
from tradewake.analysis.results.analysis import AnalysisResults, Estimation, describe_sample
from tradewake.analysis.results.regression_contributors import of_sample, of_terms

METHOD = (
    "The mean effect of one more product on the probability, from a probit with the linear model's fixed effects. "
    "Industries in which every firm or none made the transition say nothing, and are left out. Standard errors are "
    f"robust ({PAPER}, eq. 32)."
)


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
