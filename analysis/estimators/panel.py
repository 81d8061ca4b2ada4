"""A user's frame as an estimator needs it: checked, sorted, and with lags that follow the calendar."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
import pandas as pd
import polars as pl

from tradewake.analysis.estimators.results import EstimationError

Frame: TypeAlias = pl.DataFrame | pd.DataFrame


def select_columns(data: Frame, numbers: Iterable[str], labels: Iterable[str] = ()) -> pl.DataFrame:
    """The named columns, in the rows' own order. Among `numbers`, what is not finite becomes null."""
    numbers = list(dict.fromkeys(numbers))
    used = list(dict.fromkeys([*numbers, *labels]))
    if absent := [name for name in used if name not in data.columns]:
        raise EstimationError(f"The data have no column {', '.join(map(str, absent))}.")
    frame = (
        pl.DataFrame([data[name] for name in used]) if isinstance(data, pl.DataFrame) else pl.from_pandas(data[used])
    )
    kinds = frame.schema
    if text := [name for name in numbers if not (kinds[name].is_numeric() or kinds[name] in (pl.Boolean, pl.Null))]:
        raise EstimationError(f"{', '.join(text)} must hold numbers, not text.")
    floats = [frame[name].cast(pl.Float64) for name in numbers]
    finite = [x if x.is_finite().all() else x.set(~x.is_finite().fill_null(False), None) for x in floats]
    others = [frame[name].fill_nan(None) for name in used[len(numbers) :] if kinds[name].is_float()]
    changed = {column.name: column for column in (*finite, *others)}
    return pl.DataFrame([changed.get(column.name, column) for column in frame])


def dense_rank(labels: pl.Series) -> pl.Series:
    """1, 2, ... Rows of one label mostly stand together, and then only the first of each run need be sorted."""
    is_first = labels.ne_missing(labels.shift()).scatter(0, True) if labels.len() else pl.Series(dtype=pl.Boolean)
    return labels.filter(is_first).rank("dense").gather(is_first.cum_sum() - 1)


@dataclass(frozen=True)
class Panel:
    """The rows that name their firm and year, sorted by both. Missing numbers stay, as NaN: they may have lags."""

    rows: pl.DataFrame
    firm: np.ndarray  # 0, 1, ... in the order of the ids
    year: np.ndarray
    position: np.ndarray  # of each row in the user's frame
    unnamed: int  # rows left out for want of a firm or a year

    def __len__(self) -> int:
        return self.rows.height

    def __getitem__(self, name: str) -> np.ndarray:
        return self.rows[name].to_numpy()

    def earlier(self, years: int) -> np.ndarray:
        """For each row, the row of the same firm so many years before (after, if negative), or -1."""
        if not len(self):
            return np.empty(0, dtype=np.int64)
        if years == 1:  # the usual case, in which it can only be the row before
            follows = np.r_[False, (np.diff(self.firm) == 0) & (np.diff(self.year) == 1)]
            return np.where(follows, np.arange(-1, len(self) - 1), -1)
        span = int(self.year.max() - self.year.min()) + 1 + abs(years)
        key = self.firm * span + (self.year - self.year.min())
        found = np.minimum(np.searchsorted(key, key - years), len(key) - 1)
        return np.where(key[found] == key - years, found, -1)

    def require_consecutive_years(self, name: str) -> None:
        """For an estimator that takes lags. A census every five years has none."""
        steps = np.diff(pl.Series(self.year).unique().sort().to_numpy())
        if steps.size and steps.min() > 1:
            raise EstimationError(
                f"The values of {name} are {steps.min()} or more apart, so no row has the year before. "
                "If they are the waves of a census, number those 1, 2, 3 and so on."
            )

    def lag(self, values: str | np.ndarray, years: int = 1) -> np.ndarray:
        """A column, or an array with a row for each of the panel's, so many years before. NaN across a gap."""
        source = self.earlier(years)
        lagged = (self[values] if isinstance(values, str) else values)[source].astype(float)
        lagged[source < 0] = np.nan
        return lagged


def make_panel(data: Frame, firm: str | None, year: str, numbers: Sequence[str], labels: Sequence[str] = ()) -> Panel:
    """Without `firm`, the rows are one time series."""
    frame = select_columns(data, [*numbers, year], [*labels, *([firm] if firm else [])])
    ids = (
        frame[firm].cast(pl.String) if firm and frame.schema[firm] == pl.Categorical else frame[firm] if firm else None
    )
    keys = pl.DataFrame({"firm": 1 if ids is None else dense_rank(ids), "year": frame[year]})
    keys = keys.with_row_index("position").drop_nulls().sort("firm", "year")
    if (keys["year"] != keys["year"].floor()).any():
        raise EstimationError(f"{year} must hold whole numbers. Number quarters or months 1, 2, 3 and so on.")
    position, years = (keys[name].to_numpy().astype(np.int64) for name in ("position", "year"))
    is_new = np.diff(keys["firm"].to_numpy(), prepend=0) != 0
    repeats = ~is_new & (np.diff(years, prepend=0) == 0)
    if repeats.any():
        repeated, first = np.count_nonzero(repeats | np.roll(repeats, -1)), frame.row(position[repeats][0], named=True)
        where = f"{firm} {first[firm]} and " if firm else ""
        raise EstimationError(
            f"{repeated:,} rows share their {f'{firm} and ' if firm else ''}{year} with another, "
            f"such as those of {where}{year} {first[year]:.0f}. Keep one of each."
        )
    return Panel(frame[position], np.cumsum(is_new) - 1, years, position, frame.height - keys.height)
