"""A study's own analyses in Python, from their rows to a release."""

import json
import re
import shutil
import textwrap

import numpy as np
import pandas as pd
import polars as pl
import pytest
import statsmodels.formula.api as smf

import tradewake
from tests.support import ROOT, built, run
from tradewake.analysis.run import estimate
from tradewake.api import StaleResultsWarning
from tradewake.core.errors import TradewakeError
from tradewake.core.paths import Study

pytestmark = pytest.mark.slow

MANUAL = re.search(r"(?s)```python\n(.*?)```", (ROOT / "docs/your-python.md").read_text())[1]
SIZES = {"10": 40, "11": 40, "12": 30, "13": 2, "14": 20}  # in 14, one firm pays nearly all the wages


def accounts():
    random = np.random.default_rng(0)
    rows = [(f"{code}-{i}", code, year) for code, size in SIZES.items() for i in range(size) for year in (2010, 2011)]
    frame = pd.DataFrame(rows, columns=["firm_id", "industry", "year"])
    frame["sales"] = random.lognormal(8, 0.6, len(frame))
    frame["wage_bill"] = frame["sales"] ** 0.8 * random.lognormal(0, 0.1, len(frame))
    frame.loc[frame["firm_id"] == "14-0", ["sales", "wage_bill"]] *= [1000**1.25, 1000]
    return frame


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    return built(tmp_path_factory.mktemp("scripts"), {"firms/a.csv": accounts().to_csv(index=False)})


@pytest.fixture
def study(original, tmp_path):
    study = Study(shutil.copytree(original.root, tmp_path / "a study"))
    study.analyses.mkdir(exist_ok=True)
    return study


def write(study, name, *lines):
    body = textwrap.indent("\n".join(['rows = study.mart("firm_panel")', *lines]), "    ")
    (study.analyses / f"{name}.py").write_text(f"import polars as pl\ndef run(study, out):\n{body}\n")


def released(study, name):
    return pl.read_csv(study.release / "tables" / f"{name}.csv", infer_schema=False)


def test_the_manuals_script_and_a_careless_one_reach_the_release_screened(study):
    (study.analyses / "wages.py").write_text(MANUAL)
    write(
        study,
        "careless",
        'out.table("firms", rows, by="firm_id", sum="sales")',
        'out.table("totals", rows.group_by("industry").agg(pl.sum("sales")), by="industry", sum="sales")',
        'some = pl.col("firm_id").str.contains("^10-[012]$")',
        'out.table("rare", rows.with_columns(few=some, most=~some), by="year", mean=["few", "most", "sales"])',
        'out.table("middle", rows.filter(pl.col("firm_id").str.contains("^10|^11-.$")), "industry", median="sales")',
    )
    found, _ = estimate(study, ["wages", "careless"])
    frame = accounts()
    table = pl.read_csv(study.tables / "wages_by_industry.csv", schema_overrides={"industry": pl.String})
    assert table["wage_bill"].to_list() == pytest.approx(
        frame.groupby(["industry", "year"])["wage_bill"].sum().to_list()
    )
    assert table["firms"].to_list() == [size for size in SIZES.values() for _ in range(2)]
    peer = smf.ols("np.log(wage_bill) ~ np.log(sales) + C(year)", frame).fit().params["np.log(sales)"]
    assert found["wages"].estimations[0].results.params["x"] == pytest.approx(peer) == pytest.approx(0.8, abs=0.02)
    bins = found["wages"].exhibits[1].table
    assert bins.height == 20 and bins["mean_x"].is_sorted()
    assert "a release withholds it" in found["careless"].exhibits[1].warnings[0]

    (study.analyses / "trap.py").write_text("open(__file__ + '.ran', 'w')")
    for command in ("report", "release"):
        assert run(command, study.root).returncode == 0
    assert not (study.analyses / "trap.py.ran").exists()
    assert "Wages and size" in (study.release / "report.html").read_text()
    assert (study.release / "figures/wages_wages_on_sales.pdf").exists()
    shown = released(study, "wages_by_industry").filter(pl.col("wage_bill") != "x")
    assert {"10", "11"} <= set(shown["industry"]) <= {"10", "11", "12"}
    assert pl.read_csv(study.release / "estimates.csv").filter(term="x")["estimate"][0] == pytest.approx(peer)
    checks = pl.read_csv(study.release / "checks.csv").filter(analysis="careless")
    assert checks.filter(status="withheld")["output"].to_list() == ["firms", "totals"]
    rare = released(study, "careless_rare")
    assert set(rare["mean_few"]) == set(rare["mean_most"]) == {"x"}
    assert [cell == "x" for cell in released(study, "careless_middle")["median_sales"]] == [False, True]


@pytest.mark.parametrize(
    ("line", "phrase"),
    [
        ("1 / 0", "line 4: ZeroDivisionError"),
        ("x = = 1", "line 4: SyntaxError"),
        ("raise SystemExit(0)", "line 4: SystemExit"),
        ('study.sql("from nowhere")', "line 4: CatalogException"),
        ('study.data("productivity", "firms")', "line 4: It needs `productivity`"),
        ('out.table("a", rows, by="yaer")', "line 4: There is no column `yaer`. Did you mean `year`?"),
        ('out.table("../a", rows)', "cannot name an output"),
        ('out.table("a", rows); out.figure("A", rows, "year")', "already an output `A`"),
        ('out.table("a", rows, sum="industry")', "`industry` holds no numbers"),
        ('out.table("a", [1])', "polars or pandas frame"),
        ('out.regression("a", rows, "sales", "wage_bill", cluster="firm_id")', "Did you mean `clusters`?"),
        ('out.regression("a", rows, "sales", "wage_bill", method="probit")', "line 4: `method`"),
        ("pass", "hands nothing to `out`"),
    ],
)
def test_a_mistake_names_its_place(study, line, phrase):
    write(study, "mine", line)
    with pytest.raises(TradewakeError, match=re.escape(phrase)):
        estimate(study, ["mine"])


def test_a_failing_script_loses_no_other_and_shows_no_traceback(study):
    write(study, "bad", "1 / 0")
    write(study, "good", 'out.table("all", rows.to_pandas(), sum="sales")')
    done = run("estimate", study.root, "bad", "good")
    assert done.returncode == 1 and "bad.py, line 4" in " ".join(done.stderr.split()) and "Traceback" not in done.stderr
    assert tradewake.open(study.root).tables("good")["all"]["firms"].to_list() == [sum(SIZES.values())]


def test_a_script_cannot_take_the_name_of_one_of_ours(study):
    write(study, "productivity", "pass")
    with pytest.raises(TradewakeError, match="Rename the file"):
        estimate(study)


def test_scripts_share_modules_and_data_and_are_stale_once_either_changes(study):
    (study.analyses / "_shared.py").write_text("CUT = 3000")
    write(study, "size", "from _shared import CUT", 'out.data("big", rows.filter(pl.col("sales") > CUT))')
    write(study, "count", 'out.figure("big", study.data("size", "big"), "year")')
    estimate(study, ["count", "size"])
    big = accounts().query("sales > 3000").groupby("year").size().to_list()
    assert tradewake.open(study.root).tables("count")["big"]["firms"].to_list() == big
    assert set(json.loads(study.manifest.read_text())["analyses"]["count"]["scripts"]) == {
        "_shared.py",
        "size.py",
        "count.py",
    }
    (study.analyses / "_shared.py").write_text("CUT = 1")
    with pytest.warns(StaleResultsWarning, match="analyses/ has changed since count ran: _shared.py"):
        tradewake.open(study.root).tables("count")
    estimate(study, ["count", "size"])
    assert tradewake.open(study.root).tables("count")["big"]["firms"].to_list() == [sum(SIZES.values())] * 2
    assert not (study.analyses / "__pycache__").exists()


@pytest.mark.parametrize("ending", ["csv", "dta", "parquet"])
def test_export_writes_a_query_in_its_order(original, tmp_path, ending):
    query = "select industry, count(*) as n, sum(year) from firm_panel group by 1 order by 1 desc -- a remark"
    assert run("export", original.root, "--query", query, tmp_path / f"a.{ending}").returncode == 0
    rows = {"csv": pd.read_csv, "dta": pd.read_stata, "parquet": pd.read_parquet}[ending](tmp_path / f"a.{ending}")
    assert rows["n"].to_list() == [2 * size for size in reversed(SIZES.values())]


@pytest.mark.parametrize(
    ("arguments", "status"),
    [
        (["--query", "from nowhere"], 1),
        (["--query", "create temp table t (x int)"], 1),
        (["--query", "select 1", "firm_panel"], 2),
        ([], 2),
    ],
)
def test_export_refuses_what_gives_no_rows(original, tmp_path, arguments, status):
    done = run("export", original.root, *arguments, tmp_path / "a.csv")
    assert (done.returncode, "Traceback" in done.stderr, list(tmp_path.iterdir())) == (status, False, [])
