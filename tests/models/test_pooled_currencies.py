"""Accounts in several currencies, Orbis's converted tables and the closest deflator. Values are worked out by hand."""

from math import log

import pytest

from tests.models.test_currencies import table, with_warnings
from tests.models.test_grains import GRAINS, surplus_rows
from tests.support import block, query
from tradewake.analysis.common.currencies import doubts_about_currencies
from tradewake.analysis.common.national_accounts import NO_RATE, beside_totals
from tradewake.analysis.estimators import EstimationError
from tradewake.analysis.output.report import overview
from tradewake.analysis.spillovers import spillovers
from tradewake.analysis.spillovers.specifications import SPECIFICATIONS
from tradewake.settings.spillovers import Spillovers
from tradewake.warehouse.connection import open_warehouse

pytestmark = pytest.mark.slow

YEARS = (2007, 2008, 2009)
PRICES = {2007: 100, 2008: 110, 2009: 125}
PER_EURO = {"HUF": {2007: 250, 2008: 260, 2009: 300}, "SKK": {2007: 34, 2008: 31, 2009: 30.126}}
EUROS_PER_DOLLAR = {2007: 0.75, 2008: 0.7, 2009: 0.72}
HEADER = "bvdid,closdate,nr_months,conscode,orig_currency,exchrate,naceccod2,empl,opre,tfas,mate"


def filings(firm, currencies, sales, months=(12, 12, 12), basis=("U1",) * 3, rates=(1, 1, 1)):
    rows = zip(YEARS, currencies, sales, months, basis, rates, strict=True)
    return [(firm, f"{y}-12-31", m, b, c, r, 1011, 30, s, s, s / 2) for y, c, s, m, b, r in rows]


# Each firm sells the same goods every year, which are worth 5m euros in 2007.
EUROS = [5e6 * PRICES[year] / 100 for year in YEARS]
FORINTS, CROWNS = ([PER_EURO[name][2007] * sales for sales in EUROS] for name in PER_EURO)
FORINTS_IN_EUROS = [sales / PER_EURO["HUF"][year] for year, sales in zip(YEARS, FORINTS, strict=True)]
FILES = {
    "amadeus/local.csv": table(
        HEADER,
        [
            *filings("DE1", ["EUR"] * 3, EUROS),
            *filings("DE2", ["EUR"] * 3, [EUROS[0], EUROS[1] * 1.5, EUROS[2]], months=(12, 18, 12)),
            *filings("DE3", ["EUR"] * 3, EUROS, basis=("U1", "U1", "C1")),
            *filings("HU1", ["HUF"] * 3, FORINTS),
            *filings("SK1", ["SKK", "SKK", "EUR"], [*CROWNS[:2], CROWNS[2] / 30.126]),
        ],
    ),
    "amadeus/ob_ind_g_fins_eur.csv": table(HEADER, filings("HU2", ["HUF"] * 3, FORINTS_IN_EUROS, rates=[0.004] * 3)),
    "deflators/a.csv": table("year,value", PRICES.items()),
    "wiod/io.csv": table(
        "year,from_country,from_industry,to_country,to_industry,value",
        [(y, c, "C10-C12", c, to, 10) for y in YEARS for c in ("DEU", "HUN", "SVK") for to in ("C10-C12", "CONS_h")],
    ),
    "wiod/accounts.csv": "country,variable,code,2007,2008,2009\nHUN,GO,C10-C12,5000,5500,6250\nHUN,EMP,C10-C12,1,1,1\n"
    "SVK,GO,C10-C12,10,10,10\n",
}
RATES = [
    (name, year, EUROS_PER_DOLLAR[year] * per_euro[year])
    for name, per_euro in (PER_EURO | {"EUR": dict.fromkeys(YEARS, 1)}).items()
    for year in YEARS
]
SETTINGS = "[spillovers]\nbacon_level = 0\nlenient_bacon_level = 0\n"


@pytest.fixture(scope="module")
def pooled(tmp_path_factory):
    """Beside it, a register in pesos with one firm in dollars, whose links of 60bn and 40bn pesos stand out."""
    links = [(2007, "A", f"B{i}", 1000) for i in range(40)] + [(2007, "A", "C", 6e10), (2007, "A", "D", 4e10)]
    files = {
        **FILES,
        "exchange_rates/a.csv": table("currency,year,per_usd", [*RATES, ("CLP", 2007, 500)]),
        "firms/a.csv": "firm_id,year,sales,employment,currency\nA,2007,1e12,10,\nU,2007,10,10,USD\n",
        "firm_to_firm/a.csv": table("year,seller_id,buyer_id,value", [*links, (2007, "U", "C", 4000)]),
    }
    settings = f'currency = "CLP"\n[links]\nfirm_definition = false\n{SETTINGS}'
    return with_warnings(tmp_path_factory.mktemp("pooled"), files, settings)


@pytest.fixture(scope="module")
def unpooled(tmp_path_factory):
    converted = {
        "Industry-Global_financials_and_ratios-USD.txt": filings("PL1", ["PLN"] * 3, EUROS, rates=[0.3] * 3),
        "renamed.csv": filings("SK2", ["SKK", "SKK", "EUR"], EUROS, rates=(0.03, 0.033, 1)),
        "unknown.csv": filings("CZ1", ["CZK"] * 3, EUROS, rates=[0.04] * 3),
        "told.csv": filings("CZ2", ["CZK"] * 3, EUROS, rates=[0.04] * 3),
    }
    files = FILES | {f"amadeus/{name}": table(HEADER, rows) for name, rows in converted.items()}
    files["amadeus/web.csv"] = "BvD ID number,Original currency,Sales th LCU 2007\nSE1,SEK,5\n"
    files["amadeus/more.csv"] = table(HEADER, filings("HU3", ["HUF"] * 3, FORINTS))
    files["firms/v1.csv"] = "firm_id,year,currency,sales,materials,employment\nV,2007,SKK,90,60,7\n"
    files["firms/v2.csv"] = "firm_id,year,currency,materials\nV,2007,EUR,2\n"
    told = block("amadeus", 'files = "told.csv"', 'constants = { currency = "GBP" }')
    return with_warnings(tmp_path_factory.mktemp("unpooled"), files, SETTINGS + told)


def test_the_same_goods_have_the_same_real_value_in_any_currency(pooled):
    study, warnings = pooled
    for mart in ("spillover_sample", "production_panel"):
        rows = query(study, f"select currency, exp(log_sales) from {mart} where firm_id ~ '(DE1|HU.|SK.)'")
        assert rows == [("EUR", pytest.approx(5e6))] * 12
    assert query(study, "select bool_and(is_small) from spillover_sample") == [(True,)]
    assert query(study, "select year from spillover_candidates where firm_id = 'DE2' order by 1") == [(2007,), (2009,)]
    growth = query(study, "select currency, sales_growth from reallocation_panel where firm_id = 'SK1' and year = 2009")
    assert growth == [("EUR", pytest.approx(0, abs=1e-12))]
    own = query(study, "select currency, sales from real_accounts where firm_id = 'HU1'")
    assert own == [("HUF", pytest.approx(1.25e9))] * 3
    assert "another currency" not in warnings


def test_growth_spans_a_changeover_but_no_long_filing_or_change_of_consolidation(pooled):
    growth = dict(query(pooled[0], "select firm_id, sales_growth from firm_growth where year = 2009"))
    inflation = pytest.approx(log(125 / 110))
    assert [growth[firm] for firm in ("SK1", "DE2", "DE3")] == [inflation, None, None]


def test_links_meet_accounts_and_the_dollar_threshold_in_their_own_currency(pooled):
    """100m dollars are 50bn pesos, and U's 10 dollars of sales are 5,000 pesos."""
    links = query(pooled[0], "select seller_id, buyer_id, value from firm_links where value > 1000 order by all")
    assert links == [("A", "C", 4e10), ("A", "D", 4e10), ("U", "C", 4000)]


def test_a_restated_register_is_in_crowns_at_the_legal_rate(tmp_path):
    """Its 2007 is in "euros" of 30.126 crowns, while a dollar bought 25.5 crowns and 0.75 of the market's euros."""
    files = {
        "firms/a.csv": table("firm_id,year,industry,sales", [("A", y, 10, PRICES[y]) for y in YEARS]),
        "customs/a.csv": table(
            "year,firm_id,flow,product,country,value", [(y, "A", "export", "080810", "USA", 10) for y in YEARS]
        ),
        "deflators/a.csv": FILES["deflators/a.csv"],
        "exchange_rates/a.csv": table("currency,year,per_usd", RATES),
    }
    study, warnings = with_warnings(tmp_path, files, 'home = "SVK"\ncurrency = "EUR"\n[network]\ncustoms_rate = 9')
    exports = dict(query(study, "select year, exports from venting_firm_years"))
    assert (exports[2007], exports[2009]) == pytest.approx((10 * 25.5 / 30.126, 7.2))
    assert query(study, "select sales from real_accounts") == [(pytest.approx(100),)] * 3
    assert "`customs_rate` is not used" in warnings


def test_a_vintage_in_another_currency_fills_no_amount(unpooled):
    row = query(unpooled[0], "select currency, sales, materials, employment from firm_panel where firm_id = 'V'")
    assert row == [("EUR", None, 2, 7)]


def test_the_report_adds_up_sales_in_one_currency_or_not_at_all(pooled, unpooled):
    sums = []
    for study, _ in (pooled, unpooled):
        with open_warehouse(study) as warehouse:
            (exhibit,) = overview._industries(warehouse).exhibits
        sums.append(exhibit.table.filter(industry="1011", year=2007)["sales"].item())
    assert sums == [pytest.approx(6 * 5e6), None]


def test_estimates_warn_of_missing_deflators_and_of_output_summed_from_the_sample(pooled):
    with open_warehouse(pooled[0]) as warehouse:
        rows = warehouse.sql("select * replace (country != 'HUN' as is_deflated) from spillover_candidates").pl()
        baseline, ces = (spillovers._doubts(warehouse, SPECIFICATIONS[name], rows) for name in ("baseline", "ces"))
    assert len(baseline) == 1 and "no deflators for HUN," in baseline[0]
    assert len(ces) == 2 and "GO_QI" in ces[1]


def test_every_stated_grain_holds(pooled, unpooled):
    for study, _ in (pooled, unpooled):
        with open_warehouse(study) as warehouse:
            warehouse.execute("set search_path = 'main,staging,intermediate'")
            assert [name for name, grain in GRAINS.items() if surplus_rows(warehouse, name, grain)] == []


def shares(study, country):
    with open_warehouse(study) as warehouse:
        cells, warnings = beside_totals(warehouse, f"from firm_panel where country = '{country}'", country)
    sales = cells.filter(measure="sales").sort("year")
    return (sales["ours"] / sales["total"]).to_list(), warnings


def test_sums_meet_national_accounts_in_the_national_currency(pooled, unpooled):
    assert shares(pooled[0], "HUN") == (pytest.approx([0.5] * 3), [])
    assert shares(pooled[0], "SVK") == (pytest.approx([sales / 30.126 / 1e7 for sales in CROWNS]), [])
    assert shares(unpooled[0], "HUN") == ([], [NO_RATE])


def test_without_rates_currencies_are_not_pooled(unpooled):
    study, warnings = unpooled
    assert "report in another currency than the commonest" in warnings
    assert query(study, "select distinct is_small from spillover_candidates where currency = 'HUF'") == [(None,)]
    with open_warehouse(study) as warehouse:
        with pytest.raises(EstimationError, match=r"EUR, GBP, HUF, USD.*Load `exchange_rates`"):
            spillovers.fit(warehouse, SPECIFICATIONS["baseline"], Spillovers())
        said = [
            " ".join(doubts_about_currencies(warehouse, f"from real_accounts where {which}", pools_countries=True))
            for which in ("firm_id = 'HU2'", "firm_id in ('CZ1', 'DE1')", "firm_id in ('HU1', 'DE1', 'SK1')")
        ]
    assert "pass for real growth" in said[0] and "name no currency" in said[1] and said[2] == ""


def test_a_converted_table_is_in_its_own_currency_and_not_the_filings(unpooled):
    study, warnings = unpooled
    currencies = dict(query(study, "select firm_id, currency from firm_panel where year = 2007"))
    expected = {"HU1": "HUF", "HU2": "EUR", "PL1": "USD", "SK2": "EUR", "CZ1": None, "CZ2": "GBP", "SE1": "SEK"}
    assert {firm: currencies[firm] for firm in expected} == expected
    assert "nothing says to what" in warnings
    growth = query(study, "select sales_growth from firm_growth where firm_id = 'SK2' and year = 2009")
    assert growth == [(pytest.approx(log(125 / 110)),)]


# NACE Rev. 2: the first and last division of each section.
SECTIONS = "A1-3 B5-9 C10-33 D35-35 E36-39 F41-43 G45-47 H49-53 I55-56 J58-63 K64-66 L68-68 M69-75 N77-82 O84-84 P85-85"
SECTIONS += " Q86-88 R90-93 S94-96 T97-98 U99-99"


def test_every_division_takes_its_own_sections_deflator_unless_a_narrower_one_exists(tmp_path):
    spans = {part[0]: [int(end) for end in part[1:].split("-")] for part in SECTIONS.split()}
    codes = {division: name for name, (first, last) in spans.items() for division in range(first, last + 1)}
    codes |= {10: "C10", 11: "C10-C12", 12: "C10-C12"}
    indices = {code: 101 + i for i, code in enumerate([*dict.fromkeys(codes.values()), "R_S", "R-S", "TOT"])}
    files = {
        "amadeus/a.csv": table("firm_id,year,industry,sales", [(f"BE{d}", 2016, f"{d:02}11", 1) for d in codes]),
        "sectors/a.csv": "industry,sector\n95,repairs\n",
        "deflators/a.csv": table(
            "industry,year,value", [row for code, i in indices.items() for row in ((code, 2015, 100), (code, 2016, i))]
        ),
    }
    study, _ = with_warnings(tmp_path, files, "")
    found = dict(query(study, "select firm_id, 100 / sales from real_accounts"))
    assert found == pytest.approx({f"BE{division}": indices[code] for division, code in codes.items()})
