"""The crises in which firms are studied."""

from collections.abc import Sequence
from dataclasses import dataclass

import polars as pl

from tradewake.core.sql import Connection
from tradewake.settings import Settings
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
    """Runs of crisis years that touch `years`: the setting's, or else the country's sudden stops."""
    crisis_years = settings.reallocation.crisis_years
    if crisis_years is None and "sudden_stops" in marts_of(warehouse):
        stops = warehouse.execute("select start_year, end_year from sudden_stops where country = ?", [country])
        crisis_years = [year for start, end in stops.fetchall() for year in range(start, end + 1)]
    crises: list[Crisis] = []
    for year in sorted(set(crisis_years or [])):
        start = crises.pop().start if crises and crises[-1].end == year - 1 else year
        crises.append(Crisis(start, year))
    return [crisis for crisis in crises if any(crisis.start <= year <= crisis.end for year in years)]


def jumps(rates: pl.DataFrame, column: str, what: str, cause: str) -> list[str]:
    """A warning where a yearly rate is above a tenth, and thrice its median."""
    years = rates.filter(pl.col(column) > pl.max_horizontal(0.1, 3 * pl.col(column).median()))["year"]
    return [f"{what} jumps in {', '.join(map(str, years))}. Check whether {cause} changed."] if len(years) else []
