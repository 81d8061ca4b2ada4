"""What other analyses estimated for each firm, as relations that a specification can read."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import get_args

import polars as pl

from tradewake.analysis.estimators import EstimationError
from tradewake.analysis.results.store import read_results
from tradewake.analysis.results.trust import Standing
from tradewake.analysis.specifications.relations import Relation
from tradewake.settings.spillovers import Method, Productivity

# The name of each relation, as in `results/data`, and the analysis that makes it.
MADE_BY = {"productivity_firms": "productivity", "spillovers_firms": "spillovers"}
TFP = {"log_tfp": None} | {f"log_tfp_{method}": method for method in get_args(get_args(Method)[0])}
TAKEN_AS_KNOWN = "and the standard errors take it as known."
IMPLAUSIBLE = (
    "`{}` is missing in {:,} firm-years, whose industries have implausible elasticities. The section of `productivity` "
    "shows them."
)


def _has_not_run(analysis: str, name: str) -> pl.DataFrame:
    raise EstimationError(f"It needs `{analysis}`, which has not run.")


def read_stored(standing: Standing, analysis: str, name: str) -> pl.DataFrame:
    """From an earlier run, if that would find the same today."""
    stored, file = read_results(standing.study), f"data/{analysis}_{name}.parquet"
    path = standing.study.results / file
    faults = (
        (analysis not in stored.sections, "which has not run"),
        (
            analysis in standing.stale(stored),
            "whose results are stale, since the warehouse or the settings have changed",
        ),
        (
            not path.is_file() or file in stored.changed_copies.get(analysis, ()),
            f"whose `{file}` was edited or removed",
        ),
    )
    for applies, why in faults:
        if applies:
            raise EstimationError(f"It needs `{analysis}`, {why}. Run `tradewake estimate STUDY {analysis}`.")
    return pl.read_parquet(path.read_bytes())


@dataclass(frozen=True)
class Estimated:
    """`read` takes an analysis and the name of its data. It raises `EstimationError` unless those are up to date."""

    read: Callable[[str, str], pl.DataFrame] = _has_not_run
    productivity: Productivity = field(default_factory=Productivity)

    def relation(self, name: str) -> Relation:
        analysis = MADE_BY[name]
        rows = self.read(analysis, name.removeprefix(f"{analysis}_"))
        return replace(Relation.of_frame(name, rows), note=f" `{name}` is estimated, {TAKEN_AS_KNOWN}")

    def tfp(self, name: str) -> Relation:
        """One of `TFP`, by firm and year. Without a method, it is the first in the settings."""
        method, firms = TFP[name] or self.productivity.methods[0], self.read("productivity", "firms")
        rows = firms.filter(method=method)
        if rows.is_empty():
            raise EstimationError(
                f"`{name}` needs the method `{method}`, and `productivity` estimated only "
                f"{', '.join(firms['method'].unique().sort())}. Name one, like `log_tfp_{firms[0, 'method']}`, "
                "or add it to `methods` under [productivity]."
            )
        levels = rows.filter("is_plausible").select("firm_id", "year", pl.col("productivity").alias(name))
        left_out = rows.height - levels.height
        if levels.is_empty():
            raise EstimationError(f"`{method}` gave plausible elasticities in no industry, so there is no `{name}`.")
        return replace(
            Relation.of_frame(name, levels),
            note=f" `{name}` is estimated by `{method}`, {TAKEN_AS_KNOWN}",
            warnings=(IMPLAUSIBLE.format(name, left_out),) if left_out else (),
        )
