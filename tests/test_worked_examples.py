"""The demo and the manual's worked examples, from an installed wheel, in a folder that holds nothing but the study."""

import os
import re
import shutil
import subprocess
import sys
from collections import defaultdict

import numpy as np
import polars as pl
import pytest

from tests.support import ROOT, flat, make_study, query, run

pytestmark = pytest.mark.slow

PAGE = (ROOT / "docs/worked-examples.md").read_text(encoding="utf-8")
FILE = re.compile(r"(?ms)^`([\w/.]+)`:\n\n```\w+\n(.*?)^```$")
FOUND = re.findall(r"(?m)^\| `(\w+)` \| `(.+?)` \| `(.+?)` \| (\S+) \| (\S+) \| (\S+) \|$", PAGE.replace("−", "-"))
FIRMS, PRODUCTS, YEARS = 800, 60, np.arange(2002, 2010)
COUNTRIES = np.array(re.findall("...", "ARGAUSAUTBELBOLBRACANCHECHNCOLCRICZEDEUDNKECUESPFINFRAGBRGRCHUNIDNINDIRLISR"))
PLANTED = {
    "tariff_direct": -0.008,
    "tariff_upstream": -0.005,
    "log(rer)": 0.1,
    "log(rer) * tfp": 0.25,
    "log(km)": -0.9,
    "log(gdp)": 0.7,
    "agreement=free": 0.4,
}


def economy():
    """Arrays are firms by years by markets. The state's firms answer tariffs the other way, so the rule matters."""
    rng, year, number = np.random.default_rng(0), YEARS[:, None], np.arange(FIRMS)
    firm_id, is_state = np.array([f"FIRM_{i:04}" for i in number])[:, None, None], number >= FIRMS - 80
    codes = np.array([f"84{k:02}10" for k in range(PRODUCTS)])
    rates = 40 - rng.exponential(3, (len(YEARS), PRODUCTS)).cumsum(axis=0).clip(max=40).round(1)
    imports = rng.lognormal(7, 1, (FIRMS, PRODUCTS)) * (rng.random((FIRMS, PRODUCTS)).argsort() < 3)
    purchases = (
        rng.lognormal(6, 0.5, (FIRMS, FIRMS)) * (rng.random((FIRMS, FIRMS)) < 0.005) * ~np.eye(FIRMS, dtype=bool)
    )
    own = (imports / imports.sum(axis=1, keepdims=True)) @ rates.T
    private = purchases * ~is_state
    suppliers = private / private.sum(axis=1, keepdims=True).clip(1) @ own
    tariffs = np.where(is_state, -3, 1)[:, None] * (
        PLANTED["tariff_direct"] * own + PLANTED["tariff_upstream"] * suppliers
    )
    labour, capital, noise = rng.normal(size=(3, FIRMS, len(YEARS), 1))
    tfp = rng.normal(0, 0.3, firm_id.shape) + tariffs[:, :, None] + 0.01 * noise
    added, industry = np.exp(13 + 0.6 * labour + 0.4 * capital + tfp), number[:, None, None] % 4 + 10
    accounts = flat(
        firm_id=firm_id, year=year, industry=industry, value_added=added, sales=2 * added, materials=added,
        wage_bill=added / 2, employment=np.exp(6 + labour), capital=np.exp(9 + capital),
    )  # fmt: skip

    km, (gdp, rer) = rng.lognormal(7, 0.7, len(COUNTRIES)), rng.lognormal(0, 0.5, (2, len(YEARS), len(COUNTRIES)))
    is_free, cpi = rng.random(gdp.shape) < 0.3, rng.lognormal(0, 0.3, (len(YEARS), len(COUNTRIES) + 1))
    mean = (
        np.exp(tfp + PLANTED["agreement=free"] * is_free)
        * (km / 1000) ** PLANTED["log(km)"]
        * gdp ** PLANTED["log(gdp)"]
    )
    value = 1000.0 * rng.poisson(0.4 * mean)
    markup = PLANTED["log(rer)"] + PLANTED["log(rer) * tfp"] * (np.roll(tfp, 1, axis=1) - tfp[~is_state].mean())
    price = np.exp(markup * np.log(rer) + rng.normal(size=firm_id.shape) + rng.normal(0, 0.1, value.shape))
    sold = {"flow": "export", "country": COUNTRIES, "product": "080810", "value": value, "quantity": value / price}
    bought = {"flow": "import", "country": "CHN", "product": codes, "value": imports[:, None], "quantity": 1.0}
    customs = pl.concat(
        flat(firm_id=firm_id, year=year, **trade).filter(pl.col("value") > 0) for trade in (sold, bought)
    )
    buyer, seller = np.nonzero(purchases)
    nominal = np.column_stack([rer * cpi[:, -1:] / cpi[:, :-1], np.ones(len(YEARS))])
    files = {
        "firms/accounts": accounts,
        "customs/items": customs.with_columns(revision=pl.lit("HS2002")),
        "firm_to_firm/vat": flat(
            seller_id=firm_id.ravel()[seller],
            buyer_id=firm_id.ravel()[buyer],
            year=year,
            value=purchases[buyer, seller],
        ),
        "tariffs/mfn": flat(NomenCode="H2", Reporter_ISO_N=152, Year=year, ProductCode=codes, SimpleAverage=rates),
        "tables/state_firms": flat(firm_id=firm_id[is_state]),
        "tables/rates": flat(country=np.append(COUNTRIES, "CHL"), year=year, units_per_foreign=nominal, cpi=cpi),
        "tables/destinations": flat(
            country=COUNTRIES, year=year, km=km, gdp=gdp, agreement=np.where(is_free, "free", "mfn")
        ),
    }
    return {f"{name}.csv": rows.write_csv() for name, rows in files.items()}


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    unwanted = shutil.ignore_patterns(".*", "build", "study", "target", "logs", "*.egg-info")
    source, site = shutil.copytree(ROOT, folder / "source", ignore=unwanted), folder / "site packages"
    subprocess.run([sys.executable, "-m", "pip", "install", "-q", "--no-deps", "--target", site, source], check=True)
    shutil.rmtree(source)
    return site


def using(site):
    return os.environ | {"PYTHONPATH": str(site), "PYTHONDONTWRITEBYTECODE": "1"}


def succeeds(site, folder, *arguments):
    done = run(*arguments, cwd=folder, env=using(site))
    assert done.returncode == 0, done.stderr
    return done


def test_the_demo_runs_from_a_wheel_outside_the_checkout(site, tmp_path):
    installed = set(site.rglob("*"))
    script = "import tradewake.core.paths as p, tradewake.ingest.load as i; print(p.DBT_PROJECT, i.__file__, sep='\\n')"
    places = subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path, env=using(site), text=True)
    assert [place.startswith(str(site)) for place in places.splitlines()] == [True, True]
    succeeds(site, tmp_path, "demo", "a study", "--firms", "100")
    assert "Planted truth" in (tmp_path / "a study/results/report.html").read_text()
    assert set(site.rglob("*")) == installed
    assert [path.name for path in tmp_path.iterdir()] == ["a study"]


@pytest.fixture(scope="module")
def study(site, tmp_path_factory):
    """The three examples in one study, with the examples that `init` leaves, but for its own sample rule."""
    folder, files = tmp_path_factory.mktemp("my work"), defaultdict(str)
    succeeds(site, folder, "init", "my-study")
    for example in list((folder / "my-study").rglob("*.example")):
        example.rename(example.with_suffix(""))
    for name, text in FILE.findall(PAGE):
        files[name] += text
    study = make_study(folder / "my-study", economy())
    for name, text in files.items():
        (study.root / name).write_text(text, encoding="utf-8")
    succeeds(site, folder, "build", "my-study")
    succeeds(site, folder, "estimate", "my-study", "productivity", "input_tariffs", "pricing", "gravity", "wages")
    succeeds(site, folder, "release", "my-study")
    assert [path.name for path in folder.iterdir()] == ["my-study"]
    return study


def test_each_example_takes_under_40_lines():
    lines = [sum(text.count("\n") for _, text in FILE.findall(part)) for part in PAGE.split("\n## ")[1:4]]
    assert min(lines) > 15 and max(lines) < 40


def test_the_released_estimates_are_the_planted_ones_and_the_manuals(study):
    released = pl.read_csv(study.release / "estimates.csv")
    assert {term for _, _, term, *_ in FOUND} == set(PLANTED)
    for analysis, specification, term, planted, found, error in FOUND:
        (row,) = released.filter(analysis=analysis, specification=specification, term=term).to_dicts()
        assert float(planted) == PLANTED[term]
        assert (f"{row['estimate']:.3g}", f"{row['std_error']:.2g}") == (found, error)
        if specification == "positive flows":
            assert row["estimate"] > PLANTED[term] / 2
        else:
            assert abs(row["estimate"] - PLANTED[term]) < min(4 * row["std_error"], 0.15 * abs(PLANTED[term]))


def test_each_ends_in_a_released_table(study):
    for name in (
        re.search(r"`release/tables/(\w+)\.tex`", PAGE)[1],
        *(
            "pricing_regression_regressions",
            "pricing_exporters",
            "gravity_regression_firms_exports",
            "wages_by_industry",
        ),
    ):
        assert (study.release / f"tables/{name}.tex").exists()
    checks = pl.read_csv(study.release / "checks.csv").filter(pl.col("analysis").is_in([row[0] for row in FOUND]))
    assert set(checks["status"]) == {"released"}
    lost = "select rows_in - rows_out from sample_ledger where source = 'firms' and rule = 'owned by the state'"
    assert query(study, lost) == [(80 * len(YEARS),)]
    assert query(study, "select count(*) > 0 from large_firms") == [(True,)]


def test_dbt_tests_the_study_from_inside_it(site, study):
    command = [sys.executable, "-m", "dbt.cli.main", "test", "-s", "real_rates", "firm_trade"]
    done = subprocess.run(command, cwd=study.root, env=using(site), capture_output=True, text=True)
    assert done.returncode == 0 and "PASS exports_have_a_rate" in done.stdout, done.stdout
