"""A study's own dbt project is built after ours, as dbt documents it."""

import re
import shutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path
from unittest import mock

import pytest

import tradewake
from tests.released.archives import unpack
from tests.support import ROOT, make_study, query, run, write_files
from tradewake.analysis.results.trust import examine
from tradewake.analysis.specifications.relations import Relation, relations_in
from tradewake.core.errors import TradewakeError
from tradewake.core.paths import Study
from tradewake.core.sql import connect
from tradewake.warehouse.build import build
from tradewake.warehouse.by_hand import made_by_hand
from tradewake.warehouse.connection import build_warnings, open_warehouse
from tradewake.warehouse.dbt_docs import write_catalogue
from tradewake.warehouse.plan import compiled_plan
from tradewake.warehouse.provenance import describe_warehouse
from tradewake.warehouse.study_project import PROJECT, StudyProject

pytestmark = pytest.mark.slow
EXTRACTS = {
    "firm_to_firm/links.csv": "year,seller_id,buyer_id,value\n2010,A,B,10\n2010,A,C,30\n2011,A,B,20\n2011,B,C,5\n",
    "tables/grants.csv": "firm_id,year,amount\nA,2010,4\nB,2011,1\n",
    "tables/ports.csv": "firm_id,port\nA,north\n",
}
FILES = {
    "models/sales.sql": """
        select seller_id as firm_id, year, sum(value) as sales from {{ ref('tradewake', 'firm_links') }} group by 1, 2
        """,
    "models/steps/granted.sql": """
        {{ config(materialized='ephemeral') }}
        select firm_id, year, amount from {{ source('tables', 'grants') }}
        """,
    "models/Grant_Rates.sql": """
        {{ config(
            materialized='table', contract={'enforced': true},
            pre_hook="create sequence calls", post_hook="update {{ this }} set rate = rate * 100"
        ) }}
        select firm_id, year, {{ ratio('amount', 'sales') }} as rate
        from {{ ref('sales') }} join {{ ref('granted') }} using (firm_id, year)
        """,
    "models/growing.sql": """
        {{ config(materialized='incremental') }}
        select year, {{ is_incremental() }} as was_there from {{ ref('sales') }} where firm_id = 'B'
        """,
    "models/shares.py": """
        def model(dbt, session):
            rows = dbt.ref("firm_links").df()
            return rows.assign(share=rows["value"] / rows["value"].sum())[["share"]]
        """,
    "models/named.sql": """
        select firm_id, name, port, {{ var('power', 2) }} as power, '{{ env_var("DBT_WAVE", "first") }}' as wave
        from {{ ref('names') }} join {{ source('tables', 'ports') }} using (firm_id)
        """,
    "models/yearly.sql": "{{ config(materialized='table', tags='by_year') }} select unnest([1999, 2010]) as year",
    "models/schema.yml": """
        sources:
          - name: tables
            tables:
              - name: ports
                columns: [{name: firm_id, data_tests: [unique]}]
        models:
          - name: sales
            description: Sales to other firms.
            columns: [{name: sales, description: "In the links' currency.", data_tests: [not_null]}]
          - name: Grant_Rates
            columns:
              - {name: firm_id, data_type: varchar}
              - {name: year, data_type: integer}
              - {name: rate, data_type: double}
          - name: misspelt
            description: There is no such model.
        unit_tests:
          - name: sales_add_up
            model: sales
            given:
              - input: ref('tradewake', 'firm_links')
                rows: [{seller_id: X, year: 2000, value: 1}, {seller_id: X, year: 2000, value: 2}]
            expect: {rows: [{sales: 3}]}
        """,
    "macros/ratio.sql": "{% macro ratio(a, b) %}{{ a }} / {{ b }}{% endmacro %}",
    "seeds/names.csv": "firm_id,name\nA,Acme\n",
    "snapshots/history.sql": """
        {% snapshot history %}
        {{ config(unique_key='firm_id', strategy='check', check_cols=['name']) }} select * from {{ ref('names') }}
        {% endsnapshot %}
        """,
    "tests/sales_are_positive.sql": "select * from {{ ref('sales') }} where sales <= 0",
    "tests/links_are_small.sql": "{{ config(severity='warn') }} select * from {{ ref('firm_links') }} where value > 15",
}
OWN_PROJECT = """
    name: my_paper
    profile: mine
    vars: {power: 3}
    on-run-start: ["create table calls_log (what varchar)", "insert into calls_log values ('start')"]
    on-run-end: ["insert into calls_log select 'end of ' || count(*) from firm_links"]
    """


@pytest.fixture(scope="module", autouse=True)
def only_links():
    """Of our models, these builds make only what the study's read, and what describes a warehouse."""
    plan, needed = compiled_plan(), {"main.firm_links", "main.extract_files", "main.study_settings"}
    for step in reversed(plan.steps):
        needed |= set(step.parents) if step.key in needed else set()
    few = replace(plan, steps=[step for step in plan.steps if step.key in needed])
    with mock.patch("tradewake.warehouse.transform.compiled_plan", return_value=few):
        yield


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    study = write_files(make_study(tmp_path_factory.mktemp("own") / "my study", EXTRACTS), FILES)
    build(study)
    return study


@pytest.fixture
def study(built, tmp_path):
    return Study(shutil.copytree(built.root, tmp_path / "moved [here]"))


def dbt(study, *arguments):
    program = Path(sys.executable).with_name("dbt")
    return subprocess.run([program, *arguments], cwd=study.root, capture_output=True, text=True)


def test_models_read_marts_tables_seeds_and_each_other_with_macros_and_hooks(built):
    assert query(built, "from grant_rates order by 1") == [("A", 2010, 10), ("B", 2011, 20)]
    assert query(built, "from named") == [("A", "Acme", "north", 2, "first")]
    assert query(built, "select sequence_name from duckdb_sequences()") == [("calls",)]
    assert query(built, "select max(share) from shares") == [(pytest.approx(30 / 65),)]
    assert query(built, "from yearly order by 1") == [(1999,), (2010,)]
    assert query(built, "from growing") == [(2011, False)]


def test_they_are_marts(built, tmp_path):
    opened = tradewake.open(built.root)
    assert {"sales", "grant_rates", "shares", "names"} <= set(opened.marts()["mart"])
    assert "granted" not in opened.marts()["mart"]
    assert opened.columns("sales").row(2) == ("sales", "DOUBLE", "In the links' currency.")
    assert run("export", built.root, "Grant_Rates", tmp_path / "rates.csv").returncode == 0
    assert len((tmp_path / "rates.csv").read_text().splitlines()) == 3
    with open_warehouse(built) as warehouse:
        assert "Grant_Rates" in relations_in(warehouse)
        assert Relation.in_warehouse(warehouse, "Grant_Rates").read(["rate"])["rate"].sum() == 30
        assert set(describe_warehouse(warehouse)["models"]) == set(FILES)
    with connect(shutil.copy(built.warehouse, tmp_path / "renamed.duckdb"), read_only=True) as renamed:
        assert renamed.execute("select sum(sales) from sales").fetchall() == [(65,)]


def test_they_are_in_the_docs(study):
    page, _ = write_catalogue(study)
    assert "Sales to other firms." in page.read_text()
    assert '"unique_id": "model.study.Grant_Rates"}' in page.read_text()  # in the catalogue, with its columns
    assert str(study.root) not in page.read_text()


def own_warnings(study):
    with open_warehouse(study) as warehouse:
        return [text for text in build_warnings(warehouse) if text.startswith(("dbt", "tests/", "models/"))]


def test_a_test_that_warns_and_a_description_of_nothing_are_told(built):
    of_dbt, of_test = own_warnings(built)
    assert "misspelt" in of_dbt and "models/schema.yml" in of_dbt
    assert of_test.startswith("tests/links_are_small.sql: the test `links_are_small` warns. Got 2 results")


def test_dbt_runs_by_hand_in_a_moved_study_and_the_next_build_keeps_what_is_declared(study, monkeypatch):
    assert not build(study)
    done = dbt(study, "build", "--select", "sales", "firm_links", "source:tables", "--indirect-selection", "cautious")
    assert done.returncode == 0 and "ERROR=0 SKIP=0" in done.stdout, done.stdout
    assert all(f"PASS {name}" in done.stdout for name in ("sales::sales_add_up", "firm_links_grain", "source_unique"))
    with open_warehouse(study) as warehouse:
        assert examine(study, warehouse).doubts() == []

    write_files(study, {"models/later.sql": "select 1 as one", "seeds/names.csv": "firm_id,name\nA,Apex\n"})
    assert dbt(study, "run", "--select", "later", "growing").returncode == 0
    assert query(study, "from growing order by 2") == [(2011, False), (2011, True)]
    with open_warehouse(study) as warehouse:
        doubts = " ".join(examine(study, warehouse).doubts())
    assert "changed since the build: seeds/names.csv" in doubts and "new files: models/later.sql" in doubts

    monkeypatch.setenv("DBT_WAVE", "second")
    said = []
    assert build(study, warn=said.extend)
    assert said == [] and not (study.root / "replaced").exists()
    assert query(study, "from later, growing") == [(1, 2011, False)]
    assert query(study, "select wave from named") == [("second",)]
    assert query(study, "select name, dbt_valid_to is null from history order by 1") == [("Acme", 0), ("Apex", 1)]
    assert len(own_warnings(study)) == 2


def test_a_project_file_of_the_users_own_is_kept_and_its_hooks_run_once(tmp_path):
    """With the manual's examples, whose rule here takes the firm with two buyers."""
    page = (ROOT / "docs/your-dbt.md").read_text(encoding="utf-8").replace("> 1000", "> 1")
    files = dict(re.findall(r"(?ms)`(models/[\w.]+)`:\n\n```\w+\n(.*?)^```$", page)) | {"dbt_project.yml": OWN_PROJECT}
    files["models/power.sql"] = "select {{ var('power') }} as power, count(*) as links from {{ ref('firm_links') }}"
    study = write_files(make_study(tmp_path, EXTRACTS), files)
    before = StudyProject(study).file.read_text()
    build(study)
    assert query(study, "from power") == [(3, 1)]
    assert query(study, "from grant_rates") == [("B", 2011, 0.2)]
    assert query(study, "from calls_log order by 1") == [("end of 1",), ("start",)]
    assert StudyProject(study).file.read_text() == before
    assert "\nmine:\n" in (study.root / "profiles.yml").read_text()


def test_hooks_run_in_a_project_whose_only_model_is_ephemeral(tmp_path):
    files = {"dbt_project.yml": OWN_PROJECT, "models/step.sql": "{{ config(materialized='ephemeral') }} select 1"}
    build(study := write_files(make_study(tmp_path, EXTRACTS), files))
    assert query(study, "from calls_log order by 1") == [("end of 4",), ("start",)] and own_warnings(study) == []


@pytest.mark.parametrize("name", ["format_1", "format_2"])
def test_in_an_earlier_warehouse_only_what_was_added_counts_as_made_by_hand(name, tmp_path):
    study = unpack(name, tmp_path)
    assert made_by_hand(study, {}) == []
    with connect(study.warehouse) as warehouse:
        warehouse.execute("create view mine as from firm_links")
    assert made_by_hand(study, {}) == ["the view `mine`"]


def test_a_copy_of_a_study_loads_its_own_seeds(study, tmp_path):
    write_files(study, {"seeds/names.csv": "firm_id,name\nA,First\n", "target/partial_parse.msgpack": "elsewhere"})
    build(study)
    assert not (study.root / "target/partial_parse.msgpack").exists()
    copy = Study(shutil.copytree(study.root, tmp_path / "it's a copy"))
    write_files(study, {"seeds/names.csv": "firm_id,name\nA,Second\n"})
    build(write_files(copy, {"models/later.sql": "select name from {{ ref('names') }}"}))
    assert query(copy, "from later") == [("First",)]


def test_every_failure_of_theirs_names_its_file_and_keeps_the_warehouse(study):
    broken = {
        "models/typo.sql": "select valeu from {{ ref('firm_links') }}",
        "models/signed.sql": "{{ config(materialized='table', contract={'enforced': true}) }} select 'a' as n",
        "models/doubled.sql": "select 2 * value as twice from {{ ref('firm_links') }}",
        "models/more.yml": """
            models: [{name: signed, columns: [{name: n, data_type: integer}]}]
            unit_tests:
              - name: doubling_triples
                model: doubled
                given: [{input: "ref('firm_links')", rows: [{value: 1}]}]
                expect: {rows: [{twice: 3}]}
            """,
        "models/crash.py": "def model(dbt, session):\n    return 1 / 0\n",
        "tests/no_sales.sql": "select * from {{ ref('sales') }}",
    }
    before = write_files(study, broken).warehouse.read_bytes()
    with pytest.raises(TradewakeError) as failure:
        build(study)
    said = str(failure.value)
    assert study.warehouse.read_bytes() == before
    for text in (*(f"{name}: " for name in broken if name != "models/doubled.sql"), "valeu", "contract", "3 results"):
        assert text in said, said
    assert "fault in tradewake" not in said and "Traceback" not in said and "line 2, in model" in said


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({"models/Firm_Links.sql": "select 1"}, "models/Firm_Links.sql: tradewake has a model named `firm_links`"),
        ({"seeds/countries.csv": "a\n1\n"}, "seeds/countries.csv: tradewake has a model named `countries`"),
        ({"models/grants.sql": "select 1"}, "models/grants.sql: extracts/tables/ has a table named `grants`"),
        ({"models/a.sql": "{{ config(alias='firm_panel') }} select 1"}, r"(?s)firm_panel.*models/a.sql"),
        ({"models/a.sql": "from {{ ref('firm_link') }}"}, r"(?s)models/a.sql.*Did you mean `firm_links`"),
        ({"models/a.sql": "from {{ ref('grants') }}"}, r"(?s)models/a.sql.*source\('tables', 'grants'\)"),
        ({"models/a.sql": "from {{ ref('b') }}", "models/b.sql": "from {{ ref('a') }}"}, "sql reads models/.*`ref`"),
        ({"models/excluded_firms.sql": "{{ config(materialized='ephemeral') }} select 1"}, "cannot be ephemeral"),
        ({"dbt_project.yml": PROJECT + "models: {tradewake: {+materialized: table}}"}, "configures `tradewake`"),
        ({"dbt_project.yml": "name: [study"}, "dbt_project.yml is not valid YAML"),
    ],
)
def test_a_mistake_is_refused_before_any_model_runs(study, files, message):
    steps = []
    with pytest.raises(TradewakeError, match=message):
        build(write_files(study, files), steps.append)
    assert not [step for step in steps if step.startswith("Building")]


def test_a_study_without_models_starts_no_dbt_and_loses_nothing_made_by_hand(tmp_path, monkeypatch):
    monkeypatch.setattr("tradewake.warehouse.stages.ParsedProject", None)
    study, said = write_files(make_study(tmp_path, EXTRACTS), {"profiles.yml": "mine", "models/a.SQL": "select 1"}), []
    build(study, warn=said.extend)
    assert not build(study, warn=said.extend) and said == []
    assert (study.root / "profiles.yml").read_text() == "mine"
    assert own_warnings(study) == [
        "models/a.SQL: dbt passes it over, because its ending is not in lower case. Rename it."
    ]

    with connect(study.warehouse) as warehouse:
        warehouse.execute("""
            create view big as from firm_links where value > 15; create macro twice(x) as 2 * x;
            create schema notes; create table notes.calls as select 'rang A' as note;
            update raw.firm_to_firm set value = 0""")
    write_files(study, {"dbt_packages/tradewake/models/marts/core/firm_links.sql": "my idea"})
    build(study, warn=said.extend)
    edited, by_hand = said
    assert "dbt_packages/tradewake was edited" in edited
    assert [path.read_text() for path in study.root.glob("replaced/*/tradewake/**/firm_links.sql")] == ["my idea"]
    named = "the view `big`, the macro `twice`, the table `notes.calls`, a change to `raw.firm_to_firm`."
    assert named in by_hand and "models/NAME.sql" in by_hand
    (kept,) = study.root.glob("replaced/*/warehouse.duckdb")
    assert str(kept) in by_hand and query(Study(kept.parent), "from notes.calls") == [("rang A",)]
    assert query(study, "select count(*) from duckdb_views() where view_name = 'big'") == [(0,)]
