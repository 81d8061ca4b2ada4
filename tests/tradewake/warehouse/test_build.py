"""Whatever happens to a build, the last warehouse stays whole and the next build works."""

import os
import resource
import shutil
import subprocess
import sys
import time
from dataclasses import replace

import pytest

from tests.support import built, command, query, run
from tradewake.core.errors import TradewakeError
from tradewake.core.paths import Study
from tradewake.core.sql import connect
from tradewake.ingest.load import Loader
from tradewake.warehouse import build as building
from tradewake.warehouse.build import build
from tradewake.warehouse.connection import FORMAT_VERSION
from tradewake.warehouse.plan import compiled_plan

pytestmark = pytest.mark.slow

TOP = "year,seller_id,buyer_id,value\n"
TOTAL = "select sum(value) from firm_links"


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    return built(
        tmp_path_factory.mktemp("links"),
        {"firm_to_firm/a.csv": TOP + "2010,A,B,1\n", "firm_to_firm/b.csv": TOP + "2010,A,C,2\n"},
    )


@pytest.fixture
def study(original, tmp_path):
    return Study(shutil.copytree(original.root, tmp_path / "it's #1 [é]"))


def add(study, text=TOP + "2010,A,D,4\n"):
    (study.extracts / "firm_to_firm/c.csv").write_text(text)


def start_build(study, until):
    process = subprocess.Popen(command("build", study.root), stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    while not until():
        assert process.poll() is None, process.stdout.read()
        time.sleep(0.005)
    return process


def holding(study, read_only):
    """An analyst's session in another process, which answers a query for each line that it is sent."""
    script = "import duckdb, sys; c = duckdb.connect(sys.argv[1], read_only=bool(sys.argv[2])); print(flush=True)\n"
    script += "for line in sys.stdin: print(c.execute(line).fetchall(), flush=True)"
    process = subprocess.Popen(
        [sys.executable, "-c", script, study.warehouse, "1" * read_only],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
    )
    process.stdout.readline()
    return process


def test_absent_sources_leave_their_marts_empty(original):
    assert query(original, "select (select count(*) from firm_shocks), (select count(*) from network_weights)") == [
        (0, 4)
    ]
    assert query(original, "select format_version from meta.warehouse") == [(FORMAT_VERSION,)]


def test_only_new_files_are_parsed_and_removed_ones_leave(study, monkeypatch):
    parsed, parse = [], Loader._parse
    monkeypatch.setattr(
        Loader, "_parse", lambda self, file, blank: (parsed.append(file.name), parse(self, file, blank))
    )
    assert not build(study)
    add(study)
    (study.extracts / "firm_to_firm/a.csv").rename(study.root / "a.csv")
    shutil.copy(study.extracts / "firm_to_firm/c.csv", study.extracts / "firm_to_firm/d.csv")
    assert build(study)
    assert parsed == ["firm_to_firm/c.csv", "firm_to_firm/d.csv"]
    assert query(study, TOTAL) == [(6,)]
    assert query(study, "select rule from sample_ledger where rows_in > rows_out") == [("copy of another file",)]
    assert "counts once" in query(study, "select warning from meta.warnings")[0][0]


def test_a_warehouse_that_was_edited_or_damaged_is_built_anew(study):
    with connect(study.warehouse) as warehouse:
        warehouse.execute("delete from raw.firm_to_firm where buyer_id = 'B'; drop view firm_links")
    assert build(study)
    assert query(study, TOTAL) == [(3,)]
    study.warehouse.write_bytes(study.warehouse.read_bytes()[:20_000])
    assert build(study)
    assert query(study, TOTAL) == [(3,)]


def test_a_raw_value_edited_by_hand_does_not_outlive_a_build(study):
    with connect(study.warehouse) as warehouse:
        warehouse.execute("update raw.firm_to_firm set value = 100")
    assert build(study)
    assert query(study, TOTAL) == [(3,)]


def test_bad_input_keeps_the_last_warehouse(study):
    before = study.warehouse.read_bytes()
    add(study, TOP + "2010,A,D,lots\n")
    done = run("build", study.root)
    assert done.returncode == 1
    assert "firm_to_firm/c.csv, line 2" in done.stderr
    assert "Traceback" not in done.stderr
    assert study.warehouse.read_bytes() == before


def test_dbt_itself_builds_what_cannot_be_compiled_once(study, monkeypatch):
    monkeypatch.setattr("tradewake.warehouse.transform.compiled_plan", lambda *_: replace(compiled_plan(), steps=[]))
    add(study, "year,seller_id,buyer_id,value,credit_notes\n2010,A,D,3,-1\n")
    build(study)
    assert query(study, TOTAL) == [(7,)]
    assert query(study, "select count(*) from meta.warnings where warning like '%negative credit notes%'") == [(1,)]


def test_a_broken_identity_keeps_the_last_warehouse(study, monkeypatch):
    def lose_a_row(project, *others, transform=building.transform):
        with connect(project.study.draft.warehouse) as draft:
            draft.execute("delete from raw.firm_to_firm where buyer_id = 'B'")
        return transform(project, *others)

    monkeypatch.setattr(building, "transform", lose_a_row)
    add(study)
    with pytest.raises(TradewakeError, match="raw_rows_match_their_files"):
        build(study)
    assert query(study, TOTAL) == [(3,)]


@pytest.mark.parametrize("room", [100_000, 1_500_000])
def test_a_full_disk_keeps_the_last_warehouse(study, room):
    add(study)
    done = run(
        "build",
        study.root,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (room, room)),
        env=os.environ | {"PYTHONDONTWRITEBYTECODE": "1"},  # the limit would leave Python's own cache cut off
    )
    assert done.returncode == 1
    assert "disk" in done.stderr or "space" in done.stderr
    assert "Traceback" not in done.stderr
    assert query(study, TOTAL) == [(3,)]


def test_builds_killed_part_way_keep_the_last_warehouse(study):
    add(study)
    draft, log = Study(study.work / "building"), study.work / "build.log"
    stages = [
        draft.warehouse.exists,
        log.exists,
        lambda: log.exists() and "Testing" in log.read_text(errors="replace"),
    ]
    for reached in stages:
        log.unlink(missing_ok=True)
        process = start_build(study, reached)
        process.kill()
        process.communicate()
        assert query(study, TOTAL) == [(3,)]
    assert build(study)
    assert query(study, TOTAL) == [(7,)]
    assert not draft.root.exists()


def test_a_second_build_is_turned_away_and_a_reader_blocks_none(study):
    add(study)
    analyst = holding(study, read_only=True)
    first = start_build(study, Study(study.work / "building").warehouse.exists)
    with pytest.raises(TradewakeError, match="Another build"):
        build(study)
    first.kill()
    first.communicate()
    assert build(study)
    assert analyst.communicate(TOTAL + "\n")[0] == "[(3.0,)]\n"
    assert query(study, TOTAL) == [(7,)]


def test_a_writer_is_named_and_its_leftover_log_does_no_harm(study):
    add(study)
    writer = holding(study, read_only=False)
    writer.stdin.write("delete from intermediate.int_link_reports\n")
    writer.stdin.flush()
    writer.stdout.readline()
    with pytest.raises(TradewakeError, match="open for writing"):
        build(study)
    writer.kill()
    writer.communicate()
    assert study.warehouse.with_suffix(".duckdb.wal").exists()
    assert build(study)
    assert query(study, TOTAL) == [(7,)]


def test_a_later_format_is_left_alone(study):
    with connect(study.warehouse) as warehouse:
        warehouse.execute("update meta.warehouse set format_version = format_version + 1")
    for action in (build, lambda study: query(study, TOTAL)):
        with pytest.raises(TradewakeError, match="later release"):
            action(study)


def test_a_renamed_copy_opens_alone_in_this_duckdb_and_an_old_one(simulated, tmp_path):
    copy = shutil.copy(simulated.warehouse, tmp_path / "renamed.duckdb")
    subprocess.run(
        [sys.executable, "-m", "pip", "install", "-q", "--no-deps", "--target", tmp_path, "duckdb==1.2.2"], check=True
    )
    script = """import duckdb, sys
c = duckdb.connect(sys.argv[1], read_only=True)
print(duckdb.__version__)
views = "select schema_name || '.' || view_name from duckdb_views() where not internal order by 1"
for (view,) in c.execute(views).fetchall():
    print(view, len(c.execute(f"from {view}").fetchall()))"""
    version, *old = subprocess.check_output([sys.executable, "-c", script, copy], cwd=tmp_path, text=True).splitlines()
    assert version == "1.2.2"
    with connect(copy, read_only=True) as new:
        views = new.execute("select schema_name || '.' || view_name from duckdb_views() where not internal order by 1")
        assert old == [f"{view} {new.sql(f'from {view}').to_arrow_table().num_rows}" for (view,) in views.fetchall()]
    assert int(dict(line.split() for line in old)["main.firm_shocks"]) > 1000
