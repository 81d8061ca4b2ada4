"""A null-imposed set keeps its shape from the estimator to `estimates.csv`, the report, the tables and the release."""

from collections import defaultdict
from math import inf

import numpy as np
import polars as pl
import pytest

from tradewake.analysis.estimators import shift_share_iv
from tradewake.analysis.output.publish.latex import latex
from tradewake.analysis.output.publish.tables import regression
from tradewake.analysis.output.release.control import DisclosureControl
from tradewake.analysis.output.release.text import Screen
from tradewake.analysis.output.report.page import Front, render
from tradewake.analysis.results.analysis import AnalysisResults, Estimation
from tradewake.analysis.results.contributors import count_firms
from tradewake.analysis.results.regression_contributors import of_sample
from tradewake.analysis.results.store import COLUMNS, StoredResults, read_results, write_results
from tradewake.core.paths import Study
from tradewake.settings import Settings

# Ten sectors of one row each, with shocks of 1 and -1. Each array is a variable times the shock, so the test of b is
# sum(y - b x)² / sum((y - b x)²) against 1.96² = 3.8415, and the ends are the roots of a quadratic.
SHOCKS = np.repeat([1.0, -1.0], 5)
WAVE, SPIKE = np.tile([1.0, -1.0, 1.0, -1.0, 0.0], 2), np.tile([1.0, 0.0, 0.0, 0.0, 0.0], 2)
CASES = {
    "bounded": (2 + WAVE, np.ones(10)),  # 100 (2 - b)² = 3.8415 (10 (2 - b)² + 8)
    "rays": (np.ones(10), SPIKE),  # (10 - 2b)² = 3.8415 (8 + 2 (1 - b)²)
    "line": (WAVE, SPIKE),
}


def estimation(name, case=None, firms=50):
    y, x = CASES[case or name]
    results = shift_share_iv(
        pl.DataFrame({"y": y * SHOCKS, "x": x * SHOCKS, "z": SHOCKS}), "y", "x", "z", shares=np.eye(10), shocks=SHOCKS
    )
    disclosure = of_sample(count_firms(pl.DataFrame({"firm_id": range(firms)})))
    return Estimation("a", name, "", "", results, "Sets", disclosure=disclosure, is_null_imposed=True)


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    study, stored = Study(tmp_path_factory.mktemp("sets")), StoredResults()
    stored.replace("a", AnalysisResults([*map(estimation, CASES), estimation("secret", "rays", firms=1)]), "w")
    write_results(study, stored)
    return study


def test_the_file_holds_each_shape_with_a_p_value_that_agrees(study):
    bounded, rays, line, _ = pl.read_csv(study.estimates).select("conf_low", "conf_high", "gap_low", "gap_high").rows()
    assert bounded == pytest.approx((1.2936, 2.7064, None, None), abs=1e-4)
    assert rays == pytest.approx((-inf, inf, -8.6265, 1.9384), abs=1e-3)
    assert line == (-inf, inf, None, None)
    assert pl.read_csv(study.estimates)["p_value"][:3].to_list() == pytest.approx([0.00389, 0.00157, 1], abs=1e-5)


def test_the_gaps_columns_go_when_no_row_needs_them(study):
    stored = read_results(study)
    stored.replace("a", AnalysisResults([estimation("bounded")]), "w")
    assert stored.estimates.columns == list(COLUMNS)


def test_the_report_the_tables_and_the_release_print_the_sets_but_not_a_withheld_one(study):
    stored = read_results(study)
    released = DisclosureControl(Settings().disclosure.rules, Screen([])).let_through(stored)
    assert released.estimates.filter(pl.col("gap_low").is_not_null())["specification"].to_list() == ["rays"]
    for results in (stored, released):
        table = regression("Sets", results.notes[:3], results.estimates)
        assert table.body[2] == ["", "[1.294, 2.706]", "[−∞, −8.627] and [1.938, ∞]", "[−∞, ∞]"]
        assert [cell.stars for cell in table.body[0][1:]] == [3, 3, 0]
        assert "x,gap_high,,1.938" in table.csv
        assert r"1.938, $\infty$" in latex(table, "sets")
        page = render(study, results, Front("A", defaultdict(str), False, []))
        assert "[−∞ to −8.627 and 1.938 to ∞]" in page and "[−∞ to ∞]" in page
