"""`tradewake release` on a study with traps in it."""

import base64
import io
import re
import shutil
import zipfile

import numpy as np
import polars as pl
import pytest

from tests.support import built
from tradewake.analysis.output.release.folder import prepare, write_release
from tradewake.analysis.output.report.page import write_report
from tradewake.analysis.results.store import read_results, write_results
from tradewake.analysis.run import estimate
from tradewake.core.paths import Study
from tradewake.core.sql import connect

pytestmark = pytest.mark.slow

GIANT, PAIR, SELLER, SELF_LINK = 918273645, (73737373, 64646464), 5151517, 4242427
SETTINGS = """
    [links]
    cap_at_sales = false
    outliers = false
    time_consistency = false
    firm_definition = false
    [[specification]]
    analysis = "network_facts"
    name = "without_SECRET_giant"
    marts = ["firm_panel"]
    y = "employment"
    x = ["exports", "imports"]
    where = ["sales < 918273645", "firm_id != 'SECRET_giant'"]
"""


def trap_files():
    rng = np.random.default_rng(0)
    sizes = {"large": 40, "middle": 20, "small": 8, "dominated": 9, "solo": 12}
    firms = [(f"SECRET_{name}{i}", name, 1000.0 + i) for name, count in sizes.items() for i in range(count)]
    firms = [(firm, name, sales * (1e6 if name == "large" else 1)) for firm, name, sales in firms]
    firms += [("SECRET_giant", "dominated", GIANT), *((f"SECRET_pair{x % 7}", "pair", x) for x in PAIR)]
    accounts = pl.DataFrame(firms, ["firm_id", "industry", "sales"], orient="row").with_columns(
        year=2010,
        employment=pl.Series(rng.integers(10, 99, len(firms))),
        exports=pl.col("industry").eq("pair").cast(int),  # a rare dummy
        imports=pl.Series(rng.random(len(firms))),
    )
    common = [firm for firm, name, _ in firms if name in ("large", "middle", "small")]
    links = [(seller, buyer, rng.integers(1e5, 2e5)) for seller in common for buyer in common if rng.random() < 0.3]
    links = [link for link in links if link[0] != link[1]]
    links += [("SECRET_solo0", buyer, SELLER) for buyer in common[:30]] + [("SECRET_giant", "SECRET_giant", SELF_LINK)]
    links = pl.DataFrame(links, ["seller_id", "buyer_id", "value"], orient="row").with_columns(year=2010)
    return {"firms/SECRET_file.csv": accounts.write_csv(), "firm_to_firm/links.csv": links.write_csv()}


@pytest.fixture(scope="module")
def traps(tmp_path_factory):
    study = built(tmp_path_factory.mktemp("traps") / "SECRET study", trap_files(), SETTINGS)
    with connect(study.warehouse) as warehouse:
        warehouse.execute("insert into meta.warnings values (99, 'Odd rows, such as SECRET_giant with 918273645.')")
    estimate(study, ["network_facts"])
    write_report(study)
    write_release(study)
    return study


@pytest.fixture
def own(traps, tmp_path):
    """A copy without results, whose release is quick."""
    return Study(shutil.copytree(traps.root, tmp_path / "copy", ignore=shutil.ignore_patterns("results")))


def table(study, name):
    return pl.read_csv(study.release / name, null_values="x")


def contents(folder):
    """Names and bytes, with workbooks and the page's figures unpacked. PDF and PNG are drawn as those figures are."""
    for path in filter(lambda path: path.is_file() and path.name != "files.csv", folder.rglob("*")):
        content = path.read_bytes()
        yield path.name.encode() + content
        if path.suffix == ".xlsx":
            with zipfile.ZipFile(io.BytesIO(content)) as book:
                yield from map(book.read, book.namelist())
        yield from map(base64.b64decode, re.findall(rb'base64,([^"]+)', content))


def test_no_id_or_single_value_is_in_any_byte(traps):
    amounts = (GIANT, GIANT + sum(range(1000, 1009)), *PAIR, sum(PAIR), SELLER, 30 * SELLER, SELF_LINK)
    secrets = ["SECRET", *(form.format(x) for x in amounts for form in ("{}", "{:,}"))]

    def found(folder):
        everything = b"\n".join(contents(folder))
        return {secret for secret in secrets if secret.encode() in everything}

    assert found(traps.release) == set()
    assert found(traps.results) >= {"SECRET", str(GIANT), str(sum(PAIR)), str(30 * SELLER), str(SELF_LINK)}


def test_the_industry_summary_hides_the_pair_and_the_giant_from_its_total(traps):
    summary = table(traps, "tables/industry_summary.csv")
    assert summary.columns == ["industry", "year", "firms", "sales", "withheld"]
    # Those two together would still be the giant and the pair, so the one industry that can cover them goes too.
    assert summary.drop_nulls().rows() == [
        ("middle", 2010, 20, sum(range(1000, 1020)), False),
        ("small", 2010, 8, sum(range(1000, 1008)), False),
        ("solo", 2010, 12, sum(range(1000, 1012)), False),
    ]
    assert summary.filter("withheld")["industry"].to_list() == ["dominated", "large", "pair"]


def test_a_flow_with_one_seller_is_withheld_and_not_what_the_shares_leave(traps):
    flows = table(traps, "tables/network_facts_industry_flows.csv")
    assert flows.filter(seller="solo")["share", "links"].rows() == [(None, None)]
    assert flows["share"].null_count() > 1
    assert flows["share"].count() > 3


def test_the_ledger_does_not_tell_the_one_self_link(traps):
    links = table(traps, "tables/ledger_firms.csv").filter(source="firm_to_firm")
    assert links["rule", "rows_taken", "rows_left", "value_taken"].rows() == [
        ("read", None, None, None),
        ("self-link", None, None, None),
    ]


def test_a_rare_dummy_is_withheld_and_the_other_terms_are_not(traps):
    rows = table(traps, "estimates.csv").filter(specification="without_withheld1")
    assert dict(rows["term", "withheld"].rows()) == {"exports": True, "imports": False, "constant": True}
    assert rows.filter("withheld")["estimate", "std_error", "conf_low", "p_value"].null_count().row(0) == (2,) * 4
    assert pl.read_csv(traps.estimates).filter(term="exports")["estimate"].count() == 1


def test_the_checker_has_every_output_and_file(traps):
    checks = table(traps, "checks.csv")
    years = checks.filter(output="years").row(0, named=True)
    assert (years["sellers"], years["buyers"], years["cells_withheld"]) == (69, 68, 1)  # one seller is its spread
    assert "at least 5 sellers; at least 5 buyers; at least 5 firms; the largest two under 85%" in years["rules_passed"]
    files = {path.relative_to(traps.release).as_posix() for path in traps.release.glob("*/*")}
    assert set(" ".join(checks["files"].drop_nulls()).split()) == files | {"estimates.csv"}
    assert min(checks["firms", "sellers", "buyers"].min().row(0)) >= 5
    assert "Confidential" in traps.report.read_text() and (traps.results / "CONFIDENTIAL.txt").exists()


def test_stale_results_are_withheld_and_flagged(traps, own):
    write_results(own, read_results(traps))
    with connect(own.warehouse) as warehouse:
        warehouse.execute("update meta.warehouse set fingerprint = 'new'")
    done = write_release(own)
    assert "Stale" in done.warnings[0] and "Stale" in (own.release / "report.html").read_text()
    assert set(done.checks.filter(analysis="network_facts")["status"]) == {"withheld"}
    assert not list(own.release.rglob("network_facts*"))  # nor is any left from the last release
    assert not list(own.results.glob("earlier*"))


def test_a_file_that_someone_put_in_is_moved_out_and_not_lost(own):
    (own.release / "tables/mine.csv").write_text("SECRET")
    assert "had not passed the checks" in write_release(own).warnings[-1]
    assert not (own.release / "tables/mine.csv").exists()
    assert (own.results / "earlier_release_1/tables/mine.csv").read_text() == "SECRET"


def test_other_rules_need_no_new_estimates(own):
    own.settings.write_text(own.settings.read_text() + '\n[disclosure]\npreset = "acro"')
    summary = prepare(own).results.sections["industry"].exhibits[0].table
    assert summary.drop_nulls()["industry"].to_list() == ["middle", "solo"]


@pytest.mark.parametrize(
    "files",
    [
        {},
        {"firm_to_firm/a.csv": "year,seller_id,buyer_id,value\n2010,A,B,5\n2010,B,C,7\n2011,A,B,9\n2011,C,A,2\n"},
        {
            "firms/a.csv": "firm_id,year,sales\nA,2010,5\nA,2011,6\nB,2011,7\n",
            "customs/a.csv": "year,firm_id,flow,product,country,value\n2010,A,export,090111,USA,3\n"
            "2011,A,export,090111,USA,4\n2011,B,export,840999,USA,4\n",
            "comtrade/a.csv": "year,reporter,partner,flow,product,value\n2010,USA,WLD,import,090111,5\n"
            "2011,USA,WLD,import,090111,6\n",
        },
    ],
)
def test_a_study_of_a_few_firms_releases_nothing_of_theirs(tmp_path, files):
    study = built(tmp_path, files, 'home = "CHL"')
    estimate(study)
    leaving = write_release(study).checks.filter(~pl.col("status").is_in(["withheld", "public"]))
    assert leaving["output", "firms"].rows() in ([], [("variance", None)])  # its rows on markets are public
    assert table(study, "tables/industry_summary.csv").drop_nulls("sales").is_empty()
