"""Files against each other: made-up studies with planted faults, and one with all that sound data do."""

import re
import tomllib

import numpy as np
import pandas as pd
import pytest

from tests.support import block, built, ingest, query

pytestmark = pytest.mark.slow
FIRMS = [f"{number:05d}" for number in range(1, 41)]
SIZE = dict(zip(FIRMS, 1e6 * np.random.default_rng(0).lognormal(0, 1, len(FIRMS)), strict=True))
SETTINGS = 'home = "CHL"\ncurrency = "USD"\n'


def csv(rows):
    return pd.DataFrame(rows).to_csv(index=False).encode()


def accounts(years, firms=FIRMS, unit=1, spell=str, **changes):
    return [
        {"firm_id": spell(firm), "year": year, "industry": "1010", "employment": 10}
        | {name: share * SIZE[firm] / unit for name, share in {"sales": 1, "materials": 0.5, "wage_bill": 0.2}.items()}
        | changes
        for year in years
        for firm in firms
    ]


def links(year, unit=1, side="sale", firms=FIRMS):
    """Each firm sells a tenth of its sales to each of three others, of which half change every year."""
    pairs = [
        (firm, FIRMS[(FIRMS.index(firm) + step) % 40]) for firm in firms for step in (1, 2 + year % 2, 5 + year % 7)
    ]
    ends = ("reporter_id", "partner_id") if side == "sale" else ("partner_id", "reporter_id")
    return [
        {"year": year, "side": side, "value": SIZE[pair[0]] / 10 / unit} | dict(zip(ends, pair, strict=True))
        for pair in pairs
    ]


def exports(year, unit=1, firms=FIRMS[:6], spell=str):
    return [
        {"year": year, "firm_id": spell(firm), "flow": "export", "product": "030110", "country": "USA"}
        | {"value": SIZE[firm] / 20 / unit}
        for firm in firms
    ]


def world(year, unit=1):
    return [
        {"year": year, "reporter": country, "partner": "WLD", "flow": "export", "product": "030110"}
        | {"value": 1e7 + year, "quantity": 1e6 / unit}
        for country in ("USA", "JPN", "PER")
    ]


def said(study):
    return [text for (text,) in query(study, "select warning from meta.warnings order by number")]


def one(study, *words):
    (text,) = (text for text in said(study) if all(word in text for word in words))
    return text


def alarms(study, check):
    return set(query(study, f"select file, year, scale from file_checks where is_alarm and check_name = '{check}'"))


UNITS = {
    "firms/2009.csv": csv(accounts([2009], unit=1000)),  # the first year is the odd one
    "firms/later.csv": csv(accounts([2010, 2011, 2012])),
    **{f"firm_to_firm/{year}.csv": csv(links(year, 0.01 if year == 2011 else 1)) for year in range(2009, 2013)},
    "firm_to_firm/purchases.csv": csv(links(2010, -1, "purchase")),
    "comtrade/2010.csv": csv(world(2010)),
    "comtrade/2011.csv": csv(world(2011, unit=1000)),
    # In thousands in every year, so that only the accounts can tell.
    "products/p.csv": csv(
        {"firm_id": firm, "year": year, "product": "a", "sales": SIZE[firm] / 1000, "export_sales": 0}
        for firm in FIRMS
        for year in (2010, 2011)
    ),
}


@pytest.fixture(scope="module")
def units(tmp_path_factory):
    return built(tmp_path_factory.mktemp("units"), UNITS, SETTINGS)


def test_only_the_odd_files_are_blamed_for_units_and_sign(units):
    assert alarms(units, "units") == {
        ("firms/2009.csv", 2009, 1000),
        ("firm_to_firm/2011.csv", 2011, 0.01),
        ("comtrade/2011.csv", 2011, 1000),
        ("products/p.csv", 2010, 1000),
        ("products/p.csv", 2011, 1000),
    }
    assert alarms(units, "negative") == {("firm_to_firm/purchases.csv", 2010, -1)}
    assert "scale = { materials = 1000, sales = 1000, wage_bill = 1000 }" in one(units, "firms/2009.csv")
    assert "scale = { quantity = 1000 }" in one(units, "comtrade/2011.csv")
    order = said(units).index
    assert order(one(units, "firms/2009.csv")) < order(one(units, "purchases.csv"))


def test_the_remedies_as_printed_put_the_numbers_right(units, tmp_path):
    remedies = [re.search(r"((\w+)/\w+\.csv).*`(scale = \{.*?\})`", text) for text in said(units)]
    blocks = [block(found[2], f'files = "{found[1]}"', found[3]) for found in remedies if found]
    assert len(tomllib.loads("\n".join(blocks))["extract"]) == 5
    study = built(tmp_path, UNITS, SETTINGS + "\n".join(blocks))
    assert query(study, "from file_checks where is_alarm") == []
    assert query(study, "select max(abs(sales_growth)) from firm_growth") == [(pytest.approx(0, abs=1e-9),)]
    totals = query(study, "select sum(value) from firm_links group by year")
    assert totals == [(pytest.approx(0.3 * sum(SIZE.values())),)] * 4


def dotted(firm):
    return f"{firm[:2]}.{firm[2:]}"


IDS = {
    "firms/2010.csv": csv(accounts([2009, 2010])),
    "firms/2011.csv": csv(accounts([2011], spell=int)),
    "ownership/o.csv": csv({"firm_id": dotted(f), "owner_id": "X", "stake": 60, "owner_country": "USA"} for f in FIRMS),
    "firm_variables/right.csv": csv({"firm_id": firm, "age": 3} for firm in FIRMS[:6]),
    "firm_variables/wrong.csv": csv({"firm_id": f"CL{firm}", "plants": 3} for firm in FIRMS[:6]),
    "customs/2010.csv": csv(exports(2010)),
    "customs/2011.csv": csv(exports(2011, spell=lambda firm: f"new{firm}")),
    "tables/loans.csv": "firm_id,year,loan\n00-002,2010,5\n",
    "sampling_weights/w.csv": "firm_id,year,weight\n00001,2010,2\nx,2010,2\ny,2010,2\n",
}


def test_a_spelling_is_told_from_other_ids_and_one_setting_mends_it(tmp_path):
    study = built(tmp_path, IDS, SETTINGS)
    details = dict(query(study, "select file, min(detail) from file_checks where other = 'accounts' group by file"))
    assert details["ownership/o.csv"] == "00.001 and 00001 differ in punctuation"
    assert details["firms/2011.csv"] == "1 and 00001 differ in leading zeros"
    assert one(study, "`ownership`", "`tables`", "`normalise_ids = true`")
    others = {("firm_variables/wrong.csv", None), ("customs/2011.csv", 2011), ("sampling_weights/w.csv", 2010)}
    assert {alarm[:2] for alarm in alarms(study, "ids in common")} == others
    assert one(study, "customs/2011.csv", "the year before") and one(
        study, "None of the firm ids in firm_variables/wrong"
    )

    study = built(tmp_path, IDS, "normalise_ids = true\n" + SETTINGS)
    assert set(query(study, "select file, year from file_checks where is_alarm")) == others
    assert query(study, "select bool_and(shh_for), count(distinct firm_id) from firm_ownership") == [(True, 40)]


@pytest.fixture(scope="module")
def gaps(tmp_path_factory):
    north, south = FIRMS[:20], FIRMS[20:]
    files = {
        "firms/north.csv": csv(accounts([2009, 2010], north) + accounts([2011], north, materials=None)),
        "firms/south.csv": csv(accounts([2009, 2010, 2011], south, unit=1000)),
        "firm_to_firm/both.csv": csv(links(2010, firms=north) + links(2010, -1, "purchase", north)),
        "firm_to_firm/named.csv": "year,seller_id,buyer_id,value,reported_by\n"
        "2010,00001,00009,1,seller\n2010,00002,00009,1,\n",
        "customs/a.csv": csv(exports(2009, firms=north) + exports(2010, firms=north) + exports(2011, 1000, north)),
    }
    return built(tmp_path_factory.mktemp("gaps"), files, SETTINGS)


def test_a_field_that_is_empty_in_one_year_is_named(gaps):
    shares = "select year, measure from file_checks where file like '%north%' and check_name = 'missing' and field = "
    assert sorted(query(gaps, shares + "'materials'")) == [(2009, 0), (2010, 0), (2011, 1)]
    assert {file for file, _, _ in alarms(gaps, "missing")} == {"firms/north.csv", "firm_to_firm/named.csv"}
    assert one(gaps, "firms/north.csv (2011)", "`materials`") and one(gaps, "named.csv", "no `reported_by`")


def test_a_region_in_thousands_in_every_year_is_seen(gaps):
    assert "materials = 1000, sales = 1000, wage_bill = 1000" in one(gaps, "firms/south.csv")


def test_scale_alone_is_not_advised_where_part_of_a_file_is_right(gaps):
    assert "`scale_where`" in one(gaps, "both.csv (purchase, 2010)", "negative")
    assert "`scale_where`" in one(gaps, "customs/a.csv (export, 2011)")


def test_what_sound_data_do_raises_no_alarm(tmp_path):
    random = np.random.default_rng(1)

    def noisy(rows, month=None):
        dates = [{} if month is None else {"year": f"{row['year']}-{month:02d}-15"} for row in rows]
        return [
            row | date | {"value": row["value"] * random.lognormal(0, 1.5)}
            for row, date in zip(rows, dates, strict=True)
        ]

    prices = {year: 3.0 ** (year - 2009) for year in range(2009, 2015)}  # 243 times in all
    files = {
        # Accounts are a sample, by region, and one region comes late. Staff are in a file of their own.
        f"firms/{region}_{year}.csv": csv(accounts([year], firms, 1 / price, employment=None))
        for year, price in prices.items()
        for region, firms in {"north": FIRMS[:8], "south": FIRMS[8:16], "east": FIRMS[16:22]}.items()
        if region != "east" or year > 2011
    }
    files["firms/staff.csv"] = csv({"firm_id": f, "year": year, "employment": 9} for f in FIRMS[:22] for year in prices)
    files["firm_to_firm/2009.csv"] = csv(noisy(links(2009)))
    files["firm_to_firm/2010.csv"] = csv(row for _ in range(100) for row in noisy(links(2010, 100 / 3)))  # invoices
    for month in range(1, 13):
        files[f"firm_to_firm/2011_{month}.csv"] = csv(noisy(links(2011, 12 / 9), month))
    files["firm_to_firm/2011_credit_notes.csv"] = csv(links(2011, -50))
    for year, price in prices.items():
        files[f"customs/{year}.csv"] = csv(noisy(exports(year, 1 / price, FIRMS[year - 2009 :: 11])))
    files["firm_variables/plants.csv"] = "firm_id,age\n00001,1\n00002,1\n1-23,1\n12-3,1\n"
    study = built(tmp_path, files, SETTINGS)
    assert query(study, "select file, year, check_name, field, other from file_checks where is_alarm") == []
    change = "select measure from file_checks where file = 'firms/north_2010.csv' and check_name = 'change'"
    assert query(study, change) == [(pytest.approx(3),)] * 3


def test_regions_are_named_with_their_file_and_values_mends_them(tmp_path):
    files = {
        "regions/r.csv": "region,population\n01,5\n02,5\n",
        "firms/a.csv": csv(accounts([2005], FIRMS[:3], region="01") + accounts([2005], FIRMS[3:6], region="2")),
    }
    assert one(built(tmp_path, files, SETTINGS), "firms/a.csv", "leading zeros; one such region is 2, there 02")
    mended = ingest(files, block("firms", 'values = { region = { "2" = "02" } }'))
    assert mended("select distinct region from raw.firms order by 1") == [("01",), ("02",)]


def test_the_simulated_studies_raise_no_alarm(simulated, kind):
    for study in (simulated, kind):
        assert query(study, "select bool_or(is_alarm), count(distinct check_name) from file_checks") == [(False, 6)]
