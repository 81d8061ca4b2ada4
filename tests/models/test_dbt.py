"""dbt works bare in the root, and every data test fails on rows broken on purpose."""

import json
import os
import re
import runpy
import shutil
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import duckdb
import pytest

from tests.models.project import exposures, marts, models
from tests.models.rows import differing_marts
from tests.released.archives import unpack
from tests.support import ROOT, query
from tradewake.core.paths import Study
from tradewake.core.sql import connect, scalar
from tradewake.warehouse.connection import open_warehouse

pytestmark = pytest.mark.slow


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
def project(kind, unbuilt):
    """A study on which `dbt build` has run, and the data tests as dbt compiled them."""
    folder = unbuilt[0]  # where dbt has parsed the project already
    shutil.copytree(kind.root, folder, dirs_exist_ok=True)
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


def test_dbt_asks_for_a_build_of_an_earlier_format(unbuilt, tmp_path):
    """In the same folder as the other tests, because dbt parses the project anew for each study."""
    folder = unbuilt[0]
    aside = Study(folder).warehouse.rename(tmp_path / "aside")
    unpack("format_2", tmp_path / "earlier").warehouse.rename(Study(folder).warehouse)
    done = dbt(folder, folder / "target", "test", "--select", "firm_links_grain")
    aside.replace(Study(folder).warehouse)
    assert done.returncode != 0
    assert "is from an earlier release" in done.stdout and "Run `make build` first" in done.stdout


def test_dbt_selects_a_topics_marts(unbuilt):
    listing = ("--quiet", "ls", "--select", "marts.network", "--resource-type", "model", "--output", "name")
    done = dbt(unbuilt[0], unbuilt[0] / "target", *listing)
    beside = {name for name, model in models().items() if (model.layer, model.topic) == ("marts", "network")}
    assert set(done.stdout.split()) == beside > {"firm_shocks"}


def test_dbt_finds_the_parents_that_the_tests_of_structure_read(project):
    manifest = project[2]

    def parents(kind):
        nodes = (node for key, node in (manifest["nodes"] | manifest["exposures"]).items() if key.startswith(kind))
        return {node["name"]: {ref["name"] for ref in node["refs"]} for node in nodes}

    assert parents("model.") == {name: model.parents for name, model in models().items()}
    assert parents("exposure.") == exposures()


def test_main_holds_the_marts_alone_as_views_with_every_column_described(project):
    study, in_main = Study(project[0]), "schema_name = 'main' and not internal"
    described = query(study, f"select view_name from duckdb_views() where {in_main} and comment != ''")
    assert {name for (name,) in described} == set(marts())
    assert query(study, f"select table_name from duckdb_tables() where {in_main}") == []
    bare = f"select table_name, column_name from duckdb_columns() where {in_main} and coalesce(comment, '') = ''"
    assert query(study, bare) == []


def test_dbt_itself_and_a_build_give_the_same_marts(project, kind):
    with open_warehouse(Study(project[0])) as theirs, open_warehouse(kind) as ours:
        assert differing_marts(ours, theirs, marts()) == {}


def test_one_changed_cell_would_be_seen(kind):
    with open_warehouse(kind) as ours, connect() as other:
        rows = ours.sql("from firm_shocks order by import_direct desc").pl()
        other.register("firm_shocks", rows.reverse())
        assert differing_marts(ours, other, ["firm_shocks"]) == {}
        other.register("firm_shocks", rows.with_columns(rows["import_direct"].scatter(0, rows[0, 2] * 1.000001)))
        assert list(differing_marts(ours, other, ["firm_shocks"])) == ["firm_shocks"]


BREAKAGES = {
    test: statements
    for path in (ROOT / "tests/models/breakages").glob("*.py")
    for test, statements in runpy.run_path(str(path))["BREAKAGES"].items()
}


def breakages(test, manifest):
    """Generic tests say enough about themselves to be broken without a list."""
    if test["name"] in BREAKAGES:
        return BREAKAGES[test["name"]]
    if "test_metadata" not in test:
        return []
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
    }.get(test["test_metadata"]["name"], [])


@contextmanager
def broken(warehouse, breakage):
    """The number of rows that it changed. A view that it writes to is first made a table. All is undone at the end."""
    table = re.match(r"(?:update|insert into|delete from) (\S+)", breakage)[1]
    views = set(scalar(warehouse, "select list(schema_name || '.' || view_name) from duckdb_views()"))
    warehouse.execute("begin")
    try:
        if views & {table, f"main.{table}"}:
            warehouse.execute(f"create temp table held as from {table}; drop view {table}")
            warehouse.execute(f"create table {table} as from held")
        yield scalar(warehouse, breakage)
    finally:
        warehouse.execute("rollback")


def faults_of(test, statements, warehouse):
    if warehouse.execute(test["compiled_code"]).fetchall():
        yield "It fails on sound rows."
    if not statements:
        yield "No statement in tests/models/breakages/ breaks it."
    for breakage in statements:
        try:
            with broken(warehouse, breakage) as changed:
                found = warehouse.execute(test["compiled_code"]).fetchall()
        except duckdb.Error as error:
            yield f"{breakage}: {error}"
            continue
        if not found and (changed or not test["name"].endswith("_grain")):  # an empty mart has no row to copy
            yield f"It passes after: {breakage}"
        if test["config"]["severity"].lower() == "warn" and not all(len(r) == 1 and r[0].endswith(".") for r in found):
            yield f"It gives no sentence after: {breakage}"


def test_every_data_test_fails_on_broken_rows(project):
    folder, tests, manifest = project
    assert set(BREAKAGES) <= set(tests)
    with connect(folder / "warehouse.duckdb") as warehouse:
        faults = [
            f"{name}: {fault}"
            for name, test in tests.items()
            for fault in faults_of(test, breakages(test, manifest), warehouse)
        ]
    assert not faults, "\n".join(faults)
