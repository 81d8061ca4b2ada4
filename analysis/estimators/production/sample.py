"""The complete rows of one industry, as the methods read them."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import polars as pl

from tradewake.analysis.estimators.panel import Panel
from tradewake.analysis.estimators.results import EstimationError


@dataclass(frozen=True)
class Sample:
    """Sorted by firm and year. Every array has one entry a row."""

    columns: Mapping[str, np.ndarray]
    firm: np.ndarray
    year: np.ndarray
    last_seen: np.ndarray  # the firm's last year in the user's data, in any industry and with any value missing

    def __len__(self) -> int:
        return len(self.firm)

    def __getitem__(self, name: str) -> np.ndarray:
        return self.columns[name]

    def matrix(self, names: Sequence[str]) -> np.ndarray:
        return np.array([self.columns[name] for name in names]).T

    @cached_property
    def later(self) -> np.ndarray:
        """The rows that have the calendar year before. That year's rows are `later - 1`."""
        return np.flatnonzero((np.diff(self.firm) == 0) & (np.diff(self.year) == 1)) + 1

    def take(self, rows: np.ndarray, firm: np.ndarray) -> "Sample":
        columns = {name: values[rows] for name, values in self.columns.items()}
        return Sample(columns, firm, self.year[rows], self.last_seen[rows])

    def require(self, parameters: int, lagged: bool = False) -> None:
        rows, kind = (len(self.later), "rows that have the year before") if lagged else (len(self), "complete rows")
        if rows <= 2 * parameters:
            raise EstimationError(
                f"Too few observations: {rows:,} {kind}, where it takes over {2 * parameters}, twice the parameters."
            )


def whole_sample(panel: Panel, names: Sequence[str], alive_until: str | None = None) -> tuple[Sample, np.ndarray]:
    """Every row of the panel, and which of them are complete."""
    columns = {name: panel[name].astype(float) for name in names}
    known = np.isfinite(list(columns.values()))
    # A row without a single value only pads the panel: it does not show that the firm was alive.
    alive = known.any(axis=0)
    last_seen = np.full(len(panel), np.iinfo(np.int64).min)
    np.maximum.at(last_seen, panel.firm[alive], panel.year[alive])
    if alive_until:
        is_given = np.isfinite(until := panel[alive_until])
        np.maximum.at(last_seen, panel.firm[is_given], until[is_given].astype(np.int64))
    return Sample(columns, panel.firm, panel.year, last_seen[panel.firm]), np.logical_and.reduce(known)


def industries(panel: Panel, by: str) -> Iterator[tuple[Any, np.ndarray]]:
    """Each industry's label and rows."""
    labels = panel.rows[by]
    if labels.dtype == pl.Categorical:
        labels = labels.cast(pl.String)
    frame = pl.DataFrame({"label": labels}).with_row_index("row").drop_nulls()
    groups = frame.group_by("label").agg("row").sort("label")
    for label, rows in zip(groups["label"], groups["row"], strict=True):
        yield label, rows.to_numpy().astype(np.int64)
