"""Each exposure lists the marts that its analysis, model or output is seen to query."""

import re
import shutil
from contextlib import contextmanager, nullcontext, suppress

import polars as pl
import pytest

from tests.models.project import exposures, marts
from tradewake.analysis.output.release.folder import prepare
from tradewake.analysis.output.report.page import write_report
from tradewake.analysis.results.exhibit import Exhibit
from tradewake.analysis.run import ANALYSES
from tradewake.analysis.structural.registry import MODULES, find_model, read_parameters
from tradewake.core.paths import Study
from tradewake.settings import Settings, read_settings
from tradewake.warehouse.connection import open_warehouse

pytestmark = pytest.mark.slow
EXPOSURES = exposures()


@pytest.fixture
def warehouse(recorded):
    with open_warehouse(recorded) as opened:
        yield opened


@contextmanager
def queried_marts(warehouse):
    """A set that, once the block ends, has the marts that any query named. It is DuckDB that logs and parses them."""
    found = set()
    warehouse.execute("call enable_logging('QueryLog')")
    yield found
    warehouse.execute("call disable_logging()")
    log = "select message, json_serialize_sql(message) from duckdb_logs where type = 'QueryLog'"
    for query, tree in warehouse.execute(log).fetchall():
        is_parsed = tree.startswith('{"error":false')  # only a select is, and in anything else each word counts
        found.update(
            re.findall(r'(?<!"schema_name":"raw",)"table_name":"(\w+)"', tree)
            if is_parsed
            else re.findall(r"\w+", query)
        )
    warehouse.execute("call truncate_duckdb_logs()")
    found.intersection_update(marts())


def test_only_a_mart_that_is_read_counts(warehouse):
    with queried_marts(warehouse) as found:
        warehouse.sql("select 1 as foreign_demand, 'firm_trade' from firm_links join firm_panel using (year)").pl()
    assert found == {"firm_links", "firm_panel"}


def test_whatever_reads_a_study_has_an_exposure():
    assert set(EXPOSURES) == {*ANALYSES, *(name for name in MODULES if find_model(name).reads), "report", "release"}


@pytest.mark.parametrize("name", ANALYSES)
def test_an_analysis_reads_its_exposure(name, recorded, warehouse):
    """With the options that make it read further marts, and with few draws."""
    settings = read_settings(recorded.settings)
    options = {
        "productivity": {"methods": ["ols"]},
        "spillovers": {"specifications": ["baseline", "diagonal", "external"], "draws": 2},
        "reallocation": {"exit_controls": ["sales_growth"]},
    }
    settings = settings.model_copy(
        update={section: getattr(settings, section).model_copy(update=changes) for section, changes in options.items()}
    )
    with queried_marts(warehouse) as found:
        ANALYSES[name].run(warehouse, settings)
    assert found == EXPOSURES[name]


def test_the_slumps_counterfactual_reads_its_exposure(warehouse):
    model = find_model("slump_counterfactual")
    with queried_marts(warehouse) as found:
        model.note_on_study(warehouse, Settings())
        model.contributors(warehouse, model.solve(model.parameters(), warehouse, lambda step: None).exhibits)
    assert found == EXPOSURES[model.name]


def test_the_network_model_reads_its_exposure(warehouse):
    """It has read its targets by its first step, where it is stopped."""

    def stop(step):
        raise InterruptedError

    model = find_model("network")
    parameters = read_parameters(model, ['estimate=["alpha_l"]', 'match=["sales_on_export_direct"]'])
    with queried_marts(warehouse) as found:
        with suppress(InterruptedError):
            model.solve(parameters, warehouse, stop)
        model.contributors(warehouse, [Exhibit(model.name, "fit", "", "", pl.DataFrame({"firms": [200]}))])
    assert found == EXPOSURES[model.name]


@pytest.mark.parametrize(("name", "write"), [("report", write_report), ("release", prepare)])
def test_an_output_reads_its_exposure(name, write, recorded, tmp_path, monkeypatch):
    """Without results, which it would only draw."""
    study = Study(tmp_path)
    shutil.copy(recorded.warehouse, study.warehouse)
    with open_warehouse(study) as warehouse, queried_marts(warehouse) as found:
        monkeypatch.setattr(f"{write.__module__}.reading", lambda study: nullcontext(warehouse))
        write(study)
    assert found == EXPOSURES[name]
