"""Draws the charts that analyses describe, and their estimates."""

import math
from collections.abc import Callable

import numpy as np
import polars as pl
from matplotlib.axes import Axes
from matplotlib.colors import PowerNorm
from matplotlib.ticker import MaxNLocator, PercentFormatter, StrMethodFormatter

from tradewake.analysis.output.report.canvas import (
    BLUE,
    COLOURS,
    GREY,
    ORANGE,
    image,
    make_panels,
    shortened,
    style,
    whole_ticks,
)
from tradewake.analysis.output.report.intervals import intervals
from tradewake.analysis.results.exhibit import Chart

LETTERS = 150  # that fit side by side across a figure
LONGEST_TICK = 25  # letters of an upright label, or a heat map's


def _split(table: pl.DataFrame, column: str | None) -> list[tuple[str, pl.DataFrame]]:
    if column is None:
        return [("", table)]
    return [(str(name), rows) for (name,), rows in table.group_by(column, maintain_order=True)]


def _grid(count: int) -> tuple[int, int]:
    columns = count if count <= 4 else 3
    return math.ceil(count / columns), columns


def _name_ticks(axes: Axes, names: list[object]) -> None:
    longest = max(len(line) for name in names for line in str(name).split("\n"))
    crowded = (longest + 1) * len(names) > LETTERS * axes.get_position().width
    axes.set_xticks(
        range(len(names)),
        [shortened(name, LONGEST_TICK) if crowded else str(name) for name in names],
        rotation=90 * crowded,
    )


def _lines(axes: Axes, chart: Chart, table: pl.DataFrame) -> None:
    for i, (name, rows) in enumerate(_split(table, chart.series)):
        colour = COLOURS[i % len(COLOURS)]
        mark = "o" if chart.kind == "points" else "o-" if rows.height < 40 else "-"
        if chart.low and chart.high:
            axes.fill_between(rows[chart.x], rows[chart.low], rows[chart.high], color=colour, alpha=0.15, linewidth=0)
        axes.plot(rows[chart.x], rows[chart.y], mark, color=colour, markersize=3.5, label=name or None)
    if "planted" in table.columns and table["planted"].is_not_null().any():
        axes.plot(table[chart.x], table["planted"], "x", color=ORANGE, label="planted truth")
    if chart.log:
        axes.set(xscale="log", yscale="log")
        for axis in (axes.xaxis, axes.yaxis):  # the usual labels need mathtext, which is off for users' text
            axis.set_major_formatter(StrMethodFormatter("{x:,g}"))
            low, high = axis.get_view_interval()
            axis.set_minor_formatter(StrMethodFormatter("{x:,g}" if high < 10 * low else ""))
    elif table.schema[chart.x].is_integer():
        whole_ticks(axes)


def _bars(axes: Axes, chart: Chart, table: pl.DataFrame) -> None:
    names, series = table[chart.x].unique(maintain_order=True).to_list(), _split(table, chart.series)
    width = 0.8 / len(series)
    for i, (name, rows) in enumerate(series):
        places = np.array([names.index(x) for x in rows[chart.x]]) + (i + 0.5) * width - 0.4
        axes.bar(places, rows[chart.y].fill_null(0), width, color=COLOURS[i % len(COLOURS)], label=name or None)
    _name_ticks(axes, names)


def _stacked(axes: Axes, chart: Chart, table: pl.DataFrame) -> None:
    """Gains pile up from zero and losses down, so that no bar hides another."""
    names = table[chart.x].unique(maintain_order=True).to_list()
    above, below = np.zeros((2, len(names)))
    for i, (name, rows) in enumerate(_split(table, chart.series)):
        heights = np.bincount([names.index(x) for x in rows[chart.x]], rows[chart.y], len(names))
        start = np.where(heights < 0, below, above)
        axes.bar(range(len(names)), heights, 0.7, bottom=start, color=COLOURS[i % len(COLOURS)], label=name or None)
        above, below = above + heights.clip(min=0), below + heights.clip(max=0)
    partial = table.filter("withheld")[chart.x].to_list() if "withheld" in table.columns else []
    whole = [name not in partial for name in names]  # or else its pieces do not make the total
    axes.plot(
        np.where(whole, above + below, np.nan), "D", color="black", markeredgecolor="white", markersize=6, label="total"
    )
    axes.use_sticky_edges = False
    _name_ticks(axes, [str(name).replace(" ", "\n") for name in names])


def _boxes(axes: Axes, chart: Chart, table: pl.DataFrame) -> None:
    places, low, high = range(table.height), table[str(chart.low)], table[str(chart.high)]
    axes.bar(places, high - low, 0.6, bottom=low, color=BLUE, alpha=0.3)
    axes.hlines(table[chart.y], np.subtract(places, 0.3), np.add(places, 0.3), color=BLUE)
    axes.use_sticky_edges = False
    _name_ticks(axes, table[chart.x].to_list())


def _histogram(axes: Axes, chart: Chart, table: pl.DataFrame) -> None:
    axes.bar(table[chart.x], table[chart.y], table[str(chart.high)] - table[chart.x], align="edge", color=BLUE)
    axes.xaxis.set_major_locator(MaxNLocator(5))
    axes.yaxis.set_major_locator(MaxNLocator(4, integer=True))


def _heat(axes: Axes, chart: Chart, table: pl.DataFrame) -> None:
    names = sorted({*table[chart.x], *table[chart.y]})
    cells = np.full((len(names), len(names)), np.nan)
    for x, y, shade in table.select(chart.x, chart.y, str(chart.shade)).rows():
        cells[names.index(y), names.index(x)] = shade
        if shade is None:
            axes.text(names.index(x), names.index(y), "×", ha="center", va="center", color=GREY)
    edges = np.arange(len(names) + 1) - 0.5
    mesh = axes.pcolormesh(edges, edges, cells, cmap="Blues", norm=PowerNorm(0.5, vmin=0))
    axes.figure.colorbar(mesh, ax=axes, format=PercentFormatter(1) if chart.percent else None)
    axes.set_yticks(range(len(names)), [shortened(name, LONGEST_TICK) for name in names])
    axes.invert_yaxis()
    _name_ticks(axes, list(names))


KINDS: dict[str, Callable[[Axes, Chart, pl.DataFrame], None]] = {
    "line": _lines,
    "points": _lines,
    "bars": _bars,
    "stacked": _stacked,
    "boxes": _boxes,
    "histogram": _histogram,
    "heat": _heat,
}


@style()
def draw(chart: Chart, table: pl.DataFrame) -> str | None:
    """None if there is nothing to draw."""
    if chart.kind == "stacked" and "withheld" in table.columns:
        # Withheld pieces have no height, but keep their stacks in order and their series' colours.
        table = table.with_columns(pl.col(chart.y).fill_null(pl.when("withheld").then(0)))
    table = table.drop_nulls([chart.x, chart.y])
    if chart.log:
        table = table.filter(pl.col(chart.x) > 0, pl.col(chart.y) > 0)
    if table.is_empty():
        return None
    if chart.kind == "intervals":
        return intervals(chart, table)
    parts = _split(table, chart.panel)
    rows, columns = _grid(len(parts))
    height = 4.2 if chart.kind == "heat" else 3.4 if len(parts) == 1 else 0.4 + 2.4 * rows
    figure, panels = make_panels(rows, columns, height, sharey=chart.same_scale)
    for axes, (name, part) in zip(panels, parts, strict=False):
        KINDS[chart.kind](axes, chart, part)
        axes.set(title=shortened(name), xlabel=chart.x_label)
        if chart.guide == "zero":
            axes.axhline(0, color=GREY, linewidth=0.8)
        if chart.guide == "diagonal":
            ends = np.sort(part[chart.x].to_numpy())[[0, -1]]
            axes.plot(ends, ends, color=GREY, linewidth=0.8)
        if chart.percent and chart.kind != "heat":
            axes.yaxis.set_major_formatter(PercentFormatter(1))
    for axes in panels[len(parts) :]:
        axes.set_visible(False)
    for axes in panels[::columns]:
        axes.set_ylabel(chart.y_label)
    _legend(panels)
    return image(figure)


def _legend(panels: list[Axes]) -> None:
    entries = {
        label: handle for axes in panels for handle, label in zip(*axes.get_legend_handles_labels(), strict=True)
    }
    if entries:
        panels[0].figure.legend(
            entries.values(), [shortened(label) for label in entries], loc="outside upper right", ncols=len(entries)
        )


@style()
def coefficients(estimates: pl.DataFrame) -> str:
    """A panel for each specification. `estimates` has the columns of estimates.csv, and `planted`."""
    terms, parts = estimates["term"].unique(maintain_order=True).to_list(), _split(estimates, "specification")
    rows, columns = _grid(len(parts))
    figure, panels = make_panels(rows, columns, 0.3 + rows * (0.7 + 0.28 * len(terms)), sharey=True)
    for axes, (name, part) in zip(panels, parts, strict=False):
        place = np.array([terms.index(term) for term in part["term"]])
        axes.axvline(0, color=GREY, linewidth=0.8)
        axes.hlines(place, part["conf_low"], part["conf_high"], color=BLUE, linewidth=1.5)
        axes.plot(part["estimate"], place, "o", color=BLUE, markersize=4, label="estimate and 95% interval")
        if part["planted"].is_not_null().any():
            axes.plot(part["planted"], place - 0.3, "v", color=ORANGE, markersize=4, label="planted truth")
        axes.set_yticks(range(len(terms)), [shortened(term) for term in terms])
        axes.set(title=name, ylim=(len(terms) - 0.5, -0.7))
        axes.xaxis.set_major_locator(MaxNLocator(4))
    for axes in panels[len(parts) :]:
        axes.set_visible(False)
    _legend(panels)
    return image(figure)
