"""`out` in a user's analysis. It takes rows, never totals, so it knows the firms behind each number."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

import polars as pl
from pydantic import ValidationError

from tradewake.analysis.estimators import Results
from tradewake.analysis.results.analysis import AnalysisResults, Estimation
from tradewake.analysis.results.exhibit import Chart, Exhibit
from tradewake.analysis.results.notes import name_of
from tradewake.analysis.scripts.summaries import COUNTS, STATISTICS, Wanted, disclosure_of, summarise, usable
from tradewake.analysis.specifications.formulas import Mistake
from tradewake.analysis.specifications.sources import Catalogue
from tradewake.analysis.specifications.users import estimate_on
from tradewake.core.errors import did_you_mean
from tradewake.settings.specification import Specification

Names = str | Sequence[str]
NAME = re.compile(r"[^\W_][\w-]{0,59}")  # it goes into a file's name
NO_FIRMS = (
    f"Its rows have none of {', '.join(f'`{name}`' for name in COUNTS)}, so a release withholds it. Select one too."
)
NOT_OPTIONS = ("name", "analysis", "analysis_title", "like", "marts", "join_on", "add_controls")


@dataclass(frozen=True)
class _Summary:
    rows: pl.DataFrame
    by: Sequence[str]
    wanted: Wanted


class Outputs:
    def __init__(self, analysis: str, catalogue: Catalogue) -> None:
        self.title = ""  # of the analysis's section
        self._analysis, self._catalogue = analysis, catalogue
        self._found = AnalysisResults()
        self._over_years: dict[str, Exhibit] = {}  # as they would be if the total over the years were known
        self._has_all_years = False

    def table(
        self,
        name: str,
        rows: Any,
        by: Names = (),
        *,
        sum: Names = (),
        mean: Names = (),
        median: Names = (),
        title: str = "",
        note: str = "",
    ) -> pl.DataFrame:
        """A row for each combination of `by`, with its count of firms and the statistics asked for."""
        wanted = {"sum": _listed(sum), "mean": _listed(mean), "median": _listed(median)}
        return self._add(name, _Summary(_frame(rows), _listed(by), wanted), title, note)

    def figure(
        self,
        name: str,
        rows: Any,
        x: str,
        y: str | None = None,
        *,
        statistic: Literal["mean", "sum", "median"] = "mean",
        kind: Literal["line", "points", "bars"] | None = None,
        bins: int | None = None,
        series: str | None = None,
        panel: str | None = None,
        title: str = "",
        note: str = "",
        x_label: str = "",
        y_label: str = "",
    ) -> pl.DataFrame:
        """A statistic of `y` for each `x`, or without `y` the number of firms. With `bins`, a binned scatter plot."""
        for option, given, known in (("statistic", statistic, STATISTICS), ("kind", kind, ("line", "points", "bars"))):
            if given is not None and given not in known:
                raise Mistake(f"`{option}` is one of {', '.join(known)}, and not {given!r}.")
        frame, groups = _frame(rows), [column for column in (panel, series) if column]
        wanted: dict[str, list[str]] = {statistic: [y] if y else []}
        count = next((count for column, count in COUNTS.items() if column in frame.columns), "rows")
        across, up, key = x, STATISTICS[statistic].format(y) if y else count, x
        if bins is not None:
            frame, across, key = _binned(frame, x, y, groups, bins), f"mean_{x}", "bin"
            wanted["mean"] = [*wanted.get("mean", []), x]
        is_number = x in frame.columns and frame.schema[x].is_numeric()
        kind = kind or ("points" if bins else "line" if is_number else "bars")
        y_label = y_label or (f"{statistic} of {y}" if y else count)
        chart = Chart(kind, across, up, panel=panel, series=series, x_label=x_label or x, y_label=y_label)
        return self._add(name, _Summary(frame, [*groups, key], wanted), title, note, chart)

    def regression(self, name: str, rows: Any, y: str, x: Names, **options: Any) -> Results:
        """The options are those of a [[specification]], such as `absorb`, `clusters`, `instruments` and `method`."""
        self._check_name(name)
        known = [option for option in Specification.model_fields if option not in NOT_OPTIONS]
        if unknown := [option for option in options if option not in known]:
            raise Mistake(
                f"`{unknown[0]}` is no option.{did_you_mean(unknown[0], known)} There are: {', '.join(known)}."
            )
        given = {name: list(value) if isinstance(value, tuple) else value for name, value in options.items()}
        given = {name: value for name, value in given.items() if value is not None}
        try:
            specification = Specification.model_validate(
                given | {"name": name, "analysis": self._analysis, "y": y, "x": _listed(x)}
            )
        except ValidationError as error:
            first = error.errors()[0]
            raise Mistake(f"`{first['loc'][0]}`: {first['msg']}.") from None
        estimation = estimate_on(_frame(rows), specification, self._catalogue)
        results = estimation.results
        if estimation.disclosure is None:
            estimation = replace(estimation, results=replace(results, warnings=(*estimation.warnings, NO_FIRMS)))
        self._found.add(estimation)
        return results

    def data(self, name: str, rows: Any) -> None:
        """Rows to keep in `results/data`, which are never released."""
        self._check_name(name)
        self._found.data[name] = _frame(rows)

    def results(self) -> AnalysisResults:
        """Once a table pools the years, its cells are totals of those by year."""
        pooled = self._over_years if self._has_all_years else {}
        parts = [part if isinstance(part, Estimation) else pooled.get(part.name, part) for part in self._found.parts]
        return replace(self._found, parts=parts, title=str(self.title))

    def _check_name(self, name: str) -> None:
        if not (isinstance(name, str) and NAME.fullmatch(name)):
            raise Mistake(f"{name!r} cannot name an output. Use at most 60 letters, digits, _ and -.")
        if name.lower() in map(str.lower, [*map(name_of, self._found.parts), *self._found.data]):
            raise Mistake(f"There is already an output `{name}`. Choose another name.")

    def _add(self, name: str, summary: _Summary, title: str, note: str, chart: Chart | None = None) -> pl.DataFrame:
        self._check_name(name)
        by, wanted = summary.by, summary.wanted
        rows = usable(summary.rows, by, wanted)
        table = summarise(rows, by, wanted)
        if rows.is_empty():
            self._found.omitted.append(f"`{name}` is left out. It has no rows.")
            return table
        amounts = dict.fromkeys(column for columns in wanted.values() for column in columns)
        gaps = [f"`{column}`" for column in amounts if rows[column].has_nulls()]
        note = " ".join(filter(None, [note, f"Missing values of {', '.join(gaps)} are left out." if gaps else ""]))
        disclosure = disclosure_of(rows, table, by, wanted, [column for column in by if column != "year"])
        warnings = () if disclosure else (NO_FIRMS,)
        title = title or name.replace("_", " ").capitalize()
        exhibit = Exhibit(self._analysis, name, title, note, table, chart, warnings=warnings, disclosure=disclosure)
        self._found.add(exhibit)
        if "year" in by:
            self._over_years[name] = replace(exhibit, disclosure=disclosure_of(rows, table, by, wanted, by))
        self._has_all_years |= "year" not in by and chart is None
        return table


def _listed(names: Names) -> list[str]:
    return [names] if isinstance(names, str) else list(names)


def _frame(rows: Any) -> pl.DataFrame:
    import pandas as pd

    if isinstance(rows, pd.DataFrame):
        return pl.from_pandas(rows.reset_index() if any(rows.index.names) else rows)
    if isinstance(rows, pl.LazyFrame | pl.DataFrame):
        return rows.lazy().collect()
    raise Mistake(f"The rows must be a polars or pandas frame, as `study.sql` gives, and not a {type(rows).__name__}.")


def _binned(rows: pl.DataFrame, x: str, y: str | None, groups: Sequence[str], bins: int) -> pl.DataFrame:
    """Bins of equal numbers of rows within each group. Equal values share a bin."""
    if not isinstance(bins, int) or bins < 2:
        raise Mistake("`bins` is a whole number of at least 2.")
    amounts = [x, *filter(None, [y])]
    rows = usable(rows, groups, {"sum": amounts}).drop_nulls(amounts)
    place = (pl.col(x).rank("min").cast(pl.Int64) - 1) * bins // pl.len() + 1
    return rows.with_columns(bin=place.over(groups) if groups else place)
