"""A study that an earlier release built and estimated opens whole."""

import polars as pl
import pytest

import tradewake
from tests.released.archives import unpack
from tests.support import query
from tradewake.analysis.network.exposure import SHOCKS
from tradewake.analysis.network.link_response import SIZES
from tradewake.analysis.network.sample import DUMMIES
from tradewake.analysis.output.release.folder import prepare
from tradewake.analysis.output.report.page import write_report
from tradewake.analysis.run import estimate
from tradewake.warehouse.build import build
from tradewake.warehouse.connection import FORMAT_VERSION

SWITCHED_OFF = "\n[links]\ncap_at_sales = false\noutliers = false\ntime_consistency = false\nfirm_definition = false\n"
# What docs/upgrading.md lists, as far as these studies show it.
CORRECTED = {"long_differences": [*SHOCKS, *SIZES, *DUMMIES]}
AFTER_A_CRISIS = {
    "reallocation": ["growth", "growth_incumbents"],
    "product_margins": [
        *("revenue", "revenue_with_status", "profits", "productivity", "triple_difference"),
        *("none_to_home_in_crisis", "home_to_export_in_crisis"),
    ],
}


@pytest.fixture
def study(tmp_path):
    return unpack("format_1", tmp_path)


@pytest.fixture
def second(tmp_path):
    return unpack("format_2", tmp_path)


def sales(study):
    rows = pl.read_csv(study.estimates).filter(analysis="propagation", specification="sales")
    return rows["estimate", "std_error", "nobs"].to_numpy()


@pytest.mark.slow
def test_format_1_is_reported_and_estimated_as_it_is(study):
    stored = sales(study)
    page = write_report(study).read_text()
    assert "−0.114" in page
    assert "Stale" not in page
    _, skipped = estimate(study)
    assert sales(study) == pytest.approx(stored)
    assert any("An earlier release built this warehouse" in reason for reason in skipped)


@pytest.mark.slow
@pytest.mark.parametrize(("name", "settings"), [("format_1", SWITCHED_OFF), ("format_2", "")], ids=["1", "2"])
def test_a_build_upgrades_a_warehouse_and_keeps_its_marts(name, settings, tmp_path):
    study = unpack(name, tmp_path)
    columns = query(
        study,
        "select table_name, list(column_name order by column_index) from duckdb_columns() "
        "where schema_name = 'main' and not internal and table_name not in ('sample_ledger', 'extract_files') "
        "group by 1",
    )
    columns = [(mart, [name for name in names if name not in CORRECTED.get(mart, ())]) for mart, names in columns]

    def marts():
        return {mart: query(study, f"select {', '.join(names)} from {mart} order by all") for mart, names in columns}

    before = marts()
    study.settings.write_text(study.settings.read_text() + settings)
    build(study)
    assert query(study, "select format_version from meta.warehouse") == [(FORMAT_VERSION,)]
    for mart, rows in marts().items():
        assert rows == [pytest.approx(row) for row in before[mart]], mart


@pytest.mark.slow
def test_format_1_declares_no_firms_so_its_estimates_are_withheld(study):
    release = prepare(study)
    assert release.results.estimates.is_empty()
    assert set(release.checks.filter(analysis="propagation")["status"]) == {"withheld"}
    assert "do not declare" in release.warnings[0]
    estimate(study)
    assert prepare(study).results.estimates.filter(specification="sales")["estimate"].count()


def test_format_2_opens_whole_and_is_released_as_it_is(second):
    opened, stored = tradewake.open(second.root), pl.read_csv(second.estimates)
    assert opened.marts().height == 85 and opened.mart("firm_shocks").height
    assert opened.estimates().equals(stored)
    assert set(opened.notes()["specification"]) == set(stored["specification"])
    assert set(opened.manifest()["analyses"]) == set(stored["analysis"])
    assert opened.tables("network_facts") and opened.data("productivity", "firms").height
    release = prepare(second)
    assert release.results.estimates.filter(analysis="propagation", specification="sales")["estimate"].count()
    assert not any("do not declare" in warning for warning in release.warnings)


@pytest.mark.slow
def test_format_2_is_reported_and_estimated_as_it_is(second):
    stored, tables, file = pl.read_csv(second.estimates), set(second.tables.iterdir()), second.warehouse.read_bytes()
    assert "Stale" not in write_report(second).read_text()
    found, _ = estimate(second)  # it removes the tables that it no longer makes
    both = stored.join(pl.read_csv(second.estimates), ["analysis", "specification", "term"], "left")
    is_same = (pl.col("estimate") - pl.col("estimate_right")).abs() <= 1e-8 + 1e-5 * pl.col("estimate").abs()
    changed = set(both.filter(~is_same.fill_null(False))["analysis", "specification"].rows())
    assert changed == {(analysis, name) for analysis, names in AFTER_A_CRISIS.items() for name in names}
    assert all("An earlier release built this warehouse" in results.omitted[-1] for results in found.values())
    assert set(second.tables.iterdir()) >= tables
    assert second.warehouse.read_bytes() == file
