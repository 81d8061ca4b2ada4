"""Results outside the report: their manifest, in a notebook, for a paper, and the page of lineage."""

import hashlib
import json
import re
import shutil
import subprocess
import sys
from contextlib import closing

import duckdb
import polars as pl
import pytest
from polars.testing import assert_frame_equal

import tradewake
from tests.models.project import marts
from tests.support import ROOT, query
from tradewake.analysis.output.publish.paper import write_paper
from tradewake.analysis.run import estimate
from tradewake.api import StaleResultsWarning
from tradewake.core.errors import TradewakeError
from tradewake.core.paths import Study
from tradewake.core.sql import connect
from tradewake.warehouse.dbt_docs import write_catalogue

pytestmark = pytest.mark.slow

# One analysis for each way to a number: pyfixest, sums in the warehouse, and a seeded bootstrap.
QUICK = ["propagation", "shock_validity", "spillovers"]


def copy_of(study, folder):
    return Study(shutil.copytree(study.root, folder / "a study"))


def alter(study, sql):
    with closing(connect(study.warehouse)) as warehouse:
        warehouse.execute(sql)


@pytest.fixture(scope="module")
def estimated(simulated, tmp_path_factory):
    study = copy_of(simulated, tmp_path_factory.mktemp("estimated"))
    settings = study.settings.read_text().replace("base_year = 2002", "base_year = 2004")  # and no build follows
    study.settings.write_text(settings + "\n[spillovers]\ndraws = 4\nseed = 7\n")
    estimate(study, QUICK)
    return study


def test_the_manifest_has_what_the_results_were_made_from(estimated):
    manifest = tradewake.open(estimated.root).manifest()
    assert list(manifest["analyses"]) == QUICK
    entry = manifest["analyses"]["spillovers"]
    assert [(entry["warehouse"],)] == query(estimated, "select fingerprint from meta.warehouse")
    assert (entry["seeds"]["spillovers.seed"], entry["settings"]["spillovers"]["draws"]) == (7, 4)
    assert (entry["versions"]["duckdb"], entry["versions"]["polars"]) == (duckdb.__version__, pl.__version__)
    built = manifest["warehouses"][entry["warehouse"]]
    assert built["settings"]["base_year"] == 2005
    assert built["inputs"] == {
        path.relative_to(estimated.extracts).as_posix(): hashlib.sha256(path.read_bytes()).hexdigest()
        for path in estimated.extracts.rglob("*.*")
    }
    assert manifest["estimates_sha256"] == hashlib.sha256(estimated.estimates.read_bytes()).hexdigest()


def test_the_same_inputs_give_the_same_estimates_in_any_order_of_rows(estimated, tmp_path):
    study = copy_of(estimated, tmp_path)
    shutil.rmtree(study.results)
    tables = query(study, "select schema_name || '.' || table_name from duckdb_tables()")
    alter(study, "".join(f"create or replace table {name} as from {name} order by hash(rowid);" for (name,) in tables))
    estimate(study, QUICK)
    first, second = tradewake.open(estimated.root), tradewake.open(study.root)
    assert not first.mart("firm_links").equals(second.mart("firm_links"))
    assert_frame_equal(first.estimates(), second.estimates(), rel_tol=1e-9, abs_tol=1e-12)
    for analysis in QUICK:
        for name, table in first.tables(analysis).items():
            assert_frame_equal(table, second.tables(analysis)[name], rel_tol=1e-9, abs_tol=1e-12)
    assert first.manifest() | {"estimates_sha256": ""} == second.manifest() | {"estimates_sha256": ""}


def test_older_results_keep_their_origin_and_are_flagged(estimated, tmp_path, monkeypatch):
    study = copy_of(estimated, tmp_path)
    alter(study, "update meta.warehouse set fingerprint = 'new'; drop table meta.build")
    estimate(study, ["shock_validity"])
    opened = tradewake.open(study.root)
    manifest = opened.manifest()
    assert [entry["warehouse"] == "new" for entry in manifest["analyses"].values()] == [False, True, False]
    assert [built["settings"] is None for built in manifest["warehouses"].values()] == [False, True]
    with pytest.warns(StaleResultsWarning, match="since propagation, spillovers ran"):
        opened.estimates()
    monkeypatch.setattr(
        "tradewake.analysis.output.publish.folder.charts.coefficients", lambda rows: None
    )  # drawing is slow
    monkeypatch.setattr("tradewake.analysis.output.publish.folder.charts.draw", lambda chart, table: None)
    folder, warnings = write_paper(study)
    assert "since propagation, spillovers ran" in warnings[0]
    assert "Notes:} Stale" in (folder / "tables/propagation_regression_sales.tex").read_text()
    assert "Notes:} The data are simulated" in (folder / "tables/shock_validity_overlap.tex").read_text()


def test_importing_tradewake_loads_no_engine_and_hides_no_builtin():
    script = "import sys; from tradewake import *; print({'duckdb', 'polars', 'typer'} & set(sys.modules), open)"
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "set() <built-in function open>\n"


def test_a_notebook_gets_frames(estimated):
    study = tradewake.open(str(estimated.root))
    assert study.mart("firm_links").sort(pl.all()).rows() == query(estimated, "from firm_links order by all")
    assert set(study.marts()["mart"]) == set(marts())
    assert study.columns("firm_links")["column"].to_list() == study.mart("firm_links").columns
    assert study.sql("select ? as a", ["x'; drop view firm_links"]).item() == "x'; drop view firm_links"
    sums = study.sql("select sum($a) as a, sum(3) as b", {"a": 1})
    assert sums.select(pl.col("a") / pl.col("b")).item() == 1 / 3
    assert study.estimates().equals(pl.read_csv(estimated.estimates))
    assert study.notes("propagation")["r_squared"].is_between(0, 1).all()
    assert study.tables("shock_validity")["overlap"].equals(
        pl.read_csv(estimated.tables / "shock_validity_overlap.csv")
    )
    for mistake, message in (
        (lambda: study.sql("drop view firm_links"), "read-only"),
        (lambda: study.estimates("propogation"), "Did you mean `propagation`"),
        (lambda: study.data("propagation", "firms"), "There are: none"),
        (lambda: tradewake.open(estimated.extracts), "tradewake build"),
    ):
        with pytest.raises(TradewakeError, match=message):
            mistake()


def test_an_idle_notebook_holds_no_lock(estimated, tmp_path):
    study = copy_of(estimated, tmp_path)
    opened = tradewake.open(study.root)
    opened.marts()
    alter(study, "create view mine as select 1 as x")
    assert opened.mart("mine").item() == 1


@pytest.fixture(scope="module")
def page(estimated):
    before = estimated.warehouse.read_bytes(), set(estimated.work.iterdir())
    with closing(connect(estimated.warehouse, read_only=True)):  # would turn a writer away
        path, warnings = write_catalogue(estimated)
    assert (estimated.warehouse.read_bytes(), set(estimated.work.iterdir())) == before
    assert warnings == []
    return path


def test_the_page_of_lineage_has_columns_and_parents_and_no_path(page, estimated):
    text = page.read_text(encoding="utf-8")
    manifest, _ = json.JSONDecoder().raw_decode(text, text.index('{manifest:{"metadata"') + len("{manifest:"))
    assert "model.tradewake.int_links" in manifest["parent_map"]["model.tradewake.firm_links"]
    assert str(ROOT) not in text
    assert str(estimated.root) not in text


@pytest.mark.skipif(not shutil.which("chromium"), reason="chromium is not installed")
def test_the_page_of_lineage_loads_offline_without_an_error(page, tmp_path):
    """The page's policy refuses any request, and the refusal would be an error in the console."""
    flags = [
        "--headless",
        "--no-sandbox",
        "--disable-gpu",
        "--disable-background-networking",
        "--enable-logging=stderr",
    ]
    flags += ["--host-resolver-rules=MAP * ~NOTFOUND", f"--user-data-dir={tmp_path}", "--virtual-time-budget=2000"]
    flags += ["--no-proxy-server"]  # with the rule above, the browser's own services reach nothing either
    address = page.as_uri() + "#!/model/model.tradewake.firm_links"
    done = subprocess.run(["chromium", *flags, "--dump-dom", address], capture_output=True, text=True, timeout=300)
    assert [line for line in done.stderr.splitlines() if ":CONSOLE" in line][:3] == []
    shown = re.sub(r"(?s)<script.*?</script>", "", done.stdout)
    assert all(text in shown for text in ("Content-Security-Policy", "seller_id", "VARCHAR", "int_links"))
