"""The regressions of `product_margins`, in natural units and in the standard deviations that the paper prints."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import polars as pl

from tradewake.analysis.common.crises import Crisis, compare, counting_other_years
from tradewake.analysis.estimators import EstimationError, fixed_effects
from tradewake.analysis.products.portfolios import NAME
from tradewake.analysis.results.analysis import AnalysisResults, Estimation, describe_sample
from tradewake.analysis.results.regression_contributors import of_regression
from tradewake.settings.reallocation import Reallocation

TRIPLE = "crisis_x_export_x_dependence"
STANDARDISED = {"products": "products", TRIPLE: "dependence"}  # table 3 is for one more product
About = tuple[str, str, str]  # the group, the method, and what a row is


@dataclass
class Regressions:
    found: AnalysisResults
    standardised: list[dict[str, Any]] = field(default_factory=list)

    def add(
        self,
        name: str,
        rows: pl.DataFrame,
        y: str,
        x: list[str],
        *,
        about: About,
        other_years: int = 0,
        warnings: Sequence[str] = (),
        **errors: Any,
    ) -> None:
        group, method, unit = about
        with self.found.attempt(name):
            used = rows.drop_nulls([y, *x])
            if used[y].n_unique() < 2:
                raise EstimationError(f"The data have no `{y}`, or it does not vary.")
            results = counting_other_years(fixed_effects(rows, y, x, **errors), other_years)
            results = replace(results, warnings=(*results.warnings, *warnings))
            plotted = tuple(term for term in x if term.startswith("crisis"))
            within_firms = any(effect.startswith("firm_id") for effect in errors.get("absorb", ()))
            disclosure = of_regression(rows, results, y, within_firms=within_firms)
            sample = describe_sample(results, unit)
            self.found.add(Estimation(NAME, name, method, sample, results, group, plotted, disclosure=disclosure))
            if (term := x[0]) in results.params and term != "crisis":
                spread = used.select(pl.col(y).cast(pl.Float64).std(), x=pl.col(STANDARDISED.get(term, term)).std())
                scale = (spread["x"][0] if term in STANDARDISED else 1) / spread[y][0]
                row = {"specification": name, "term": term, "firms": used["firm_id"].n_unique()}
                estimate, error = results.params[term] * scale, results.std_errors[term] * scale
                self.standardised.append(row | {"estimate": estimate, "estimate_error": error})

    def add_in_crises(
        self,
        name: str,
        rows: pl.DataFrame,
        y: str,
        x: list[str],
        exposure: pl.Expr,
        crises: Sequence[Crisis],
        options: Reallocation,
        *,
        about: About,
        absorb: Sequence[Sequence[str]],
        clusters: Sequence[str],
    ) -> None:
        """The first of `x` is made here: `exposure` in a crisis year. Each of `absorb` lists a fixed effect's keys.

        Several crises are stacked: each has its own fixed effects, and they share the coefficient.
        """
        if rows[y].is_null().all():
            self.found.omitted.append(f"`{name}` is left out. The data have no `{y}`, or it does not vary.")
            return
        year = pl.col("year")
        comparison = compare(crises, rows.drop_nulls(y)["year"].unique(), options)
        if not comparison.crises:
            self.found.omitted.append(" ".join([f"`{name}` is left out.", *comparison.omitted]))
            return
        in_crisis = pl.any_horizontal(crisis.covers(year) for crisis in comparison.crises)
        lasting = comparison.aftermaths(x[0].removeprefix("crisis_x_"), exposure)
        effects = {"_".join([*keys, "episode"]): pl.struct(*keys, "episode").rank("dense") for keys in absorb}
        used = comparison.restrict(rows, year, [y]).with_columns(
            (exposure * in_crisis).alias(x[0]), **lasting, **effects
        )
        self.add(
            name,
            used,
            y,
            x,
            about=(about[0], about[1] + comparison.note, about[2]),
            other_years=rows.height - used.height,
            warnings=comparison.omitted,
            absorb=list(effects),
            clusters=clusters,
            controls=list(lasting),
        )
