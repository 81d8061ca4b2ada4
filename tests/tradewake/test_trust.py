"""What has changed behind a warehouse or its results is named, and what is still right keeps working."""

import json
import os
import shutil
import subprocess
import sys
import warnings
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path
from threading import Barrier

import duckdb
import numpy as np
import polars as pl
import pytest
from typer.testing import CliRunner

import tradewake
from tests.released.archives import unpack
from tests.support import built, plant, query
from tradewake.analysis import run
from tradewake.analysis.output.publish.paper import write_paper
from tradewake.analysis.output.release.folder import prepare
from tradewake.analysis.output.report import charts
from tradewake.analysis.output.report.page import write_report
from tradewake.analysis.results import trust
from tradewake.analysis.results.store import read_results
from tradewake.analysis.run import estimate
from tradewake.api import StaleResultsWarning, StaleWarehouseWarning
from tradewake.cli import app
from tradewake.core.errors import TradewakeError
from tradewake.core.paths import Study
from tradewake.core.sql import connect
from tradewake.settings import Settings
from tradewake.settings.changes import OF_BUILD, as_given, differences, differing_specifications, restore
from tradewake.settings.registry import SECTIONS
from tradewake.warehouse.build import build
from tradewake.warehouse.connection import reading
from tradewake.warehouse.drift import Drift

pytestmark = pytest.mark.slow

SETTINGS = 'home = "CHL"\n[accounts]\nindustry_digits = 0\n[productivity]\nmethods = ["ols"]\ndraws = 2\n'
BOTH = ["productivity", "network_facts"]
ACCOUNTS = "firms/accounts.csv"


def files():
    rng, rows = np.random.default_rng(0), 60 * 5
    labour, capital, materials, noise = np.exp(rng.normal(0, 0.5, (4, rows)))
    accounts = pl.DataFrame(
        {
            "firm_id": [f"F{i // 5}" for i in range(rows)],
            "year": [2010 + i % 5 for i in range(rows)],
            "industry": "1010",
            "employment": 50 * labour,
            "capital": 100 * capital,
            "materials": 100 * materials,
            "sales": 500 * labour**0.3 * capital**0.2 * materials**0.5 * noise**0.1,
        }
    )
    links = [(year, f"F{i}", f"F{(i + k) % 60}", 5 + k) for year in (2010, 2011) for i in range(60) for k in (1, 2, 3)]
    links = pl.DataFrame(links, ["year", "seller_id", "buyer_id", "value"], orient="row")
    return {ACCOUNTS: accounts.write_csv(), "firm_to_firm/links.csv": links.write_csv()}


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    study = built(tmp_path_factory.mktemp("trust"), files(), SETTINGS)
    estimate(study, BOTH)
    return study


@pytest.fixture
def study(original, tmp_path, monkeypatch):
    for name in ("draw", "coefficients"):  # drawing is slow
        monkeypatch.setattr(charts, name, lambda *given: None)
    return Study(shutil.copytree(original.root, tmp_path / "study"))


def edit(path, old, new):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))


def by_hand(study, sql):
    with connect(study.warehouse) as warehouse:
        warehouse.execute(sql)


def standing(study):
    with reading(study) as warehouse:
        return trust.examine(study, warehouse)


def said(action, study, *arguments):
    """The warnings of `estimate` or `write_report`."""
    action(study, *arguments, warn=(found := []).extend)
    return " ".join(found)


def withheld(release):
    return set(release.checks.filter(pl.col("remark").str.contains("stale"))["analysis"])


def test_a_setting_of_the_build_is_named_with_both_values_by_every_command(study, tmp_path):
    edit(study.settings, "industry_digits = 0", "industry_digits = 2")
    edit(study.settings, '["ols"]', '["gnr"]')
    of_build = "`industry_digits` under [accounts] was 0 and is now 2"
    of_results = '`methods` under [productivity] was ["ols"] and is now ["gnr"]'
    with pytest.raises(TradewakeError) as refusal:
        estimate(study, ["productivity"])
    assert of_build in str(refusal.value)
    with pytest.raises(TradewakeError) as refusal:
        prepare(study)
    assert of_build in str(refusal.value) and of_results in str(refusal.value)
    assert of_build in (words := said(write_report, study)) and of_results in words
    assert "was 0 and is now 2" in study.report.read_text()
    assert "Notes:} Stale" in next(write_paper(study)[0].glob("tables/productivity*.tex")).read_text()
    with pytest.warns(StaleWarehouseWarning, match="was 0 and is now 2"):
        tradewake.open(study.root)
    rows = CliRunner().invoke(app, ["sql", str(study.root), "select 1 as x", "--csv"])
    assert rows.stdout == "x\n1\n" and of_build in rows.stderr
    assert of_build in CliRunner().invoke(app, ["export", str(study.root), "firm_panel", f"{tmp_path}/a.csv"]).stdout

    edit(study.settings, '["gnr"]', '["ols"]')
    build(study)
    assert f"since productivity, network_facts ran: {of_build}" in said(write_report, study)
    assert said(estimate, study, BOTH) == ""


def test_a_setting_of_estimation_withholds_its_own_analysis_and_stays_out_of_the_release(study):
    edit(study.settings, "draws = 2", 'draws = 3\n[[specification]]\nname = "SECRET"\nanalysis = "productivity"')
    release = prepare(study)
    assert withheld(release) == {"productivity"}
    assert "was 2 and is now 3" in release.warnings[-1] and '"SECRET" was not set' in release.warnings[-1]
    assert "SECRET" not in repr(release.front)
    opened = tradewake.open(study.root)
    with pytest.warns(StaleResultsWarning, match="`draws`"):
        opened.estimates("productivity")


def test_what_changes_no_number_raises_no_alarm(study, tmp_path):
    more = '[machine]\nthreads = 1\n[disclosure]\npreset = "acro"\n[spillovers]\nseed = 5\n[links]\noutliers = true\n'
    study.settings.write_text(SETTINGS + more)
    (study.extracts / "firms/README.txt").write_text("From the office.")
    by_hand(study, "create view mine as from firm_panel; create table own as select 1 as x")
    for path in study.results.rglob("*.csv"):
        path.write_bytes(path.read_bytes().replace(b"\n", b"\r\n"))
    copy = Study(shutil.copytree(study.root, tmp_path / "elsewhere", copy_function=shutil.copy))  # with new dates
    for leave_behind in (lambda: None, lambda: shutil.rmtree(copy.work), lambda: shutil.rmtree(copy.extracts)):
        leave_behind()
        assert said(write_report, copy) == ""
    with warnings.catch_warnings(action="error"):
        assert tradewake.open(copy.root).estimates().height
    assert prepare(copy).warnings == prepare(study).warnings and not withheld(prepare(copy))


def test_a_setting_that_is_not_behind_an_analysis_only_warns(study):
    study.settings.write_text(SETTINGS + "[venting]\nauto_km = 5\n")
    assert "`auto_km` under [venting] was 10.0 and is now 5.0" in said(estimate, study, ["productivity"])
    assert not withheld(prepare(study))
    assert [found.setting for found in standing(study).unbuilt_behind(["venting_out"])] == ["venting.auto_km"]


def test_notes_on_defaults_are_true_of_the_warehouse(study):
    study.settings.write_text('home = "CHL"\n[accounts]\ndepreciation = 0.2\nstake_above = 10')
    accounts = standing(study).settings.accounts
    assert accounts.note_on_defaults("industry_digits", "depreciation", "stake_above") == (
        " `depreciation` = 0.1 is a default, not this study's choice."
    )
    study.settings.unlink()
    assert (standing(study).settings.home, standing(study).settings.accounts.industry_digits) == ("CHL", 0)


def test_every_setting_that_needs_no_build_has_its_readers():
    read = {name for names in trust.READS.values() for name in names} | {*trust.CHANGE_NO_NUMBER, "specification"}
    every = {f"{name}.{key}" for name, kind in SECTIONS.items() for key in kind.model_fields}
    every |= Settings.model_fields.keys() - SECTIONS.keys()
    assert {name for name in every - OF_BUILD if not {name, name.partition(".")[0]} & read} == set()


def test_blocks_are_compared_by_what_they_mean():
    def of(**block):
        return Settings(extract=[{"source": "firms", "scale": {"sales": 10}}], specification=[{"name": "a", **block}])

    then = of(like="b", controls=[])
    restored = restore(json.loads(json.dumps(then.record())), as_given(then))
    assert (
        differences(restored, then) == differing_specifications(restored, then, "venting_out", knows_given=True) == []
    )
    (found,) = differing_specifications(restored, of(like="b"), "venting_out", knows_given=True)
    assert str(found) == '`controls` in [[specification]] "a" was [] and is now not set'
    assert differing_specifications(restore(then.record()), then, "venting_out", knows_given=False) == []
    (found,) = differences(then, Settings(extract=[{"source": "firms"}]))
    assert str(found) == '`scale` in [[extract]] block 1 was {"sales": 10.0} and is now not set'


@pytest.mark.parametrize(("name", "year"), [("format_1", 2005), ("format_2", 2002)])
def test_earlier_formats_are_compared_too(name, year, tmp_path):
    study = unpack(name, tmp_path)
    assert standing(study).doubts() == [] and standing(study).stale(read_results(study)) == {}
    assert trust.require_intact(study, read_results(study)) == []
    edit(study.settings, f"base_year = {year}", "base_year = 2004")
    with pytest.raises(TradewakeError, match=f"`base_year` was {year} and is now 2004"):
        estimate(study)
    study.estimates.write_bytes(study.estimates.read_bytes()[:-5])
    with pytest.raises(TradewakeError, match=r"estimates\.csv no longer holds"):
        write_report(study)


def test_extracts_that_came_went_or_changed_are_named(study):
    (study.extracts / "firm_to_firm/links.csv").rename(study.extracts / "firm_to_firm/2012.csv")
    assert standing(study).drift == Drift(added=["firm_to_firm/2012.csv"], removed=["firm_to_firm/links.csv"])
    assert "2012.csv" in (words := said(estimate, study, ["productivity"])) and "links.csv" in words
    edit(study.extracts / ACCOUNTS, "F10,", "G10,")  # the size stays
    for action in (estimate, prepare):
        with pytest.raises(TradewakeError, match=f"changed since the build: {ACCOUNTS}"):
            action(study)


def test_what_a_build_has_read_is_not_read_again(original, monkeypatch):
    for name in ("sha256_of", "changed_relations"):
        monkeypatch.setattr(f"tradewake.warehouse.drift.{name}", lambda *_, **__: pytest.fail("It was read."))
    assert standing(original).doubts() == []


@pytest.mark.parametrize(
    ("sql", "name"),
    [
        ("update intermediate.int_firm_accounts set sales = sales * 1.00001 where rowid = 7", "int_firm_accounts"),
        ("delete from raw.firm_to_firm where rowid = 0", "raw.firm_to_firm"),
        ("create or replace view firm_links as from intermediate.int_links limit 5", "firm_links"),
        ("drop view extract_files", "extract_files"),
    ],
)
def test_a_change_by_hand_is_refused_also_in_a_copy_without_the_work_folder(study, sql, name):
    by_hand(study, sql)
    shutil.rmtree(study.work)
    for action in (estimate, write_report, prepare):
        with pytest.raises(TradewakeError, match=f"has changed .*{name} in"):
            action(study)
    with pytest.warns(StaleWarehouseWarning, match=name):
        tradewake.open(study.root)


def test_a_change_that_is_only_in_the_log_is_seen(study):
    script = "import duckdb, os, sys; c = duckdb.connect(sys.argv[1]); c.execute(sys.argv[2]); os._exit(0)"
    subprocess.run([sys.executable, "-c", script, study.warehouse, "update raw.firms set sales = 1"], check=True)
    assert standing(study).drift.altered == ["raw.firms"]


def test_a_write_to_a_warehouse_without_digests_is_warned_of(study):
    by_hand(study, "drop table meta.contents")
    assert "what it changed cannot be told" in said(estimate, study, ["productivity"])


@pytest.mark.parametrize(
    ("file", "damage"),
    [
        ("estimates.csv", lambda text: text[: text.rindex(",0.") + 4]),
        ("estimates.csv", lambda text: text[: text.rindex("\n", 0, -1) + 1]),
        ("estimates.csv", lambda text: text.replace(",0.", ",1.", 1)),
        ("notes.json", lambda text: text.replace('"is_public": false', '"is_public": true')),
        ("notes.json", lambda text: text[:-20]),
        ("exhibits.json", lambda text: text.replace("2011", "2012", 1)),
        ("manifest.json", lambda text: text.replace('"draws": 2', '"draws": 3')),
        *((file, None) for file in ("estimates.csv", "notes.json", "exhibits.json", "manifest.json")),
    ],
)
def test_results_that_were_cut_edited_or_removed_are_refused(study, file, damage):
    path = study.results / file
    path.write_text(damage(path.read_text())) if damage else path.unlink()
    for action in (write_report, write_paper, prepare, lambda study: tradewake.open(study.root).estimates()):
        with pytest.raises(TradewakeError, match=file):
            action(study)
    estimate(study, BOTH)
    assert trust.require_intact(study, read_results(study)) == []


def test_running_one_analysis_does_not_vouch_for_another(study):
    pl.read_csv(study.estimates).with_columns(estimate=7.0).write_csv(study.estimates)
    assert "wrote for productivity." in said(estimate, study, ["network_facts"])
    with pytest.raises(TradewakeError, match=r"wrote for productivity\."):
        prepare(study)


def test_an_edited_table_is_warned_of_and_edited_data_are_not_read(study):
    (study.tables / "network_facts_years.csv").write_text("mine")
    (study.results / "data/productivity_firms.parquet").write_bytes(b"PAR1")
    assert "tables/network_facts_years.csv" in said(write_report, study)
    estimate(study, ["network_facts"])
    with pytest.raises(TradewakeError, match="was cut, edited or removed"):
        tradewake.open(study.root).data("productivity", "firms")


def before_running(monkeypatch, name, action):
    analysis = run.ANALYSES[name]
    monkeypatch.setitem(run.ANALYSES, name, replace(analysis, run=lambda *given: (action(), analysis.run(*given))[1]))


def test_two_runs_at_once_lose_nothing(study, monkeypatch):
    wanted, both_have_begun = read_results(study), Barrier(2, timeout=120)
    shutil.rmtree(study.results)
    for name in BOTH:
        before_running(monkeypatch, name, both_have_begun.wait)
    with ThreadPoolExecutor(2) as pool:
        list(pool.map(lambda name: estimate(study, [name]), BOTH))
    found = read_results(study)
    assert set(found.sections) == set(found.manifest["analyses"]) == set(BOTH)
    assert found.estimates.height == wanted.estimates.height and trust.require_intact(study, found) == []


def test_a_run_of_all_keeps_what_was_saved_meanwhile_and_no_more(study, monkeypatch):
    def solve(name):
        run.Saving(study, [name]).save({name: run.AnalysisResults(omitted=["Solved."])}, standing(study).fingerprint)

    solve("earlier")
    monkeypatch.setattr(run, "ANALYSES", {"productivity": run.ANALYSES["productivity"]})
    before_running(monkeypatch, "productivity", lambda: solve("meanwhile"))
    estimate(study)
    assert list(read_results(study).sections) == ["meanwhile", "productivity"]
    assert not list(study.tables.glob("network_facts*"))


def test_a_slow_run_does_not_replace_results_of_a_newer_warehouse(study, monkeypatch, tmp_path):
    newer = Study(shutil.copytree(study.root, tmp_path / "newer"))
    plant(newer, "update meta.warehouse set fingerprint = 'new'")

    def build_and_estimate():
        monkeypatch.undo()
        newer.warehouse.replace(study.warehouse)
        estimate(study, ["productivity"])

    before_running(monkeypatch, "productivity", build_and_estimate)
    assert "replaced the warehouse during this run" in said(estimate, study, ["productivity"])
    assert read_results(study).sections["productivity"].warehouse == "new"


def test_a_notebook_sees_the_new_warehouse_and_leaves_the_users_connection_alone(study, tmp_path):
    state = "select current_setting('memory_limit'), current_setting('threads'), current_setting('temp_directory')"
    newer = Study(shutil.copytree(study.root, tmp_path / "newer"))
    by_hand(newer, "create view mine as select 1 as x")
    with duckdb.connect(study.warehouse, read_only=True) as theirs:
        before = theirs.execute("set memory_limit = '123MB'; set threads = 7;" + state).fetchall()
        opened = tradewake.open(study.root)
        opened.sql("set global default_order = 'desc'")
        newer.warehouse.replace(study.warehouse)
        assert opened.mart("mine").item() == 1
        assert theirs.execute(state).fetchall() == before
        assert theirs.execute("from range(2) order by 1").fetchall() == [(0,), (1,)]
    with duckdb.connect(study.warehouse), pytest.raises(TradewakeError, match="open for writing in this program"):
        opened.marts()


def corrupt(study, table):
    blocks = f"select max(block_id) from pragma_storage_info('{table}') where column_name = 'sales'"
    before, ((block,),) = study.warehouse.stat(), query(study, blocks)
    with study.warehouse.open("r+b") as file:
        file.seek(3 * 4096 + 2**18 * block + 100)
        file.write(b"x" * 100)
    os.utime(study.warehouse, ns=(before.st_atime_ns, before.st_mtime_ns))  # a failing disk changes no date


def test_a_corrupt_block_gets_a_message_everywhere(study, tmp_path):
    corrupt(study, "intermediate.int_firm_accounts")
    opened, folder = tradewake.open(study.root), str(study.root)
    for action in (estimate, write_report, prepare, lambda study: opened.mart("firm_panel")):
        with pytest.raises(TradewakeError, match="is corrupt"):
            action(study)
    exports = [["export", folder, "firm_panel", f"{tmp_path}/a.{form}"] for form in ("csv", "parquet", "dta")]
    for arguments in (["sql", folder, "from firm_panel"], *exports):
        error = CliRunner().invoke(app, arguments).exception
        assert isinstance(error, TradewakeError) and "is corrupt" in str(error), arguments


def test_a_build_repairs_a_corrupt_block_that_nobody_has_met(study):
    total = query(study, "select sum(sales order by sales) from raw.firms")
    corrupt(study, "raw.firms")
    assert build(study)
    assert query(study, "select sum(sales order by sales) from raw.firms") == total
    assert not build(study)


def test_a_full_disk_leaves_the_last_results_whole(study, monkeypatch):
    def write_bytes(path, content, write=Path.write_bytes):
        if "notes.json" in path.name:
            raise OSError(28, "No space left on device")
        return write(path, content)

    before = {path: path.read_bytes() for path in study.results.rglob("*.*")}
    edit(study.settings, "draws = 2", "draws = 3")
    monkeypatch.setattr(Path, "write_bytes", write_bytes)
    with pytest.raises(OSError, match="No space"):
        estimate(study, ["productivity"])
    assert {path: path.read_bytes() for path in study.results.rglob("*.*")} == before


def test_a_read_only_study_is_refused_before_the_run(study, monkeypatch):
    monkeypatch.setattr(os, "access", lambda path, mode: False)  # root may write whatever the permissions are
    before_running(monkeypatch, "productivity", lambda: pytest.fail("It ran."))
    for action in (estimate, write_report, build):
        with pytest.raises(TradewakeError, match="read-only for you"):
            action(study)
