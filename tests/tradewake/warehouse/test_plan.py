"""Builds run SQL that was compiled once, unless a model needs dbt itself."""

import shutil
import sys
from types import SimpleNamespace

import pytest

from tradewake.core.sql import connect
from tradewake.warehouse import plan
from tradewake.warehouse.plan import Step, compiled_plan
from tradewake.warehouse.replayable import is_replayable
from tradewake.warehouse.transform import create


def test_each_step_comes_after_all_that_it_reads():
    steps = compiled_plan().steps
    later = {f'"{step.schema}"."{step.name}"' for step in steps if step.kind in ("seed", "view", "table", "python")}
    assert len(later) > 150
    for step in steps:
        later.discard(f'"{step.schema}"."{step.name}"')
        assert [name for name in later if name in step.code] == [], step.name


def test_an_installation_that_cannot_be_written_to_keeps_its_plan_in_the_study(tmp_path, monkeypatch):
    usual = compiled_plan()
    (tmp_path / "a file").touch()
    monkeypatch.setattr(sys, "prefix", str(tmp_path / "a file"))
    monkeypatch.setattr(plan, "_compile_into", lambda folder: shutil.copytree(usual.folder, folder))
    found = compiled_plan(tmp_path / "work")
    assert found.folder.parent == tmp_path / "work" / "compiled" and found.steps == usual.steps


@pytest.mark.parametrize(
    ("code", "macro", "config", "expected"),
    [
        ("select 'env_var' from {{ ref('a') }} {{ ours() }}", "{% set n = 2 %}{{ n }}", {"tags": ["a"]}, True),
        ("select {{ env_var('YEAR') }}", "", {}, False),
        ("select {{ ours() }}", "{% set found = run_query('select 1') %}", {}, False),
        ("select {{ something_unforeseen }}", "", {}, False),
        ("select 1", "", {"materialized": "incremental"}, False),
        ("select 1", "", {"post-hook": [{"sql": "analyze"}]}, False),
        ("select 1", "", {"contract": {"enforced": True}}, False),
        ("select 1", "", {"sql_header": "set threads = 1"}, False),
    ],
)
def test_only_a_plain_model_is_replayed(code, macro, config, expected):
    from dbt.artifacts.resources import ModelConfig

    model = SimpleNamespace(resource_type="model", language="sql", raw_code=code, config=ModelConfig.from_dict(config))
    macros = {"": SimpleNamespace(name="ours", package_name="tradewake", macro_sql=macro)}
    assert is_replayable(SimpleNamespace(nodes={"": model}, macros=macros)) == expected
    hook = SimpleNamespace(resource_type="operation", raw_code="checkpoint")
    assert not is_replayable(SimpleNamespace(nodes={"": model, "end": hook}, macros=macros))


def test_a_table_filled_by_year_has_all_its_rows():
    code = "select unnest([2009, 2010, 2011, 2012, null]) as year"
    with connect() as connection:
        connection.execute("create schema raw; create table raw.firm_to_firm as select unnest([2010, 2012]) as year")
        create(connection, None, Step("table", "main", "filled", code, {}, True, False, "main.filled", []))
        assert connection.execute("from filled order by 1").fetchall() == connection.execute(code).fetchall()
