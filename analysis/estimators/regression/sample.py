"""The rows of a frame that a regression can use."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import polars as pl

from tradewake.analysis.estimators.panel import Frame, dense_rank, select_columns
from tradewake.analysis.estimators.results import Aligned, EstimationError

SINGLETONS = "alone in an effect"


@dataclass(frozen=True)
class RegressionSample:
    numbers: pl.DataFrame
    codes: Mapping[str, np.ndarray]  # of each column of labels: 0, 1, ... without gaps
    weights: np.ndarray | None  # with a mean of 1
    positions: np.ndarray  # of the rows in the user's frame
    height: int  # of the user's frame
    dropped: Mapping[str, int]

    def __len__(self) -> int:
        return len(self.positions)

    def matrix(self, names: Sequence[str], spare: int = 0) -> np.ndarray:
        """A copy, rows by `names` and `spare` columns of zeros, with each column's numbers together in memory."""
        columns = np.zeros((len(self), len(names) + spare), order="F")
        for column, name in zip(columns.T, names, strict=False):
            column[:] = self.numbers[name].to_numpy()
        return columns

    def aligned(self, values: np.ndarray) -> Aligned:
        return Aligned(values, self.positions, self.height)

    def without(self, rows: np.ndarray, reason: str, absorb: Sequence[str]) -> Self:
        """Less these rows, and the singletons that they leave behind."""
        kept, count = ~rows, int(np.count_nonzero(rows))
        usable = _drop_singletons(kept, [self.codes[name] for name in absorb], self.numbers.columns[0])
        dropped = {**self.dropped, reason: self.dropped.get(reason, 0) + count}
        dropped[SINGLETONS] += len(self) - count - usable
        return replace(
            self,
            numbers=self.numbers.filter(kept),
            codes={name: without_gaps(code[kept]) for name, code in self.codes.items()},
            weights=None if self.weights is None else self.weights[kept] / self.weights[kept].mean(),
            positions=self.positions[kept],
            dropped=dropped,
        )


def usable_rows(
    data: Frame,
    numbers: Sequence[str],
    absorb: Sequence[str] = (),
    labels: Iterable[str] = (),
    weights: str | None = None,
) -> RegressionSample:
    """Without the rows that lack a value, have no weight, or are singletons in a fixed effect. The outcome is first."""
    labels = list(dict.fromkeys([*absorb, *labels]))
    frame = select_columns(data, [*numbers, weights] if weights else numbers, labels)
    if weights and (frame[weights] < 0).any():
        raise EstimationError(f"{weights} holds negative weights. A weight must not be negative: correct those rows.")
    kept = np.ones(frame.height, dtype=bool)
    for column in frame:
        if column.has_nulls():
            kept &= column.is_not_null().to_numpy()
    complete = weighted = int(np.count_nonzero(kept))
    if weights:
        kept &= frame[weights].to_numpy() > 0
        weighted = int(np.count_nonzero(kept))
    codes = {name: dense_rank(frame[name]).fill_null(0).to_numpy().astype(np.intp) for name in labels}
    usable = _drop_singletons(kept, [codes[name] for name in absorb], numbers[0])

    dropped = {"missing values": frame.height - complete, SINGLETONS: weighted - usable}
    weight = None
    if weights:
        dropped["no weight"] = complete - weighted
        weight = frame[weights].to_numpy()[kept]
        weight = weight / weight.mean()
    values = pl.DataFrame([frame[name] for name in dict.fromkeys(numbers)])
    return RegressionSample(
        values if usable == frame.height else values.filter(kept),
        {name: without_gaps(code[kept]) for name, code in codes.items()},
        weight,
        np.flatnonzero(kept),
        frame.height,
        dropped,
    )


def _drop_singletons(kept: np.ndarray, effects: Sequence[np.ndarray], outcome: str) -> int:
    """Changes `kept`, and counts what is left.

    A singleton is fitted exactly, and would only flatter the standard errors (Correia 2015).
    """
    usable, before = int(np.count_nonzero(kept)), -1
    while usable != before:
        for codes in effects:
            kept &= (np.bincount(codes, kept) > 1)[codes]
        usable, before = int(np.count_nonzero(kept)), usable
    if usable < 3:
        raise EstimationError(f"{usable} usable rows are too few for a regression of {outcome}.")
    return usable


def without_gaps(codes: np.ndarray) -> np.ndarray:
    """Whole numbers from 0 up, renumbered 0, 1, ... in the same order."""
    return (np.cumsum(np.bincount(codes) > 0) - 1)[codes]
