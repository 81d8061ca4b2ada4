"""The models are laid out as docs/adding-models.md says. These tests read files, and build nothing."""

import json
import re

import pytest

from tests.models.project import LEDGER_LIST, TOPICS, ancestors, ledgers, listed_in_the_ledger, marts, models
from tests.support import ROOT
from tradewake.ingest.sources import RAW_TABLES
from tradewake.settings import Settings
from tradewake.warehouse.feeds import FEEDS
from tradewake.warehouse.portable_marts import STAND_INS

MODELS = models()
STAGING = [model for model in MODELS.values() if model.layer == "staging"]
STORED = [model for model in MODELS.values() if model.layer == "marts" and not model.is_mart]
DATA_TESTS = {path.stem: path.read_text() for path in (ROOT / "dbt_project/tests").rglob("*.sql")}
SQL = {name: model.code for name, model in MODELS.items()} | DATA_TESTS


def without_comments(code):
    return re.sub(r"(?s)--[^\n]*|\{#.*?#\}", "", code)


def test_every_model_lies_in_a_folder_of_its_layer_and_topic():
    def is_in_place(model):
        if model.name.startswith("stg_"):
            return model.path.parent.parts == ("staging",)
        layers = ("intermediate", "marts") if model.name.startswith("int_") else ("marts",)
        return model.path.parent.parts in [(layer, topic) for layer in layers for topic in TOPICS]

    assert [str(model.path) for model in MODELS.values() if not is_in_place(model)] == []
    assert {MODELS[name].topic for name in marts()} == set(TOPICS)


def test_macros_data_tests_and_breakages_have_the_same_topics():
    of_dbt_itself = {"dialects", "materializations", "relations", "shock_equations"}
    assert {path.stem for path in (ROOT / "dbt_project/macros").iterdir()} - of_dbt_itself <= set(TOPICS)
    for kind in ("identities", "warnings"):
        assert {path.name for path in (ROOT / "dbt_project/tests" / kind).iterdir()} <= set(TOPICS)
    assert {path.stem for path in (ROOT / "tests/models/breakages").glob("*.py")} <= set(TOPICS)


def test_every_model_is_described_in_the_yaml_beside_it():
    descriptions = {name: model.properties.get("description", "").strip() for name, model in MODELS.items()}
    assert [name for name, text in descriptions.items() if len(text.split()) < 5 or not text.endswith(".")] == []
    assert len(set(descriptions.values())) == len(MODELS)


def test_every_model_states_its_grain():
    def has_grain_test(model):
        return model.is_mart and any("grain" in test for test in model.properties.get("data_tests", []))

    assert [name for name, model in MODELS.items() if not ("grain" in model.meta or has_grain_test(model))] == []


def test_each_raw_table_is_declared_beside_the_one_staging_model_that_reads_it():
    assert {model.name for model in STAGING} == {
        f"stg_{name}" for name in (*RAW_TABLES, *(feed.name for feed in FEEDS), "files", "rejects", "settings")
    }
    for model in STAGING:
        ((table,),) = (source["tables"] for source in model.file["sources"])
        assert (f"stg_{table['name']}", bool(table["description"])) == (model.name, True)
        assert re.findall(r"source\('raw', '(\w+)'\)", model.code) == [table["name"]]
        assert model.parents & MODELS.keys() <= {"stg_excluded_firms"}, model.name


def test_only_staging_reads_the_raw_tables():
    """The ledger counts them afresh, and firms are numbered from the id columns as they are stored."""
    readers = {name for name, model in MODELS.items() if re.search(r"source\(.raw", model.code)}
    assert readers - {model.name for model in STAGING} == {LEDGER_LIST, "int_firm_numbers"}


def test_an_intermediate_model_reads_nothing_in_marts_but_core():
    backwards = [
        (name, parent)
        for name, model in MODELS.items()
        if model.layer == "intermediate"
        for parent in model.parents & MODELS.keys()
        if MODELS[parent].layer == "marts" and MODELS[parent].topic != "core"
    ]
    assert backwards == []


def test_core_rests_on_no_other_topic():
    core = [name for name, model in MODELS.items() if model.topic == "core"]
    assert {MODELS[parent].topic for name in core for parent in ancestors(name)} == {"core", "staging"}


def test_a_table_among_the_marts_is_named_by_a_mart_beside_it_that_reads_it():
    for table in STORED:
        assert "config(materialized='table', schema='intermediate'" in table.code, table.name
        readers = [MODELS[name] for name in marts() if table.name in MODELS[name].parents]
        assert any(mart.topic == table.topic and table.name in mart.header for mart in readers), table.name


def is_pass_through(code):
    """It only lists one model's columns, at most with firms' ids for their numbers."""
    query = re.sub(r"inner join \{\{ ref\('int_firm_numbers'\) \}\}.*", "", without_comments(code))
    return bool(re.fullmatch(r"\s*select[\w\s,.*]+from \{\{ ref\('\w+'\) \}\}( as \w+)?\s*", query))


@pytest.mark.parametrize(
    ("code", "expected"),
    [
        ("-- A sum (of sorts).\nselect * from {{ ref('a') }}", True),
        (
            "select n.firm_id as id\nfrom {{ ref('a') }} as a\ninner join {{ ref('int_firm_numbers') }} as n on a.x",
            True,
        ),
        ("select a / b as share from {{ ref('a') }}", False),
        ("select a from {{ ref('a') }}\nwhere dropped_by is null", False),
    ],
)
def test_a_pass_through_is_seen(code, expected):
    assert is_pass_through(code) == expected


def test_a_mart_passes_through_only_a_table_beside_it():
    passing = [MODELS[name] for name in marts() if is_pass_through(MODELS[name].code)]
    assert "firm_trade" in [mart.name for mart in passing]
    for mart in passing:
        (table,) = mart.parents - {"int_firm_numbers"}
        assert MODELS[table].path.parent == mart.path.parent and table in mart.header, mart.name


def test_the_equations_of_a_firms_shocks_are_one_step_from_their_mart():
    (table,) = MODELS["firm_shocks"].parents
    assert "import_upstream(i, t)" in MODELS[table].header
    assert not ancestors("firm_shocks") & {"link_dynamics", "int_lasting_links", "int_market_dynamics"}


def test_all_shocks_share_their_equations_and_ours_do_not_wait_for_the_studys():
    users = {name for name, model in MODELS.items() if "{{ shock_equations(" in model.code}
    assert users == {"int_firm_shocks", "int_long_shocks", "int_study_shocks"}
    after = {name for name in marts() if ancestors(name) & {"stg_shocks", "stg_shock_values"}}
    assert "study_shocks" in after and all(name.startswith("study_") for name in after)


def test_settings_come_from_staging_unless_a_mart_works_their_default_out():
    assert [name for name, code in SQL.items() if re.search(r"source\(.raw., .settings", code)] == ["stg_settings"]
    worked_out = set(re.findall(r"'(\w+)'", re.search(r"(?s)worked_out = \[.*?\]", SQL["stg_settings"])[0]))
    for name, code in SQL.items():
        if "tags='portable'" not in code:  # an earlier warehouse has no stg_settings
            pattern = r"(?:select ([\w, ]+) from )?\{\{ ref\('(?:study|network|venting)_settings'\)"
            assert {column for found in re.findall(pattern, code) for column in found.split(", ")} <= worked_out, name


def test_a_macro_is_an_expression():
    """Outside brackets, it has no clause of a query and no list of columns."""
    bodies = {
        name: body
        for path in (ROOT / "dbt_project/macros").glob("*.sql")
        if path.stem not in ("materializations", "relations", "shock_equations")
        for name, body in re.findall(r"(?s)\{% macro (\w+).*?%\}(.*?)\{%-? endmacro", path.read_text())
    }
    assert len(bodies) > 15
    for name, body in bodies.items():
        outside = re.sub(r"(?s)\{[{%#].*?[}%#]\}", "", body)
        while (flatter := re.sub(r"\([^()]*\)", "", outside)) != outside:
            outside = flatter
        assert not re.search(r"\b(select|from|join|where|union|as)\b|,", outside), name


def test_a_portable_mart_reads_only_what_an_earlier_warehouse_has_or_is_given():
    released = json.loads((ROOT / "tests/released/surface.json").read_text())["marts"]
    portable = [model for model in MODELS.values() if "tags='portable'" in model.code]
    supplied = {*released, *STAND_INS, *(model.name for model in portable)}
    assert portable and [model.name for model in portable if not model.parents <= supplied] == []


def test_every_raw_table_has_its_rules_and_its_line_in_the_ledger():
    assert set(ledgers()) == {*RAW_TABLES, "spillover_sample"}
    assert listed_in_the_ledger() == set(ledgers()), f"Each source needs one line in {LEDGER_LIST}.sql."
    code = "".join(model.code for model in MODELS.values())
    for source, ledger in ledgers().items():
        for rule in (*ledger.get("first_rules", []), *ledger["rules"]):
            assert rule["kind"] in ("dropped", "merged", "adjusted") and rule["description"], (source, rule)
            assert re.search(f"""['"]{re.escape(rule["rule"])}['"]""", code), f"No model applies {rule['rule']!r}."


def test_messages_name_the_present_sections_of_the_settings():
    named = {section for code in DATA_TESTS.values() for section in re.findall(r"under \[(\w+)\]", code)}
    assert named and named <= set(Settings.model_fields)
