"""dbt works bare in the root, and every data test fails on rows broken on purpose."""

import json
import os
import re
import runpy
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support import ROOT, manual, query
from tradewake.core.paths import Study
from tradewake.core.sql import connect, scalar
from tradewake.warehouse.connection import open_warehouse


def dbt(study, scratch, *arguments):
    environment = {"TRADEWAKE_STUDY": str(study), "DBT_TARGET_PATH": str(scratch), "DBT_LOG_PATH": str(scratch)}
    program = Path(sys.executable).with_name("dbt")
    return subprocess.run([program, *arguments], cwd=ROOT, env=os.environ | environment, capture_output=True, text=True)


@pytest.fixture(scope="module")
def unbuilt(tmp_path_factory):
    """A folder without a warehouse, and what `dbt test` said there."""
    folder = tmp_path_factory.mktemp("dbt") / "my study"
    folder.mkdir()
    return folder, dbt(folder, folder / "target", "test")


@pytest.fixture(scope="module")
def project(simulated, unbuilt):
    """A study on which `dbt build` has run, and the data tests as dbt compiled them."""
    folder = unbuilt[0]  # where dbt has parsed the project already
    shutil.copytree(simulated.root, folder, dirs_exist_ok=True)
    done = dbt(folder, folder / "target", "build")
    assert done.returncode == 0, done.stdout
    assert "WARN=0 ERROR=0 SKIP=0" in done.stdout
    manifest = json.loads((folder / "target/manifest.json").read_text())
    return (
        folder,
        {node["name"]: node for node in manifest["nodes"].values() if node["resource_type"] == "test"},
        manifest,
    )


def test_dbt_says_when_there_is_no_warehouse(unbuilt):
    _, done = unbuilt
    assert done.returncode != 0
    assert "Run `make build` first" in done.stdout


def test_marts_are_views_with_every_column_described(project):
    simulated = Study(project[0])
    marts = sorted(path.stem for path in (ROOT / "models/marts").glob("*/*.sql") if not path.stem.startswith("int_"))
    in_main = "schema_name = 'main' and not internal"
    assert sorted(query(simulated, f"select view_name from duckdb_views() where {in_main} and comment != ''")) == [
        (m,) for m in marts
    ]
    assert (
        query(
            simulated,
            f"select table_name, column_name from duckdb_columns() where {in_main} and coalesce(comment, '') = ''",
        )
        == []
    )


def test_dbt_itself_and_a_build_give_the_same_marts(project, simulated):
    with open_warehouse(Study(project[0])) as theirs, open_warehouse(simulated) as ours:
        for mart in (path.stem for path in (ROOT / "models/marts").glob("*/*.sql") if not path.stem.startswith("int_")):
            assert scalar(theirs, f"select count(*) from {mart}") == scalar(ours, f"select count(*) from {mart}"), mart
    shocks = "from firm_shocks order by firm_id, year limit 500"
    assert query(Study(project[0]), shocks) == [pytest.approx(row) for row in query(simulated, shocks)]


def test_the_manual_lists_every_mart_and_column(simulated):
    marts = manual()
    for mart, columns in query(
        simulated,
        "select table_name, list(column_name) from duckdb_columns() "
        "where schema_name = 'main' and not internal group by 1",
    ):
        rows = re.findall(rf"(?m)^\| `{mart}` .*", marts)
        assert any(all(f"`{column}`" in row for column in columns) for row in rows), mart


BREAKAGES = {
    test: statements
    for path in (ROOT / "tests/models/breakages").glob("*.py")
    for test, statements in runpy.run_path(str(path))["BREAKAGES"].items()
}


def breakages(test, manifest):
    """Generic tests say enough about themselves to be broken without a list."""
    if test["name"] in BREAKAGES:
        return BREAKAGES[test["name"]]
    model = manifest["nodes"][test["attached_node"]]
    table, arguments = f"{model['schema']}.{model['name']}", test["test_metadata"]["kwargs"]
    one = f"rowid = (select min(rowid) from {table} where {arguments.get('condition', 'true')})"
    value = arguments.get("value", "value")
    other_links = [
        f"insert into {table} from {table} limit 1",
        f"update {table} set year = null where {one}",
        f"delete from {table} where {one}",
        f"delete from {table}",
    ]
    return {
        "grain": [f"insert into {table} from {table} limit 1", f"insert into {table} default values"],
        "has_each_link": other_links,
        "has_each_partner": [*other_links, f"update {table} set partner_id = firm_id where {one}"],
        "sums_to_one": [f"update {table} set weight = weight * 0.999 where {one}"],
        "closes_the_ledger": [f"delete from {table} where {one}", f"update {table} set {value} = {value} * 1.0001"],
    }[test["test_metadata"]["name"]]


def test_every_data_test_fails_on_broken_rows(project):
    folder, tests, manifest = project
    assert set(BREAKAGES) <= set(tests)
    with connect(folder / "warehouse.duckdb") as warehouse:
        views = {
            name
            for (name,) in warehouse.execute("select schema_name || '.' || view_name from duckdb_views()").fetchall()
        }
        for name, test in tests.items():
            assert warehouse.execute(test["compiled_code"]).fetchall() == [], name
            for breakage in breakages(test, manifest):
                table = re.match(r"(?:update|insert into|delete from) (\S+)", breakage)[1]
                warehouse.execute("begin")
                if table in views or f"main.{table}" in views:
                    warehouse.execute(
                        f"create temp table held as from {table}; drop view {table}; create table {table} as from held"
                    )
                changed = warehouse.execute(breakage).fetchall()[0][0]
                found = warehouse.execute(test["compiled_code"]).fetchall()
                warehouse.execute("rollback")
                assert found or (not changed and name.endswith("_grain")), (
                    name,
                    breakage,
                )  # an empty mart has no row to copy
                if test["config"]["severity"].lower() == "warn":
                    assert all(len(row) == 1 and row[0].endswith(".") for row in found), name
