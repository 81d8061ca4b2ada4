"""The crises in which firms are studied, and the years with which each is compared."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

import polars as pl

from tradewake.analysis.estimators.results import Regression
from tradewake.core.sql import Connection
from tradewake.settings import Settings
from tradewake.settings.reallocation import Reallocation
from tradewake.warehouse.connection import marts_of

NO_CRISIS = "No crisis falls in these years. Set `crisis_years` under [reallocation], or load `macro` to date them."


@dataclass(frozen=True)
class Crisis:
    start: int
    end: int

    @property
    def name(self) -> str:
        return str(self.start) if self.start == self.end else f"{self.start}-{self.end}"

    def covers(self, year: pl.Expr) -> pl.Expr:
        return year.is_between(self.start, self.end)


def find_crises(warehouse: Connection, settings: Settings, country: str | None, years: Sequence[int]) -> list[Crisis]:
    """Runs of crisis years within the span of `years`: the setting's, or else the country's sudden stops."""
    crisis_years = settings.reallocation.crisis_years
    if crisis_years is None and "sudden_stops" in marts_of(warehouse):
        stops = warehouse.execute("select start_year, end_year from sudden_stops where country = ?", [country])
        crisis_years = [year for start, end in stops.fetchall() for year in range(start, end + 1)]
    crises = _consecutive(crisis_years or [])
    return [crisis for crisis in crises if years and crisis.start <= max(years) and crisis.end >= min(years)]


def note_on_dating(crises: Sequence[Crisis], options: Reallocation) -> str:
    if not crises or options.crisis_years is not None:
        return ""
    names = ", ".join(crisis.name for crisis in crises)
    return f" The crisis years ({names}) are a default: the country's sudden stops. `crisis_years` sets others."


@dataclass(frozen=True)
class Comparison:
    """An episode is a crisis with its control years. What a crisis leaves behind is part of the next one's baseline."""

    crises: Sequence[Crisis]  # those that have control years
    episodes: Mapping[int, int]  # of each year that is used, numbered from 0
    omitted: Sequence[str]
    note: str

    def restrict(self, rows: pl.DataFrame, year: pl.Expr, needs: Sequence[str]) -> pl.DataFrame:
        """The rows of the episodes, with `episode`. Those that lack one of `needs` stay, to be counted as missing."""
        episode = year.replace_strict(dict(self.episodes), default=None, return_dtype=pl.Int64)
        return rows.with_columns(episode=episode).filter(
            episode.is_not_null() | pl.any_horizontal(pl.col(needs).is_null())
        )

    def aftermaths(self, name: str, value: pl.Expr) -> dict[str, pl.Expr]:
        """Terms that let the effect of `value` step up or down for good after each crisis but the last."""
        earlier = self.crises[: max(self.episodes.values(), default=0)]
        return {f"{name}_x_after_{crisis.name}": value * (pl.col("episode") > i) for i, crisis in enumerate(earlier)}


def compare(crises: Sequence[Crisis], years: Iterable[int], options: Reallocation) -> Comparison:
    """`years` are those in which the outcome is known."""
    known, reach = sorted(set(years)), options.crisis_window or 10_000
    during = {crisis: [year for year in known if crisis.start <= year <= crisis.end] for crisis in crises}
    calm = [year for year in known if not any(year in own for own in during.values())]
    is_pooled = options.crisis_controls == "all"
    episodes, compared, omitted = dict[int, int](), list[Crisis](), []
    for i, crisis in enumerate(crises):
        first = max(crisis.start - reach, crises[i - 1].end + 1 if i else 0)
        controls = [year for year in calm if first <= year < (crisis.end + 1 + reach if is_pooled else crisis.start)]
        if during[crisis] and (controls or (is_pooled and episodes)):
            episodes |= dict.fromkeys([*controls, *during[crisis]], 0 if is_pooled else len(compared))
            compared.append(crisis)
        elif during[crisis]:
            remedy = "" if is_pooled else ' `crisis_controls = "all"` also takes later years, as if it left no trace.'
            omitted.append(f"The crisis of {crisis.name} has no control year with the outcome.{remedy}")
        else:
            omitted.append(f"No year of the crisis of {crisis.name} has the outcome.")
    if not compared:
        return Comparison([], dict.fromkeys(known, 0), omitted, "")
    note = (
        " All crises are compared with the same years, before and after them, as if they left no trace."
        if is_pooled
        else " A crisis is compared with the years before it, back to the crisis before, since its effects may last."
    )
    note += f" The control years are {_runs(year for year in calm if year in episodes)}."
    note += options.note_on_defaults("crisis_controls") + note_on_dating(compared, options)
    return Comparison(compared, episodes, omitted, note)


def counting_other_years(results: Regression, rows: int) -> Regression:
    """Adds the rows that `Comparison.restrict` left out to those that the regression did."""
    return (
        replace(results, dropped={**results.dropped, "neither a crisis nor a control year": rows}) if rows else results
    )


def _runs(years: Iterable[int]) -> str:
    return ", ".join(run.name for run in _consecutive(years))


def _consecutive(years: Iterable[int]) -> list[Crisis]:
    runs: list[Crisis] = []
    for year in sorted(set(years)):
        start = runs.pop().start if runs and runs[-1].end == year - 1 else year
        runs.append(Crisis(start, year))
    return runs


def jumps(rates: pl.DataFrame, column: str, what: str, cause: str) -> list[str]:
    """A warning where a yearly rate is above a tenth, and twice its median."""
    years = rates.filter(pl.col(column) > pl.max_horizontal(0.1, 2 * pl.col(column).median()))["year"]
    return [f"{what} jumps in {', '.join(map(str, years))}. Check whether {cause} changed."] if len(years) else []
