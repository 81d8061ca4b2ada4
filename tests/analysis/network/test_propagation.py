import base64
import json
import re
import shutil

import polars as pl
import pytest

from benchmarks import propagation
from benchmarks.intervals import coverage
from tests.support import plant
from tradewake.analysis.output.report import charts
from tradewake.analysis.output.report.page import write_report
from tradewake.analysis.run import estimate
from tradewake.core.errors import TradewakeError
from tradewake.core.paths import Study
from tradewake.simulator.size import Size

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def estimated(simulated, tmp_path_factory):
    study = Study(shutil.copytree(simulated.root, tmp_path_factory.mktemp("estimated") / "study"))
    estimate(study, ["propagation", "link_response"])
    return study


@pytest.fixture
def own_study(estimated, tmp_path):
    return Study(shutil.copytree(estimated.root, tmp_path / "a study"))


def test_planted_coefficients_are_recovered_from_the_files(kind, tmp_path):
    """In the default world, 400 firms have too few filers to tell each from zero. test_simulator.py takes more."""
    own_study = Study(shutil.copytree(kind.root, tmp_path / "a study"))
    estimate(own_study, ["propagation", "link_response"])
    estimates = pl.read_csv(own_study.estimates)
    assert estimates.columns[:6] == ["analysis", "specification", "term", "estimate", "std_error", "nobs"]
    both = estimates.join(
        pl.DataFrame(json.loads(own_study.truth.read_text())), on=["analysis", "specification", "term"]
    )
    assert both.height == 34
    assert ((both["estimate"] - both["value"]).abs() < 4 * both["std_error"]).all()
    assert (both.filter(specification="sales")["p_value"] < 0.01).all()


def test_intervals_cover_about_95_percent():
    """600 intervals: three standard errors of their share are 2.7 points."""
    overall = coverage(seeds=100, firms=300).row(-1, named=True)
    assert overall["covered"] == pytest.approx(0.95, abs=0.027)
    assert overall["bias"] == pytest.approx(0, abs=0.01)


def test_the_benchmark_runs_and_its_twelve_regressions_equal_pyfixests():
    assert propagation.run(size=Size(300, years=8, text_ids=True)).bare_all > 0  # it compares their coefficients


def test_an_analysis_names_the_source_that_it_lacks(own_study):
    plant(own_study, "delete from raw.files where source != 'comtrade'")
    outcomes, skipped = estimate(own_study)
    assert list(outcomes) == ["shock_validity", "venting_out"]  # whose peers need only world trade
    assert "lacks firm_to_firm; customs; firms or amadeus" in skipped[0]
    with pytest.raises(TradewakeError, match="lacks firm_to_firm"):
        estimate(own_study, ["propagation"])
    with pytest.raises(TradewakeError, match="Did you mean `propagation`"):
        estimate(own_study, ["propogation"])


def test_a_named_analysis_replaces_only_its_own_estimates(own_study):
    first = pl.read_csv(own_study.estimates)
    first.with_columns(estimate=7.0).write_csv(own_study.estimates)
    estimate(own_study, ["link_response"])
    second = pl.read_csv(own_study.estimates)
    assert (second.filter(analysis="propagation")["estimate"] == 7).all()
    assert second.filter(analysis="link_response").equals(first.filter(analysis="link_response"))


def test_the_report_is_one_offline_page_with_the_truth_beside_the_estimates(own_study):
    page = write_report(own_study).read_text()
    links = re.findall(r'(?:src|href)="([^"]*)"', page)
    assert all(link.startswith(("#", "data:")) for link in links)
    images = [base64.b64decode(link.split(",")[1]) for link in links if link.startswith("data:image/svg")]
    assert len(images) >= 9
    assert all(b"<svg" in image for image in images)
    ours = pl.read_csv(own_study.estimates).filter(specification="sales", term="export_direct")["estimate"].item()
    for words in ("Simulated data", "self-link", "0.399", f"{ours:.3f}"):
        assert words in page
    assert "Stale" not in page


def test_the_report_flags_stale_estimates_and_keeps_text_as_text(own_study, monkeypatch):
    for name in ("draw", "coefficients"):  # the test above draws them
        monkeypatch.setattr(charts, name, lambda *given: None)
    plant(
        own_study, "update meta.warehouse set fingerprint = 'new'; insert into meta.warnings values (1, '`<script>`')"
    )
    page = write_report(Study(shutil.move(own_study.root, own_study.root.with_name("<b>&")))).read_text()
    assert "Stale" in page
    assert "<code>&lt;script&gt;</code>" in page
    assert "<h1>&lt;b&gt;&amp;</h1>" in page
