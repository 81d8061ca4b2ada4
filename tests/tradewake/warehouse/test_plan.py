"""Builds run SQL that was compiled once, unless a model needs dbt itself."""

import shutil
import sys
from types import SimpleNamespace

import pytest

from tradewake.warehouse import plan
from tradewake.warehouse.plan import compiled_plan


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
    ("code", "macro", "config", "is_fixed"),
    [
        ("select 'env_var' from {{ ref('a') }}", "{{ adapter.dispatch('b') }}", {}, True),
        ("select {{ env_var('YEAR') }}", "", {}, False),
        ("select {{ years() }}", "{% set found = run_query('select 1') %}", {}, False),
        ("select 1", "", {"materialized": "incremental"}, False),
        ("select 1", "", {"post_hook": ["analyze"]}, False),
    ],
)
def test_a_model_that_looks_outside_is_left_to_dbt(code, macro, config, is_fixed):
    def using(*macros, **fields):
        return SimpleNamespace(depends_on=SimpleNamespace(macros=macros), **fields)

    config = SimpleNamespace(**{"materialized": "view", "pre_hook": [], "post_hook": []} | config)
    manifest = SimpleNamespace(macros={"outer": using("inner", macro_sql=""), "inner": using(macro_sql=macro)})
    assert plan._is_fixed(using("outer", resource_type="model", raw_code=code, config=config), manifest) == is_fixed
