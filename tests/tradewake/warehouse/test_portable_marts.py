"""A warehouse of format 2 lacks the newer marts, and serves the analyses and models all the same."""

from dataclasses import replace

import pytest

from tests.models.project import exposures, marts, models
from tests.models.rows import differing_marts
from tests.released.archives import unpack
from tradewake.analysis.solve import solve
from tradewake.core.errors import TradewakeError
from tradewake.core.sql import connect
from tradewake.warehouse import portable_marts
from tradewake.warehouse.connection import marts_of, open_warehouse
from tradewake.warehouse.plan import compiled_plan
from tradewake.warehouse.portable_marts import open_for_analysis


@pytest.fixture(scope="module")
def second(tmp_path_factory):
    return unpack("format_2", tmp_path_factory.mktemp("format_2"))


def test_format_2_gets_every_mart_that_is_read_for_one_connection(second):
    before = second.warehouse.read_bytes()
    with open_for_analysis(second) as warehouse:
        assert marts_of(warehouse) >= set().union(*exposures().values())
        for name in portable_marts.STAND_INS:
            described = [column["name"] for column in models()[name].properties["columns"]]
            assert sorted(warehouse.table(name).columns) == sorted(described), name
    with open_warehouse(second) as warehouse:
        assert len(marts_of(warehouse)) == 85 < len(marts())
    assert second.warehouse.read_bytes() == before


def test_format_1_gets_none(tmp_path):
    study = unpack("format_1", tmp_path)
    with open_for_analysis(study) as theirs, open_warehouse(study) as plain:
        assert marts_of(theirs) == marts_of(plain)


@pytest.mark.slow
def test_a_temporary_mart_equals_the_one_that_a_build_makes(simulated, own_study, monkeypatch):
    monkeypatch.setattr(portable_marts, "STAND_INS", {})
    portable = [step.name for step in compiled_plan().steps if step.is_portable]
    with connect(own_study.warehouse) as warehouse:
        warehouse.execute("update meta.warehouse set format_version = 2; drop view link_margins")
        warehouse.execute("".join(f"drop view {name};" for name in portable))
    with open_warehouse(simulated) as built, open_for_analysis(own_study) as supplied:
        assert set(portable) - marts_of(supplied) == {"link_margin_terms"}  # its parent is gone
        assert differing_marts(built, supplied, set(portable) - {"link_margin_terms"}) == {}


def test_a_project_that_only_dbt_can_run_asks_for_a_build(second, monkeypatch):
    monkeypatch.setattr(portable_marts, "compiled_plan", lambda work: replace(compiled_plan(), steps=[]))
    with pytest.raises(TradewakeError, match="Run `tradewake build`"), open_for_analysis(second):
        pytest.fail("It opened.")


@pytest.mark.slow
def test_the_network_model_is_solved_on_format_2_as_it_is(second, tmp_path):
    before = second.warehouse.read_bytes()
    quick = ["home_types=20", "foreign_types=30", "step=0.2", "tolerance=1e-7", "horizon_tolerance=0.01"]
    solution = solve("network", tmp_path, [*quick, 'estimate=["alpha_l"]', "variants=false"], second)
    (fit,) = (exhibit.table for exhibit in solution.exhibits if exhibit.name == "fit")
    assert fit.filter(moment="labour_share")["firms"].item() > 0
    assert second.warehouse.read_bytes() == before
