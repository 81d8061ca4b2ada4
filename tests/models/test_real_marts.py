"""Marts from real files, against the paper and against plain computations that share no code with ours."""

import csv
from collections import defaultdict
from functools import partial

import fastexcel
import numpy as np
import pandas as pd
import pytest

from tests.ingest.r_files import assert_world_table_loaded, r_object
from tests.support import INVOICES, REAL, built, needs_real_files, query
from tradewake.analysis.network import shape
from tradewake.analysis.run import estimate
from tradewake.warehouse.connection import open_warehouse

pytestmark = needs_real_files

EUROPE = "BGR CZE EST HRV HUN POL ROU SVK SVN AUT BEL DEU ESP FIN FRA ITA NOR PRT SWE"
PROXIES = "down_im, up_im, im, down_ex, up_ex, ex"


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    files = {f"customs/{path.name}": path for path in (REAL / "customs_chile").iterdir()}
    files |= {f"wiod/{c}_NIOT_nov16.xlsx": REAL / f"wiod/national_2016/{c}_NIOT_nov16.xlsx" for c in EUROPE.split()}
    files["wiod/wiot_1995.RData"] = REAL / "wiod/world_2013/wiot_1995.RData"
    files["deflators/usasea.rda"] = REAL / "wiod/usasea.rda"
    files["deflators/WIOD_SEA_July14.xlsx"] = REAL / "wiod/layouts/WIOD_SEA_July14.xlsx"
    files["comtrade/clinker_world.csv"] = REAL / "comtrade/clinker_world.csv"
    files["firm_to_firm/invoices.parquet"] = REAL / "firm_to_firm/invoices.parquet"
    return built(tmp_path_factory.mktemp("real"), files, 'home = "CHL"\nwinsorize = 0.05\n' + INVOICES)


def keyed(study, sql):
    return {row[:-1]: row[-1] for row in query(study, sql)}


def test_national_tables_give_the_papers_means(study):
    """Merlevede and Theodorakopoulos (2021), Table 1: manufacturing in 19 countries, 2000-14."""
    means = "count(*), avg(down_im), avg(up_im), avg(im), count(coalesce(down_ex, up_ex, ex))"
    ((cells, *ours, exports),) = query(
        study, f"select {means} from supply_chain_proxies where year >= 2000 and industry like 'C%'"
    )
    assert (cells, exports) == (19 * 19 * 15, 0)
    assert ours == pytest.approx([0.352, 0.210, 0.386], abs=0.003)


def by_matrices(domestic, imported, exported, output):
    def ratio(part, whole):
        return np.divide(part, whole, out=np.zeros(np.broadcast(part, whole).shape), where=whole != 0)

    others = domestic * (1 - np.eye(len(domestic)))
    theta, zeta = ratio(others, domestic.sum(1, keepdims=True)), ratio(others, domestic.sum(0, keepdims=True))
    im, ex = ratio(imported.sum(0), (imported + domestic).sum(0)), ratio(exported.sum(1), (exported + domestic).sum(1))
    down_im, up_ex = (
        (theta * ratio(imported, imported + domestic)).sum(1),
        (zeta * ratio(exported, exported + domestic)).sum(0),
    )
    return np.where(output[:, None] > 0, np.c_[down_im, im @ zeta, im, theta @ ex, up_ex, ex], np.nan)


@pytest.fixture(scope="module")
def proxies(study):
    rows = query(study, f"select country, year, industry, {PROXIES} from supply_chain_proxies")
    table = pd.DataFrame(rows).set_index([0, 1, 2]).sort_index()
    return lambda country, year, industries: table.loc[(country, year), :].loc[list(industries)].to_numpy(dtype=float)


@pytest.mark.parametrize("country", ["NOR", "ROU"])
def test_national_proxies_equal_matrix_algebra(proxies, country):
    table = (
        fastexcel.read_excel(REAL / f"wiod/national_2016/{country}_NIOT_nov16.xlsx")
        .load_sheet(1, skip_rows=1)
        .to_pandas()
    )
    for year, rows in table.groupby("Year"):
        domestic, imported = (rows[rows["Origin"] == origin] for origin in ("Domestic", "Imports"))
        flows = [part[domestic["Code"]].to_numpy(dtype=float) for part in (domestic, imported)]
        expected = by_matrices(*flows, np.zeros((56, 56)), domestic["GO"].to_numpy(dtype=float))
        np.testing.assert_allclose(proxies(country, int(year), domestic["Code"])[:, :3], expected[:, :3], atol=1e-10)


def test_a_world_table_loads_whole_and_its_six_proxies_equal_matrix_algebra(study, proxies):
    table = r_object(REAL / "wiod/world_2013/wiot_1995.RData")
    assert_world_table_loaded(partial(query, study), table, 1995)
    flows = np.asarray(table["inter"], dtype=float).reshape(41, 35, 41, 35)
    for c, country in enumerate(table["countries"]):
        domestic = flows[c, :, c]
        output = table["output"][35 * c : 35 * c + 35]
        expected = by_matrices(domestic, flows[:, :, c].sum(0) - domestic, flows[c].sum(1) - domestic, output)
        code = {"ROM": "ROU", "RoW": "ROW"}.get(country, country)
        np.testing.assert_allclose(proxies(code, 1995, table["industries"]), expected, atol=1e-10)


def test_invoices_give_the_links_that_whole_cents_give(study):
    invoices = pd.read_parquet(REAL / "firm_to_firm/invoices.parquet")
    valid = invoices[invoices["status"].str.strip() != "作废发票"]
    cents = (valid["amount"] * 100).round().astype("int64")
    sums = cents.groupby(
        [pd.to_datetime(valid["date"]).dt.year, valid["firm"], valid["counterparty"], valid["side"]]
    ).sum()
    expected = {
        (year, *((firm, other) if side == "sale" else (other, firm))): total / 100
        for (year, firm, other, side), total in sums[sums > 0].items()
    }
    ours = keyed(study, "select year, seller_id, buyer_id, value from firm_links")
    assert ours.keys() == expected.keys()
    wanted = np.array([expected[link] for link in ours])
    assert (abs(np.array(list(ours.values())) - wanted) <= np.maximum(1e-9 * wanted, 1e-6)).all()
    ledger = keyed(study, "select rule, rows_in - rows_out from sample_ledger where source = 'firm_to_firm'")
    assert ledger["dropped by the settings",] == len(invoices) - len(valid)
    assert sum(ledger.values()) == len(invoices) - len(expected)


@pytest.mark.parametrize(
    ("flow", "form", "columns"),
    [
        ("export", "DUS", "NRO_EXPORTADOR PAISDESTINO CODIGOARANCEL FOBUS"),
        ("import", "DIN", "NUM_UNICO_IMPORTADOR PA_ORIG ARANC_NAC CIF_ITEM"),
    ],
)
def test_chiles_files_give_trade_and_its_weights(study, flow, form, columns):
    names = (REAL / f"customs_chile/{form}_columns.txt").read_text().split()
    trade = defaultdict(float)
    for year in range(2011, 2018):
        for line in (REAL / f"customs_chile/{form}_ch06_{year}.txt").read_text("latin-1").splitlines():
            firm, country, product, value = (line.split(";")[names.index(name)] for name in columns.split())
            trade[year, firm, country, product.zfill(8)[:6]] += float(value.replace(",", "."))
    assert query(study, f"select sum(value) from firm_trade where flow = '{flow}'") == [
        (pytest.approx(sum(trade.values())),)
    ]

    base = pd.Series(trade)[2011]
    expected = base / base.groupby(level=0).transform("sum")
    ours = pd.Series(keyed(study, f"select firm_id, country, product, weight from trade_weights where flow = '{flow}'"))
    assert sorted(ours) == pytest.approx(sorted(expected))
    for number, country in {"225": "USA", "515": "NLD"}.items():
        assert ours.xs(country, level=1).to_dict() == pytest.approx(expected.xs(number, level=1).to_dict())


def test_clinker_gives_shocks_with_no_breakdown_counted(study):
    levels = {}
    with (REAL / "comtrade/clinker_world.csv").open(encoding="utf-8") as file:
        for row in csv.DictReader(file):
            country = {"S19": "TWN"}.get(row["Reporter ISO"], row["Reporter ISO"])
            total = (row["2nd Partner Code"], row["Customs Proc. Code"], row["Mode of Transport Code"]) == (
                "0",
                "C00",
                "0",
            )
            value = float(row["Trade Value (US$)"])
            kilograms = float(row["Netweight (kg)"] or 0) or (float(row["Qty"] or 0) if row["Qty Unit"] == "kg" else 0)
            if total and value > 0 and country not in ("CHL", "ZA1"):
                if row["Trade Flow"] == "M":
                    levels["export", int(row["Year"]), country] = value
                if row["Trade Flow"] == "X" and kilograms:
                    levels["import", int(row["Year"]), country] = value / kilograms
    changes = pd.Series(
        {(f, y, c): np.log(x / levels[f, y - 1, c]) for (f, y, c), x in levels.items() if (f, y - 1, c) in levels}
    )
    expected = changes.groupby(level=[0, 1]).transform(lambda x: x.clip(x.quantile(0.05), x.quantile(0.95)))
    assert len(expected) > 4000
    assert keyed(study, "select flow, year, country, shock from market_shocks") == pytest.approx(
        expected.to_dict(), abs=1e-10
    )


def test_real_concordances_conserve_value_from_2022_to_1992(tmp_path):
    customs = "year,firm_id,flow,country,product,value\n1993,A,import,USA,010111,1\n"
    customs += "2023,B,import,USA,010121,8\n2013,C,import,USA,741810,100\n2023,D,import,USA,851713,50\n"
    files = {f"concordances/{path.name}": path for path in (REAL / "hs").iterdir() if "H1_to" not in path.name}
    trade = keyed(built(tmp_path, files | {"customs/a.csv": customs}), "select firm_id, product, value from firm_trade")
    assert {product for firm, product in trade if firm == "B"} <= {"010111", "010120"}  # pure-bred horses and asses
    assert trade["D", "852520"] > 0  # smartphones were transmitters with a receiver
    assert pd.Series(trade).groupby(level=0).sum().to_dict() == pytest.approx({"A": 1, "B": 8, "C": 100, "D": 50})


def test_network_facts_run_on_the_invoices_and_see_that_they_are_one_tier(study):
    outcomes, _ = estimate(study, ["network_facts"])
    tables = {exhibit.name: exhibit.table for exhibit in outcomes["network_facts"].exhibits}
    assert tables["years"]["links"].sum() == query(study, "select count(*) from firm_links")[0][0]
    assert not tables["health"].filter(statistic="assortativity")["is_typical"].item()
    assert any("`firms`" in sentence for sentence in outcomes["network_facts"].omitted)


def test_domestic_upstreamness_is_the_papers(study):
    """Merlevede and Theodorakopoulos (2021), Table D.7, column 2, in the order of the sectors."""
    paper = [1.48, 1.29, 1.87, 1.70, 2.55, 2.42, 1.50, 1.29, 1.70, 1.98, 1.60, 1.86, 1.24, 1.34, 1.31, 1.21, 1.38]
    ours = query(
        study,
        "select avg(domestic), count(world) from upstreamness where year >= 2000 and industry like 'C%' "
        "group by industry order by industry",
    )
    assert ours == [(pytest.approx(value, abs=0.01), 0) for value in [*paper, 1.35, 2.02]]


def test_world_upstreamness_is_antras_and_chors(study):
    theirs = pd.read_stata(REAL / "wiod/WIOD2013_GVCmeasures_Dec2017.dta").query("year == 1995 and GO > 10000")
    ours = keyed(study, "select country, industry, world from upstreamness where year = 1995")
    names = theirs["cty_name"].str.upper().replace("ROM", "ROU")
    found = [ours[country, f"c{number}"] for country, number in zip(names, theirs["ind_num"], strict=True)]
    assert found == pytest.approx(list(theirs["GVC_Ui"]), abs=0.02)


def test_both_editions_of_wiods_accounts_give_prices(study):
    accounts = r_object(REAL / "wiod/usasea.rda")
    prices = "select year, value from intermediate.int_price_rows where dropped_by is null and kind = 'output'"
    chemicals = accounts[accounts["code"] == "C20"]
    assert keyed(study, f"{prices} and country = 'USA' and code = 'C20'") == pytest.approx(
        dict(zip(zip(chemicals["year"].astype(int)), chemicals["GO_PI"], strict=True))
    )
    assert query(study, f"{prices} and code = 'c6'") and not query(study, f"{prices} and code = '20'")


def test_the_invoices_describe_their_reporters_in_their_whole_years(study):
    """425 firms list their invoices, from October 2016 to February 2020."""
    assert query(study, "select year from source_years where is_partial and source = 'firm_to_firm' order by 1") == [
        (2016,),
        (2020,),
    ]
    invoices = pd.read_parquet(REAL / "firm_to_firm/invoices.parquet").query("side == 'purchase' and amount > 0")
    partners = invoices.groupby(["firm", pd.to_datetime(invoices["date"]).dt.year])["counterparty"].agg(set)
    lasting = [
        len(now & partners[firm, year + 1]) / len(now)
        for (firm, year), now in partners.items()
        if year in (2017, 2018) and (firm, year + 1) in partners
    ]
    with open_warehouse(study) as warehouse:
        tables = {exhibit.name: exhibit for exhibit in shape.exhibits(warehouse, 2019)}
    survival = tables["survival"].table.filter(place="home", partners="suppliers")["survival"].item()
    assert survival == pytest.approx(np.median(lasting), abs=0.01)
    warnings = " ".join(tables["years"].warnings)
    for words in ("Months are missing in 2016, 2020", "Only some firms file", "change by more than half in 2018"):
        assert words in warnings


def test_chiles_customs_end_in_may_and_lack_one_april_of_exports(study):
    found = query(study, "select flow, year, months from source_years where is_partial and source = 'customs'")
    assert sorted(found) == [("export", 2017, 4), ("import", 2017, 5)]
