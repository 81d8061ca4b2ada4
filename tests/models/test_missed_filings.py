"""What looks like entry or exit and is none, and years of other than twelve months. Each country is a case."""

import numpy as np
import polars as pl
import pytest

from tests.support import built, query
from tradewake.analysis.run import estimate

pytestmark = pytest.mark.slow

YEARS = np.arange(2001, 2011)


def accounts(country, is_there, first_id=0):
    """From firms by years. Value added is Cobb-Douglas."""
    firm, t = np.nonzero(is_there)
    k, labour, tfp = np.exp(np.random.default_rng(0).normal(0, 0.3, (3, len(firm))))
    return pl.DataFrame({
        "firm_id": [f"{country}{first_id + i}" for i in firm], "year": YEARS[t], "country": country,
        "sales": 2 * tfp * k**0.3 * labour**0.7, "materials": tfp * k**0.3 * labour**0.7, "capital": k,
        "employment": labour, "months": 12,
    })  # fmt: skip


def lives(firms):
    """A twentieth of the firms close each year, and as many open."""
    first, last = np.full(firms, YEARS[0]), YEARS[0] + np.arange(firms) // (firms // 20)
    first, last = np.r_[first, last + 1], np.r_[last, np.full(firms, YEARS[-1])]
    return (first[:, None] <= YEARS) & (last[:, None] >= YEARS)


def firms():
    rng = np.random.default_rng(0)
    lagging = lives(400)
    lagging[::2, -1] = False
    missing = rng.random((2000, len(YEARS))) > 0.04
    by_hand = pl.DataFrame(
        [(name, year) for name in ("sells", "buys", "exports", "makes", "closes") for year in (2001, 2002)]
        + [(name, year) for name in ("stays", "long") for year in range(2001, 2006)]
        + [(name, year) for name in ("early", "new") for year in (2004, 2005)],
        ["firm_id", "year"],
        orient="row",
    ).with_columns(months=pl.when(firm_id="long", year=2003).then(18))
    by_hand = by_hand.with_columns(country=pl.lit("CHL"), sales=9.0, materials=4.0, capital=3.0, employment=7.0)
    panels = [accounts("ESP", lives(400)), accounts("FRA", lagging), accounts("ITA", missing), by_hand]
    return pl.concat(panels, how="diagonal_relaxed").write_csv()


FILES = {
    "firms/a.csv": firms(),
    "firm_to_firm/a.csv": "year,seller_id,buyer_id,value\n2005,sells,stays,1\n2003,stays,buys,1\n",
    "customs/a.csv": """
        year,firm_id,flow,product,country,value
        2005,exports,export,010110,USA,1
        2001,early,import,010110,USA,1
        """,
    # By quarter, up to June 2005.
    "products/a.csv": "firm_id,date,product,home_sales,export_sales\n"
    + "".join(
        f"makes,{year}-{month:02}-28,{product},10,0\n"
        for year in (2003, 2004, 2005)
        for month, product in ((3, "a"), (6, "a"), (9, "a"), (12, "toys"))
        if (year, month) <= (2005, 6)
    ),
    "amadeus/download.csv": """
        firm_id,year,sales,status
        DE1,2001,5,Active
        DE2,2001,5,Dissolved
        DE3,2001,5,Unknown situation
        DE4,2001,5,Active
        DE4,2002,5,Active
        """,
    "amadeus/yearly.csv": """
        firm_id,year,sales,status
        AT1,2001,5,Active
        AT2,2001,5,Active
        AT2,2002,5,In liquidation
        """,
}
SETTINGS = 'home = "CHL"\n[reallocation]\ntfp_method = "ols"\nfirms_country = "FRA"\n'


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    return built(tmp_path_factory.mktemp("filings"), FILES, SETTINGS)


def rates(study, country, column):
    return [
        rate
        for (rate,) in query(study, f"select {column} from turnover_rates where country = '{country}' order by year")
    ]


def test_a_firm_that_another_source_shows_alive_neither_exits_nor_enters(study):
    ends = "select firm_id, departure from firm_turnover where country = 'CHL' and year = 2002 and year = last_year"
    assert dict(query(study, ends)) == dict.fromkeys(("sells", "buys", "exports", "makes"), "gap") | {"closes": "exit"}
    starts = "select firm_id, is_entry from firm_turnover where country = 'CHL' and first_year = 2004 and year = 2004"
    assert dict(query(study, starts)) == {"early": False, "new": True}
    checks = "select year, apparent, alive_elsewhere, unfiled from turnover_checks where panel = 'accounts'"
    assert query(study, f"{checks} and country = 'CHL' and margin = 'exit' and year in (2003, 2004) order by 1") == [
        (2003, 5, 4, 0),
        (2004, 0, 0, 1),
    ]


def test_a_status_tells_of_later_years_only_if_it_is_that_of_the_download(study):
    exits = "select firm_id from firm_turnover where country in ('DEU', 'AUT') and is_exit order by 1"
    assert query(study, exits) == [("AT1",), ("DE2",), ("DE3",)]


def test_a_complete_panel_shows_every_year(study):
    assert rates(study, "ESP", "exit_rate") == rates(study, "ESP", "entry_rate") == [None, *[0.05] * 9]


def test_a_last_year_with_half_of_the_filings_shows_no_exit(study):
    assert rates(study, "FRA", "exit_rate") == [None, *[0.05] * 8, None]
    exhibits = {exhibit.name: exhibit for exhibit in estimate(study, ["reallocation"])[0]["reallocation"].exhibits}
    assert exhibits["turnover"].warnings[0].startswith("Exit is not shown for 2010")
    terms = dict(exhibits["yearly"].table.filter(year=2010)["term", "contribution"].rows())
    assert terms["exit"] == 0 != terms["gaps"]
    assert "`wedge_capital_share` = 0.35" in exhibits["misallocation"].note
    assert "`tfp_method`" not in exhibits["yearly"].note


def test_firms_that_only_miss_filings_give_next_to_no_entry_or_exit(study):
    """None opens or closes, and each misses a year with a chance of 4%: 77 of them in the last year."""
    for margin in ("entrants", "exiters"):
        assert sum(filter(None, rates(study, "ITA", margin))) <= 1
    ((apparent, likely, reason),) = query(
        study,
        "select apparent, likely_missed, hidden_by from turnover_checks "
        "where country = 'ITA' and margin = 'exit' and year = 2010",
    )
    assert (apparent, likely) == pytest.approx((77, 77), abs=3 * 77**0.5) and reason == "missed filings"


def test_accounts_of_eighteen_months_give_no_growth_and_no_productivity(study):
    for mart, column, years in (
        ("firm_growth", "sales_growth", [2002, 2005]),
        ("reallocation_panel", "sales_growth", [2002, 2005]),
        ("reallocation_panel", "labour_growth", [2001, 2003, 2004]),
        ("reallocation_panel", "log_value_added", [2001, 2002, 2004, 2005]),
        ("production_panel", "log_sales", [2001, 2002, 2004, 2005]),
    ):
        known = f"select list(year order by year) from {mart} where firm_id = 'long' and {column} is not null"
        assert query(study, known) == [(years,)], (mart, column)


def test_half_a_year_of_products_gives_no_growth_and_drops_no_product(study):
    margins = "select year, months, growth from growth_margins where source = 'products' and sector = 'total'"
    assert query(study, f"{margins} order by 1") == [(2004, 12, 0), (2005, 6, None)]
    assert query(study, "select year, home_to_none from product_portfolios order by 1") == [
        (2003, None),
        (2004, 0),
        (2005, None),
    ]
    omitted = estimate(study, ["product_margins"])[0]["product_margins"].omitted
    assert omitted[0].startswith("The products of 2005 cover only a part")


def test_the_settings_turn_each_rule_off(tmp_path):
    study = built(tmp_path, FILES, f"{SETTINGS}signs_of_life = []\ncoverage_jump = 1\nmissed_filing_share = 1\n")
    assert rates(study, "CHL", "exiters")[2] == 5
    assert rates(study, "FRA", "exit_rate")[-1] > 0.5 and rates(study, "ITA", "exiters")[-1] > 50
