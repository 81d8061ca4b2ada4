"""The one look of every figure, and how it becomes an image inside the page, or files for a paper."""

import base64
import io
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

BLUE, ORANGE, GREY = "#1f5f8b", "#c8651b", "#6b7280"
COLOURS = (BLUE, ORANGE, "#3f8f5f", "#7d5ba6", "#a63d40", GREY)
DOTS_PER_INCH = 200  # 300 once a figure is shrunk to the width of a page
_for_print: ContextVar[dict[str, bytes] | None] = ContextVar("for_print", default=None)


@contextmanager
def style() -> Iterator[None]:
    with matplotlib.rc_context(
        {
            "font.size": 9,
            "axes.titlesize": 9.5,
            "axes.titlelocation": "left",
            "axes.spines.top": False,
            "axes.spines.right": False,
            "axes.edgecolor": GREY,
            "legend.frameon": False,
            "text.parse_math": False,
            "svg.hashsalt": "tradewake",
            "pdf.fonttype": 42,  # journals refuse the default, Type 3
        }
    ):
        yield


def make_panels(rows: int, columns: int, height: float, *, sharey: bool = False) -> tuple[Figure, list[Axes]]:
    figure = Figure(figsize=(9, height), layout="constrained")
    return figure, list(figure.subplots(rows, columns, sharey=sharey, squeeze=False).flat)


@contextmanager
def for_print() -> Iterator[dict[str, bytes]]:
    """A figure drawn in here becomes the dict's `pdf` and `png`, and no image for the page."""
    files: dict[str, bytes] = {}
    token = _for_print.set(files)
    try:
        yield files
    finally:
        _for_print.reset(token)


def image(figure: Figure) -> str:
    if (files := _for_print.get()) is not None:
        for form, metadata in (("png", {}), ("pdf", {"CreationDate": None})):
            figure.savefig(content := io.BytesIO(), format=form, dpi=DOTS_PER_INCH, metadata=metadata)
            figure.set_layout_engine("none")  # the first layout serves both, and is half the work
            files[form] = content.getvalue()
        return ""
    svg = io.BytesIO()
    figure.savefig(svg, format="svg", metadata={"Date": None})
    return "data:image/svg+xml;base64," + base64.b64encode(svg.getvalue()).decode()


def whole_ticks(axes: Axes) -> None:
    axes.xaxis.set_major_locator(MaxNLocator(6, integer=True, min_n_ticks=1))
    axes.ticklabel_format(axis="x", useOffset=False)
