"""Many estimates of one thing, a row each."""

import numpy as np
import polars as pl

from tradewake.analysis.output.report.canvas import BLUE, GREY, ORANGE, image, make_panels, shortened
from tradewake.analysis.results.exhibit import Chart


def intervals(chart: Chart, table: pl.DataFrame) -> str:
    """`chart.x` names the rows. A dotted line carries each panel's first estimate down the rest."""
    names = table[chart.x].unique(maintain_order=True).to_list()
    parts = table.partition_by(str(chart.panel))
    figure, panels = make_panels(1, len(parts), 1 + 0.155 * len(names), sharey=True)
    for axes, part in zip(panels, parts, strict=True):
        place = np.array([names.index(name) for name in part[chart.x]])
        axes.axvline(0, color=GREY, linewidth=0.8)
        axes.axvline(part[0, chart.y], color=BLUE, linewidth=0.8, linestyle=":")
        axes.hlines(place, part[str(chart.low)], part[str(chart.high)], color=BLUE, linewidth=1.2)
        axes.plot(part[chart.y], place, "o", color=BLUE, markersize=3)
        if "planted" in part.columns and part["planted"].count():
            axes.axvline(part["planted"].drop_nulls()[0], color=ORANGE, linewidth=1, label="planted truth")
            figure.legend(loc="outside upper right")
        axes.set(title=part[0, str(chart.panel)], xlabel=chart.x_label, ylim=(len(names) - 0.3, -0.7))
    panels[0].set_yticks(range(len(names)), [shortened(name) for name in names], fontsize=8)
    return image(figure)
