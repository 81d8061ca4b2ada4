"""Spark gives what DuckDB gives, and leaves nothing behind. One build serves most tests, for it takes minutes."""

import os
import shutil
import socket
import struct
from contextlib import closing
from importlib.util import find_spec
from pathlib import Path
from types import SimpleNamespace
from unittest import mock

import pytest

from tests.models.project import marts
from tests.models.rows import difference, differing_marts
from tests.support import built, make_study, query, write_files
from tradewake.core.errors import TradewakeError
from tradewake.core.paths import Study
from tradewake.core.sql import connect
from tradewake.settings import read_settings
from tradewake.simulator.study import simulate
from tradewake.warehouse.build import build
from tradewake.warehouse.connection import build_warnings, open_warehouse
from tradewake.warehouse.parsed_project import ParsedProject
from tradewake.warehouse.plan import compiled_plan
from tradewake.warehouse.spark import engine
from tradewake.warehouse.spark.recursive_cte import split

# CI must never skip them.
needs_spark = pytest.mark.skipif(
    not (find_spec("pyspark") or os.environ.get("TRADEWAKE_TEST_SPARK")), reason="the extra `spark` is not installed"
)
LINKS = {"firm_to_firm/links.csv": "year,seller_id,buyer_id,value\n2006,a,b,5\n"}
# What the simulator does not write, and rows on which the engines' habits differ: nulls in a sort, zeros in ids.
ODDITIES = {
    "firm_to_firm/odd.csv": "year,seller_id,buyer_id,value,credit_notes\n2002,0100001,O'Brien\\n,5,-1\n2003,,é,1,0\n",
    "firm_variables/odd.csv": "firm_id,year,variable,value\n00100001,2003,age,3\n",
    "firm_variables/listed.csv": "firm_id,year,market_equity,debt,book_equity\n100001,2003,5,2,4\n100002,2003,5,,0\n",
    "regions/odd.csv": "region,year,population,vehicles\n01000,2003,,7\n01000,2003,6000,9\n",
    "sampling_weights/weights.csv": "firm_id,year,weight\n100001,2003,2\n100001,2003,3\n100002,2003,0\n",
    "macro/stops.csv": "country,start_year,end_year\nCHL,2009,2008\nCHL,2008,2009\n",
    "customs/odd.csv": "year,firm_id,flow,product,country,value\n2002,100001,import,12,PER,40\n",
    "comtrade/peers.csv": "year,reporter,partner,flow,product,value,quantity\n"
    "2002,CHL,USA,export,080810,8,2\n2002,NZL,USA,export,080810,9,4\n2002,NZL,WLD,export,080810,12,\n",
    "wiod/accounts.csv": "country,code,year,GO,CAP,EMPE\nDEU,C20,2004,90,20,3\nDEU,C21,2004,70,25,2\n",
}
SHOCKS = """
[[shock]]
name = "prices"
table = "market_shocks"
value = "shock"
change = "none"
flow = "import"
winsorize = 0.1

[[shock]]
name = "hiring"
table = "firm_panel"
value = "employment"
change = "log"
weight_lag = 1
"""
OWN = {
    "extracts/tables/grants.csv": "firm_id,year,amount\n100001,2003,2.5\n100002,2003,4.5\n",
    "seeds/excluded_links.csv": "seller_id,buyer_id,reason\nx,y,none\n",
    "models/excluded_firms.sql": "select max(firm_id) as firm_id, 'last' as reason from {{ ref('firm_trade') }}",
    "models/traders.sql": "{{ config(materialized='ephemeral') }} select distinct firm_id from {{ ref('firm_trade') }}",
    "models/granted.sql": """
        {{ config(materialized='table') }}
        select firm_id, amount from {{ ref('traders') }} left join {{ source('tables', 'grants') }} using (firm_id)
        """,
    "models/doubled.py": "def model(dbt, session):\n    return dbt.ref('granted').project('2 * amount as twice')",
    "tests/none_granted.sql": "{{ config(severity='warn') }} select * from {{ ref('granted') }}",
}


def listening(process):
    """The addresses on which a process accepts connections."""
    own = {path.readlink().name for path in Path(f"/proc/{process}/fd").iterdir() if path.exists()}
    found = set()
    for table, family in (("tcp", socket.AF_INET), ("tcp6", socket.AF_INET6)):
        path = Path(f"/proc/{process}/net/{table}")
        for fields in map(str.split, path.read_text().splitlines()[1:] if path.exists() else []):
            if fields[3] == "0A" and f"socket:[{fields[9]}]" in own:
                words = bytes.fromhex(fields[1].split(":")[0])
                address = b"".join(struct.pack("=I", word) for (word,) in struct.iter_unpack(">I", words))
                found.add(socket.inet_ntop(family, address).removeprefix("::ffff:"))
    return found


@pytest.fixture(scope="module")
def both(tmp_path_factory):
    """A study with every source, built by each engine, and what could be seen only while Spark ran."""
    root = tmp_path_factory.mktemp("engines")
    seen = SimpleNamespace(duckdb=Study(root / "duckdb"), spark=Study(root / "año [1], #2 100%"), views=root / "views")
    simulate(seen.duckdb, 50, seed=1)
    for pattern in ("wiod/WIOT200[2356789]*", "wiod/WIOT201*", "comtrade/*_200[78].csv", "comtrade/*_201?.csv"):
        for path in seen.duckdb.extracts.glob(pattern):
            path.unlink()
    settings = seen.duckdb.settings.read_text().replace("peers = [", 'peers = ["NZL", ')
    make_study(seen.duckdb.root, ODDITIES, settings + "\n[machine]\nthreads = 1\n" + SHOCKS)
    build(write_files(seen.duckdb, OWN))
    shutil.copytree(seen.duckdb.root, seen.spark.root)
    seen.statuses, run, carry_out = {}, ParsedProject.run, engine.Spark.carry_out

    def noted(*arguments):
        results = run(*arguments)
        seen.statuses |= {result.node.name: str(result.status) for result in results.values()}
        return results

    def watched(spark, stages):
        with mock.patch.object(ParsedProject, "run", noted):
            warnings = carry_out(spark, stages)
        seen.java = spark.session.sparkContext._gateway.proc
        seen.addresses = listening(seen.java.pid) if Path("/proc/self/net").exists() else None
        shutil.copytree(seen.spark.work / "building" / "spark", seen.views)
        spark.session.sql("insert into main.firm_links select * from main.firm_links limit 1")
        with pytest.raises(TradewakeError) as refusal:
            spark.replay([step for step in spark.plan.steps if step.name == "firm_links_grain"])
        seen.refusal = str(refusal.value)
        return warnings

    with mock.patch.object(engine.Spark, "carry_out", watched):
        assert build(seen.spark, engine="spark")
    return seen


@pytest.mark.slow
@needs_spark
def test_spark_computes_every_mart_as_duckdb_does(both):
    with open_warehouse(both.duckdb) as warehouse:
        frames = {mart: warehouse.sql(f"from {mart}").pl() for mart in marts()}
    with closing(connect()) as reader:
        stored = {mart: reader.sql(f"from '{both.views}/main.db/{mart}/*.parquet'").pl() for mart in marts()}
    assert {mart: text for mart in marts() if (text := difference(frames[mart], stored[mart]))} == {}
    assert {mart for mart, frame in frames.items() if frame.is_empty()} == {"rejected_rows"}


@pytest.mark.slow
@needs_spark
def test_the_warehouse_serves_the_same_marts_after_either_engine(both):
    columns = (
        "select schema_name, table_name, column_name, data_type, comment from duckdb_columns() "
        "where not internal order by schema_name, table_name, column_index"
    )
    assert query(both.spark, columns) == query(both.duckdb, columns)
    with open_warehouse(both.duckdb) as ours, open_warehouse(both.spark) as theirs:
        assert differing_marts(ours, theirs, [*marts(), "excluded_firms", "granted", "doubled"]) == {}
    assert query(both.spark, "select count(*) from excluded_firms semi join firm_trade using (firm_id)") == [(0,)]


@pytest.mark.slow
@needs_spark
def test_every_data_test_runs_on_spark_and_warns_alike(both):
    tests = [step for step in compiled_plan().steps if step.kind in ("warn", "error")]
    with open_warehouse(both.duckdb) as ours, open_warehouse(both.spark) as theirs:
        expected = {test.name: "warn" if ours.execute(test.code).fetchall() else "pass" for test in tests}
        assert {test.name: both.statuses[test.name] for test in tests} == expected
        assert build_warnings(theirs) == build_warnings(ours)
    assert list(expected.values()).count("warn") >= 5


@pytest.mark.slow
@needs_spark
def test_a_data_test_that_fails_on_spark_stops_the_build(both):
    assert "the last warehouse was kept" in both.refusal and "firm_links_grain: Got 1 result" in both.refusal


@pytest.mark.slow
@needs_spark
def test_a_local_session_listens_only_on_loopback(both):
    if both.addresses is None:
        pytest.skip("this system has no /proc")
    assert both.addresses == {"127.0.0.1"}


@pytest.mark.slow
@needs_spark
def test_java_has_ended_and_no_copy_is_left(both):
    assert both.java.poll() is not None
    assert [path for path in both.spark.work.rglob("*") if "parquet" in path.name or "building" in path.parts] == []


@pytest.mark.slow
@needs_spark
def test_a_failure_keeps_the_warehouse_and_empties_the_shared_folder(tmp_path):
    (shared := tmp_path / "shared").mkdir()
    (shared / "theirs.txt").touch()
    study = built(tmp_path / "study", LINKS, '[spark]\nshared_folder = "../shared"\noptions.spark.driver.memory = "1k"')
    before, copies = study.warehouse.read_bytes(), []
    with pytest.raises(TradewakeError, match=r"(?s)Spark did not start.*spark\.log"):
        build(study, lambda step: copies.extend(shared.rglob("*.parquet")), engine="spark")
    assert copies and list(shared.iterdir()) == [shared / "theirs.txt"]
    assert study.warehouse.read_bytes() == before


@pytest.mark.slow
@needs_spark
@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ('master = "spark://127.0.0.1:1"', "a cluster needs `shared_folder`"),
        ('shared_folder = "hdfs://data/tmp"', "no folder that you can write to"),
        ('master = "spark://127.0.0.1:1"\nshared_folder = "."', "Spark would misread"),
    ],
)
def test_a_cluster_needs_a_folder_to_share(tmp_path, settings, message):
    study = make_study(tmp_path / "a study", LINKS, f"[spark]\n{settings}")
    with pytest.raises(TradewakeError, match=message):
        engine.check_ready(study, read_settings(study.settings))


@pytest.mark.slow
@needs_spark
@pytest.mark.parametrize(("version", "message"), [(None, "Spark needs Java"), ("1.8.0_402", "Java 8, too old")])
def test_java_must_be_there_and_recent(tmp_path, monkeypatch, version, message):
    if version:
        (java := tmp_path / "bin" / "java").parent.mkdir()
        java.write_text(f"#!/bin/sh\necho 'openjdk version \"{version}\"' >&2\n")
        java.chmod(0o755)
    monkeypatch.setenv("JAVA_HOME", str(tmp_path))
    with pytest.raises(TradewakeError, match=message):
        build(make_study(tmp_path / "study", LINKS), engine="spark")


def test_a_missing_extra_says_how_to_install_it(tmp_path):
    with mock.patch.dict("sys.modules", pyspark=None), pytest.raises(TradewakeError, match=r"pip install .*\[spark\]"):
        build(make_study(tmp_path, LINKS), engine="spark")


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ('master = "my-cluster"', "line 2: `master` cannot be 'my-cluster'"),
        ('options = { "executor.memory" = "4g" }', "start with `spark.`"),
        ('options = { spark.local.dir = "/tmp" }', "tradewake sets `spark.local.dir` itself"),
    ],
)
def test_a_mistake_in_the_settings_is_explained(tmp_path, setting, message):
    with pytest.raises(TradewakeError, match=message):
        read_settings(make_study(tmp_path, {}, f"[spark]\n{setting}").settings)


def test_a_recursive_query_is_split_outside_its_texts_comments_and_subqueries():
    first, step = "select ')' as a -- it's a union all (\nunion all select 'b' ", " from (r union all r) /* ) */"
    found = split(f"-- with (\nwith recursive r as ({first}union all{step}), s as (from r) from s")
    assert (found.name, found.first, found.step, found.rest) == ("r", first, step, ", s as (from r) from s")
    with pytest.raises(ValueError, match="must start"):
        split("with recursive r as (select 1 union select 2) from r")
