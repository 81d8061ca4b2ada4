"""The one look of every figure, and how it becomes an image inside the page, or files for a paper."""

import base64
import io
import re
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

BLUE, ORANGE, GREY = "#1f5f8b", "#c8651b", "#6b7280"
COLOURS = (BLUE, ORANGE, "#3f8f5f", "#7d5ba6", "#a63d40", GREY)
DOTS_PER_INCH = 200  # 300 once a figure is shrunk to the width of a page
_for_print: ContextVar[dict[str, bytes] | None] = ContextVar("for_print", default=None)
LETTERS_SHOWN = 8  # of those that the font lacks


@dataclass
class Flaws:
    lacking: dict[str, None] = field(default_factory=dict)  # letters, in the order of their first use
    is_crowded: bool = False


_flaws: ContextVar[Flaws | None] = ContextVar("flaws", default=None)


@contextmanager
def noting_flaws(warn: Callable[[Iterable[str]], None]) -> Iterator[None]:
    """Gives one warning for all the figures that are drawn in here, in place of matplotlib's for each letter."""
    token = _flaws.set(flaws := Flaws())
    try:
        yield
    finally:
        _flaws.reset(token)
    letters = " ".join([x if x.isprintable() else f"U+{ord(x):04X}" for x in flaws.lacking][:LETTERS_SHOWN])
    lacking = (
        f"The figures' font lacks some letters of their labels, such as {letters}. A browser draws them with its own "
        "fonts, but PDF and PNG figures show boxes. For those, rename the labels with `values` in an [[extract]] block."
    )
    crowded = "A figure has too little room for its labels, so some are cut off. Its table has them whole."
    warn(([lacking] if flaws.lacking else []) + ([crowded] if flaws.is_crowded else []))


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
            files[form], _ = _save(figure, format=form, dpi=DOTS_PER_INCH, metadata=metadata)
            figure.set_layout_engine("none")  # the first layout serves both, and is half the work
        return ""
    svg, lacks_letters = _save(figure, format="svg", metadata={"Date": None})
    if lacks_letters:
        with matplotlib.rc_context({"svg.fonttype": "none"}):  # text in place of outlines, for the browser to draw
            svg, _ = _save(figure, format="svg", metadata={"Date": None})
        svg = re.sub(rb"[\x00-\x08\x0b\x0c\x0e-\x1f]", b"?", svg)  # XML has no place for these
    return "data:image/svg+xml;base64," + base64.b64encode(svg).decode()


def _save(figure: Figure, **options: Any) -> tuple[bytes, bool]:
    """The file, and whether the font lacked a letter."""
    flaws, lacks_letters = _flaws.get() or Flaws(), False
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        figure.savefig(content := io.BytesIO(), **options)
    for warning in caught:
        text = str(warning.message)
        if glyph := re.match(r"Glyph (\d+)", text):
            flaws.lacking[chr(int(glyph[1]))], lacks_letters = None, True
        elif text.startswith("constrained_layout not applied"):
            flaws.is_crowded = True
        elif not re.match(r"Matplotlib currently does not support \w+ natively", text):  # it follows a missing glyph
            warnings.warn_explicit(warning.message, warning.category, warning.filename, warning.lineno)
    return content.getvalue(), lacks_letters


def shortened(label: object, letters: int = 75) -> str:
    """Without its middle, since names often differ at one end. One long label would leave the figure no room."""
    lines, half = str(label).split("\n"), (letters - 1) // 2
    return "\n".join(line if len(line) <= letters else f"{line[:half]}…{line[-half:]}" for line in lines)


def whole_ticks(axes: Axes) -> None:
    axes.xaxis.set_major_locator(MaxNLocator(6, integer=True, min_n_ticks=1))
    axes.ticklabel_format(axis="x", useOffset=False)
