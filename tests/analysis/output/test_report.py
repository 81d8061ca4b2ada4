"""Every analysis of the simulated study, through the gate and on the page."""

import html
import json
import re
import shutil
import subprocess

import polars as pl
import pytest

from tradewake.analysis.output.release.control import UNDECLARED
from tradewake.analysis.output.release.folder import prepare
from tradewake.analysis.output.report import charts
from tradewake.analysis.output.report.numbers import number
from tradewake.analysis.output.report.page import SETTINGS, Front, render, write_report
from tradewake.analysis.results.analysis import AnalysisResults
from tradewake.analysis.results.exhibit import Chart, Exhibit
from tradewake.analysis.results.store import StoredResults
from tradewake.analysis.run import ANALYSES, estimate
from tradewake.analysis.solve import solve
from tradewake.core.paths import Study

pytestmark = pytest.mark.slow

BROWSER = shutil.which("chromium") or shutil.which("chromium-browser")
LAPTOP = 1280
FEW_DRAWS = "[productivity]\ndraws = 2\n[spillovers]\ndraws = 11\n"
MEASURE = """<script>addEventListener("load", () => {
  document.querySelectorAll("details").forEach(fold => fold.open = true);
  const all = selector => [...document.querySelectorAll(selector)];
  console.log("measured");
  document.title = JSON.stringify({
    width: innerWidth,
    wide: all("html, .wide").filter(box => box.scrollWidth > box.clientWidth).map(box => box.innerText.slice(0, 80)),
    images: all("img").map(image => image.naturalWidth > 0),
    lost: all("a").map(link => link.getAttribute("href")).filter(href => !document.getElementById(href.slice(1))),
    fetched: performance.getEntriesByType("resource").map(entry => entry.name),
  });
})</script>"""


@pytest.fixture(scope="module")
def estimated(simulated, tmp_path_factory):
    study = Study(shutil.copytree(simulated.root, tmp_path_factory.mktemp("everything") / "study"))
    study.settings.write_text(study.settings.read_text().partition("[productivity]")[0] + FEW_DRAWS)
    outcomes, _ = estimate(study)
    assert list(outcomes) == list(ANALYSES)
    return study


def test_every_output_and_column_declares_its_firms(estimated):
    release = prepare(estimated)
    assert release.checks.filter(remark=UNDECLARED)["output"].to_list() == []
    assert release.reasons.filter(reason="not declared")["output", "column"].unique().rows() == []
    leaving = release.checks.filter(pl.col("status") != "withheld")
    assert set(leaving["analysis"]) == {*ANALYSES, "shocks", "proxies", "industry", "ledger"}
    assert leaving.height > 0.9 * release.checks.height
    for section in release.results.sections.values():
        for exhibit in section.exhibits.values():
            counts = exhibit.table.select(pl.col("^firms$")).select(pl.col(pl.Int64, pl.UInt32))
            assert all(count is None or count >= 5 for column in counts for count in column), exhibit.name


def test_a_model_that_reads_the_study_declares_its_firms(estimated, tmp_path):
    study = Study(shutil.copytree(estimated.root, tmp_path / "study", ignore=shutil.ignore_patterns("results")))
    solve("slump_counterfactual", tmp_path / "out", ["import_share=0.3"], study)
    checks = prepare(study).checks.filter(analysis="slump_counterfactual")
    assert checks["status"].to_list() == ["partly withheld", "released", "released"]


@pytest.mark.skipif(BROWSER is None, reason="chromium is absent: apt-get install chromium")
def test_the_page_fits_a_laptop_without_a_network_or_an_error(estimated, tmp_path, monkeypatch):
    # Every figure is as wide as the page, so one stands in for the sixty, which take half a minute to draw.
    figure = charts.draw(Chart("line", "x", "x"), pl.DataFrame({"x": [1, 2]}))
    for name in ("draw", "coefficients"):
        monkeypatch.setattr(charts, name, lambda *given: figure)
    page = tmp_path / "page.html"
    page.write_text(write_report(estimated).read_text(encoding="utf-8") + MEASURE, encoding="utf-8")
    options = ["--headless", "--no-sandbox", "--disable-gpu", "--disable-background-networking"]
    options += ["--host-resolver-rules=MAP * ~NOTFOUND", f"--user-data-dir={tmp_path / 'profile'}"]
    options += ["--enable-logging=stderr", f"--window-size={LAPTOP},800", "--dump-dom"]
    done = subprocess.run([BROWSER, *options, page.as_uri()], capture_output=True, encoding="utf-8", timeout=300)
    assert re.findall(r':CONSOLE.*?\] "(.*?)"', done.stderr) == ["measured"]
    found = json.loads(html.unescape(re.search("<title>(.*?)</title>", done.stdout)[1]))
    assert (found["width"], found["wide"], found["lost"], found["fetched"]) == (LAPTOP, [], [], [])
    assert len(found["images"]) > 40 and all(found["images"])


def test_each_number_is_rounded_by_its_own_size():
    values = [1234567.8, 123.456, -12.3456, 0.12345, 0.000123, -1e-16, 7, None]
    assert list(map(number, values)) == ["1,234,568", "123.5", "−12.35", "0.123", "0.00012", "0.000", "7", ""]


def test_a_long_run_of_warnings_is_folded_and_summarised_first(tmp_path):
    warnings = tuple(f"Industry {i} is odd." for i in range(9))
    stored = StoredResults()
    stored.replace(
        "some", AnalysisResults([Exhibit("some", "a", "A", "", pl.DataFrame({"x": [1]}), warnings=warnings)]), ""
    )
    page = render(Study(tmp_path), stored, Front("study", dict.fromkeys(SETTINGS), False, []))
    summary, section = page.split('<section id="some">')
    assert "Some (9)." in summary
    assert [part.count("is odd") for part in section.split("<summary>7 more warnings")] == [2, 7]


def test_a_stack_with_a_withheld_piece_keeps_its_place_and_shows_no_total(monkeypatch):
    table = pl.DataFrame({"year": [1, 2, 1, 2], "term": list("aabb"), "y": [None, 1.0, 2.0, 3.0]})
    monkeypatch.setattr(charts, "image", lambda figure: figure.axes[0])
    axes = charts.draw(Chart("stacked", "year", "y", series="term"), table.with_columns(withheld=pl.col("y").is_null()))
    assert [label.get_text() for label in axes.get_xticklabels()] == ["1", "2"]
    assert list(axes.lines[0].get_ydata()) == pytest.approx([float("nan"), 4], nan_ok=True)
