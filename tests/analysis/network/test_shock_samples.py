"""Made-up studies with a planted effect, whose weights, prices and firms are as awkward as real ones."""

import numpy as np
import polars as pl
import pytest

from tests.support import built, query
from tradewake.analysis.results.analysis import AnalysisResults
from tradewake.analysis.run import ANALYSES
from tradewake.analysis.specifications.users import add_specifications
from tradewake.settings import read_settings
from tradewake.settings.specification import Specification
from tradewake.warehouse.connection import open_warehouse

pytestmark = pytest.mark.slow

YEARS, FIRMS, MARKETS, DIRECT, UPSTREAM = np.arange(2003, 2012), 300, 40, -0.8, -0.4
TINY = np.arange(290, 300)  # they have three employees, and their sales follow nothing
NEVER_PRICED, GAP = np.arange(4), np.arange(4, 10)  # markets; the second lack a quantity in 2008
SETTINGS = 'home = "CHL"\nbase_year = 2006\nwinsorize = 0\n[links]\ntime_consistency = false\n'


@pytest.fixture(scope="module")
def world():
    """Two thirds of the firms import from three markets, and all change markets in 2006. Prices have a world cycle."""
    rng = np.random.default_rng(0)
    change = rng.normal(0, 0.1, (YEARS.size, MARKETS)) + rng.normal(0.05, 0.2, (YEARS.size, 1))
    shares = np.zeros((2, FIRMS, MARKETS))
    for period in shares:
        for firm in np.flatnonzero(np.arange(FIRMS) % 3):
            period[firm, rng.choice(MARKETS, 3, replace=False)] = rng.dirichlet([2, 2, 2])
    supplier = (np.arange(FIRMS) + rng.integers(1, 200, FIRMS)) % TINY[0]
    direct = np.array([shares[int(year > 2006)] @ g for year, g in zip(YEARS, change, strict=True)])
    growth = DIRECT * direct + UPSTREAM * direct[:, supplier] + rng.normal(0, 0.002, direct.shape)
    growth[:, TINY] = rng.normal(0, 1, (YEARS.size, TINY.size))
    return change, shares, supplier, growth


@pytest.fixture(scope="module")
def study(world, tmp_path_factory):
    change, shares, supplier, growth = world
    t, market = np.divmod(np.arange(change.size), MARKETS)
    is_priced = ~np.isin(market, NEVER_PRICED) & ~(np.isin(market, GAP) & (YEARS[t] == 2008))
    countries = np.array(["CHN", "USA", "DEU", "BRA", "JPN", "KOR", "IND", "MEX"])
    comtrade = pl.DataFrame(
        {"year": YEARS[t], "reporter": countries[market % 8], "partner": "WLD", "flow": "export"}
        | {"product": 847110 + market, "value": 1e6 * np.exp(change.cumsum(axis=0)).ravel(), "revision": "HS2002"}
        | {"quantity": np.where(is_priced, 1e6, np.nan)},
        nan_to_null=True,
    )
    held = shares[(YEARS >= 2006).astype(int)]
    t, firm, market = np.nonzero(held)
    customs = pl.DataFrame(
        {"year": YEARS[t], "firm_id": firm, "flow": "import", "product": 847110 + market, "revision": "HS2002"}
        | {"country": countries[market % 8], "value": 1e3 * held[t, firm, market]}
    )
    t, firm = np.divmod(np.arange(growth.size), FIRMS)
    accounts = pl.DataFrame(
        {"year": YEARS[t], "firm_id": firm, "sales": 1e7 * np.exp(growth.cumsum(axis=0)).ravel(), "materials": 1e3}
        | {"employment": np.where(np.isin(firm, TINY), 3, 20)}
    )
    links = pl.DataFrame({"year": YEARS[t], "seller_id": supplier[firm], "buyer_id": firm, "value": 100})
    files = {"comtrade": comtrade, "customs": customs, "firms": accounts, "firm_to_firm": links}
    written = {f"{source}/a.csv": rows.write_csv for source, rows in files.items()}
    return built(tmp_path_factory.mktemp("shocks"), written, SETTINGS)


def estimations(study):
    with open_warehouse(study) as warehouse:
        found = ANALYSES["propagation"].run(warehouse, read_settings(study.settings))
    return {estimation.specification: estimation for estimation in found.estimations}


def missing(world, markets):
    """Each firm's weight in those markets."""
    return world[1][1][:, markets].sum(axis=1)


@pytest.mark.parametrize("name", ["sales", "sales_exposure_robust", "sales_long", "sales_long_exposure_robust"])
def test_the_planted_effects_are_found(study, name):
    params = estimations(study)[name].results.params
    assert params[["import_direct", "import_upstream"]].to_list() == pytest.approx([DIRECT, UPSTREAM], abs=0.04)


def test_every_row_left_out_is_counted_under_its_reason(study):
    sales = estimations(study)["sales"]
    assert query(study, "select min(year), min(coverage) >= 0.5 from shock_sample where left_out_by is null") == [
        (2007, True)
    ]
    firms = query(study, "select count(distinct firm_id) from firm_shocks")[0][0]
    tiny = np.count_nonzero(TINY % 3)  # the others have no weight left
    for words in (f"of {8 * firms:,} firm-years", f"{3 * firms} (not after its weights)", f"{5 * tiny} (not a firm)"):
        assert words in sales.sample
    assert "(too little is known)" in sales.sample
    assert "`min_coverage` = 0.5 is a default" in sales.method
    assert not any("missing" in term for term in sales.estimates["term"])


def by_firm(study, column, rest):
    values = dict(query(study, f"select firm_id::int, {column} from {rest}"))
    return np.array([values.get(firm) for firm in range(TINY[0])], dtype=float)


def test_a_long_shock_spans_a_gap_and_an_unknown_one_is_null(study, world):
    change, shares, supplier, _ = world
    long = change[YEARS > 2006].sum(axis=0)
    long[NEVER_PRICED] = 0
    direct, unknown = shares[1] @ long, missing(world, NEVER_PRICED)
    for column, rows in (("import_direct", np.arange(TINY[0])), ("import_upstream", supplier[: TINY[0]])):
        assert by_firm(study, column, "long_differences") == pytest.approx(direct[rows])
        assert by_firm(study, f"{column}_missing", "long_sample") == pytest.approx(unknown[rows])
        gap = by_firm(study, f"{column}_missing", "shock_sample where year = 2009")
        assert gap == pytest.approx((unknown + missing(world, GAP))[rows])
    assert query(study, f"select count(*) from long_differences where firm_id::int >= {TINY[0]}") == [(0,)]


def test_the_share_of_trade_with_a_shock_is_reported(study, world):
    total = world[1][1].sum()
    usual, gap = (1 - missing(world, markets).sum() / total for markets in (NEVER_PRICED, [*NEVER_PRICED, *GAP]))
    assert query(study, "select list(share order by year) from shock_coverage")[0][0] == pytest.approx(
        [usual, gap, gap, usual, usual]
    )


def test_a_shock_without_any_known_weight_is_null_and_a_start_before_the_weights_is_refused(study, world, tmp_path):
    files = {str(path.relative_to(study.extracts)): path for path in study.extracts.glob("*/*")}
    world_trade = pl.read_csv(study.extracts / "comtrade/a.csv")
    files["comtrade/a.csv"] = world_trade.filter(pl.col("product") >= 847110 + 25).write_csv
    other = built(tmp_path, files, SETTINGS + "[network]\nlong_start = 2004\nmin_coverage = 0.9")
    is_unknown = missing(world, np.arange(25))[: TINY[0]] > 0.999999
    assert is_unknown.any()
    assert (np.isnan(by_firm(other, "import_direct", "long_differences")) == is_unknown).all()
    assert query(other, "select min(coverage) >= 0.9 from shock_sample where left_out_by is null") == [(True,)]
    found = estimations(other)
    assert "sales_long" not in found and "default" not in found["sales"].method


def test_a_users_regression_on_every_shock_is_warned_and_the_remedy_works(study):
    marts, terms = ["firm_shocks", "firm_growth"], {"y": "sales_growth", "x": ["import_direct", "import_upstream"]}
    shared = {"analysis": "propagation", "absorb": ["firm_id", "year"], **terms}
    blocks = [
        Specification(name="all", marts=marts, **shared),
        Specification(name="usable", marts=[*marts, "shock_sample"], where="is_usable == true", **shared),
    ]
    with open_warehouse(study) as warehouse:
        add_specifications(found := AnalysisResults(), "propagation", warehouse, blocks)
    every, usable = found.estimations
    assert "Add `shock_sample` to its `marts`" in every.warnings[0]
    assert abs(every.results.params["import_direct"] - DIRECT) > 0.08
    assert not usable.warnings
    assert usable.results.nobs == estimations(study)["sales"].results.nobs
