"""Labels from users' files in figures."""

import base64
import warnings

import polars as pl

from tradewake.analysis.output.report import charts
from tradewake.analysis.output.report.canvas import for_print, noting_flaws
from tradewake.analysis.results.exhibit import Chart

BARS = Chart("bars", "name", "firms")


def drawn(*names):
    """The page's image, and the warnings of drawing it and the figure for a paper."""
    table, said = pl.DataFrame({"name": names, "firms": range(len(names))}), []
    with warnings.catch_warnings(action="error"), noting_flaws(said.extend):
        image = charts.draw(BARS, table)
        with for_print():
            charts.draw(BARS, table)
    return base64.b64decode(image.partition(",")[2]).decode(), said


def test_letters_that_the_font_lacks_get_one_warning_and_reach_the_browser_as_text():
    svg, (warning,) = drawn("制造业", "कृषि", "L" * 400)
    assert "such as 制 造 业" in warning
    assert ">制造业</text>" in svg and ">LLLLLLLLLLLL…LLLLLLLLLLLL</text>" in svg


def test_letters_that_it_has_get_none():
    svg, said = drawn("Ωμέγα", "Żywność")
    assert said == [] and "</text>" not in svg
