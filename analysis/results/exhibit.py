"""A table of an analysis, and how to draw it. Analyses describe charts; only the report draws them."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

import polars as pl

from tradewake.analysis.results.disclosure import DisclosureMetadata


@dataclass(frozen=True)
class Chart:
    """Fields from `x` to `series` name columns of the table. `stacked` piles the series up, and marks their sum."""

    kind: Literal["line", "points", "bars", "stacked", "boxes", "histogram", "heat", "intervals"]
    x: str
    y: str
    low: str | None = None  # of a band, or of a box
    high: str | None = None  # also the right edge of a histogram's bin
    shade: str | None = None  # what colours a cell of a heat map
    panel: str | None = None
    series: str | None = None
    x_label: str = ""
    y_label: str = ""
    log: bool = False  # both axes
    percent: bool = False
    guide: Literal["zero", "diagonal"] | None = None
    same_scale: bool = True  # in every panel


@dataclass(frozen=True)
class Exhibit:
    """With a chart, the report shows that and leaves the numbers to `results/tables`.

    A column like `slope_error` stands in parentheses beside `slope`.
    """

    analysis: str
    name: str
    title: str
    note: str
    table: pl.DataFrame
    chart: Chart | None = None
    formats: Mapping[str, str] = field(default_factory=dict)  # of columns, where the usual one does not suit
    warnings: tuple[str, ...] = ()
    disclosure: DisclosureMetadata | None = None  # without one, it never leaves the data room
