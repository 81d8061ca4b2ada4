"""The IMF's portal, DataBank, the Penn World Table, EU KLEMS and WITS, in made-up files of their layouts."""

import csv
import io
from itertools import combinations, product

import polars as pl
import pytest

from tests.ingest.writers import package, xlsx
from tests.support import block, built, ingest, query
from tradewake.core.countries import country_code
from tradewake.core.errors import TradewakeError

CELLS = "select country, year, variable, value from raw.macro where value is not null order by all"


def as_csv(rows):
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    return text.getvalue().encode()


def clean(files, settings=""):
    raw = ingest(files, settings)
    assert raw.warnings == []
    return raw


# The IMF's portal

WEO = "IMF.RES:WEO(9.0.0)"
PORTAL = f"""
    DATASET,SERIES_CODE,OBS_MEASURE,COUNTRY,SCALE,LATEST_ACTUAL_ANNUAL_DATA,2022,2023,2024
    {WEO},POL.NGDPD.A,OBS_VALUE,"Poland, Republic of",Billions,2023,700,800,900
    {WEO},POL.LP.A,OBS_VALUE,"Poland, Republic of",Thousands,FY2022/23,37000,36900,36800
    {WEO},POL.PPPEX.A,OBS_VALUE,"Poland, Republic of",Units,2023,2,,
    {WEO},G163.NGDPD.A,OBS_VALUE,Euro Area (EA),Billions,,14000,,
    """
POLAND = [("POL", 2022, "LP", 37e6), ("POL", 2022, "NGDPD", 7e11)]
PORTAL_FORMS = {
    "without scales": f"DATASET,SERIES_CODE,2022\n{WEO},POL.LP.A,37\n{WEO},POL.NGDPD.A,700\n",
    "long": f"""
        DATASET,SERIES_CODE,TIME_PERIOD,OBS_VALUE,SCALE
        {WEO},POL.LP.A,2022,37,Millions
        {WEO},POL.NGDPD.A,2022,700,Billions
        """,
    "the API's, in whole units": f"""
        DATAFLOW,COUNTRY,INDICATOR,FREQUENCY,TIME_PERIOD,OBS_VALUE,SCALE
        {WEO},POL,LP,A,2022,37000000,6
        {WEO},POL,NGDPD,A,2022,700000000000,9
        """,
    "a workbook": xlsx(
        {
            name: [["DATASET", "COUNTRY.ID", "COUNTRY", "INDICATOR.ID", "INDICATOR", "SCALE", 2022], row]
            for name, row in (
                ("People", [WEO, "POL", "Polska", "LP", "Population", "Millions", 37]),
                ("Output", [WEO, "POL", "Polska", "NGDPD", "GDP", "Billions", 700]),
            )
        }
    ),
}


@pytest.mark.parametrize("form", PORTAL_FORMS)
def test_the_portals_forms_give_the_same_figures(form):
    assert clean({"macro/a": PORTAL_FORMS[form]})(CELLS) == POLAND


@pytest.mark.parametrize(
    ("name", "dataset", "vintage"),
    [
        ("a.csv", "IMF.RES:WEO_2025_OCT_VINTAGE(1.0.0)", "2025-10"),
        ("WEOApr2025all.csv", WEO, "2025-04"),
        ("dataset_2026-02-03T10_00_00Z_IMF.RES_WEO_9.0.0.csv", WEO, "2025-10"),
        ("a.csv", WEO, None),
    ],
)
def test_the_portals_vintage(name, dataset, vintage):
    raw = clean({f"macro/{name}": f"DATASET,SERIES_CODE,2022\n{dataset},POL.LP.A,37\n"})
    assert raw("select vintage from raw.macro") == [(vintage,)]


# DataBank

LABELS = {
    "Country": [("Spain", "ESP"), ("Korea, Rep.", "KOR")],
    "Series": [("Population, total", "SP.POP.TOTL"), ("GDP (constant 2010 US$)", "NY.GDP.MKTP.KD")],
    "Time": [("2010", "YR2010"), ("2011", "YR2011")],
}
FIGURES = dict(zip(product(*LABELS.values()), [46, 47, 1400, "..", 49, 50, 1100, 1200], strict=True))
BELOW = [
    [],
    ["Data from database: World Development Indicators"],
    ["Last Updated: 03/28/2024"],
    ["Code", "License Type", "Indicator Name", *(f"Note {i}" for i in range(20))],
    ["SP.POP.TOTL", "CC BY-4.0", "Population, total", *range(20)],
]


def databank(across, naming):
    """`naming` has 0 for names and 1 for codes."""
    down = [dimension for dimension in LABELS if dimension not in across]
    columns = list(product(*(LABELS[dimension] for dimension in across)))
    header = [("Time" if d == "Time" else f"{d} Name", f"{d} Code")[i] for d in down for i in naming]
    spelt = "{} [{}]" if len(naming) == 2 else f"{{{naming[0]}}}"
    rows = [header + [" - ".join(spelt.format(*label) for label in column) or "Value" for column in columns]]
    for row in product(*(LABELS[dimension] for dimension in down)):
        places = (dict(zip([*down, *across], [*row, *column], strict=True)) for column in columns)
        rows.append(
            [label[i] for label in row for i in naming] + [FIGURES[tuple(map(at.get, LABELS))] for at in places]
        )
    return rows + BELOW


@pytest.mark.slow
@pytest.mark.parametrize("naming", [(0, 1), (0,), (1,)], ids=["names and codes", "names", "codes"])
@pytest.mark.parametrize("across", [each for n in range(3) for each in combinations(LABELS, n)], ids="-".join)
def test_every_arrangement_of_databank(across, naming):
    rows = databank(across, naming)
    raw = clean({"macro/a": as_csv(rows) if naming != (0,) else xlsx({"Data": rows, "Series - Metadata": BELOW[3:]})})
    assert raw(CELLS) == sorted((c[1], int(t[0]), s[1], x) for (c, s, t), x in FIGURES.items() if x != "..")
    assert raw("select distinct vintage, rows_skipped from raw.macro, raw.files") == [("2024-03", len(BELOW))]


def test_drop_reaches_a_download_with_metadata_below_it():
    settings = block("macro", 'drop = { "Country Name" = "Spain" }')
    raw = clean({"macro/a.csv": as_csv(databank(["Series"], (0, 1)))}, settings)
    assert raw("select distinct country from raw.macro where not is_dropped") == [("KOR",)]


def test_a_column_of_notes_is_no_series():
    text = "Country Code,Time,SP.POP.TOTL,Checked by,Other series\nESP,2010,46,Ana,2\n"
    assert clean({"macro/a.csv": text})(CELLS) == [("ESP", 2010, "OTHER SERIES", 2), ("ESP", 2010, "SP.POP.TOTL", 46)]


def test_exchange_rates_from_databank():
    rate = "Official exchange rate (LCU per US$, period average)"
    rows = [["Series Name", "Time", "Chile", "Euro area"], [rate, 2010, 510.2, 0.75], *BELOW]
    found = "select country, currency, year, series, per_usd, edition from raw.exchange_rates order by per_usd"
    assert clean({"exchange_rates/a.csv": as_csv(rows)})(found) == [
        ("EMU", "EUR", 2010, "PA.NUS.FCRF", 0.75, 2024),
        ("CHL", None, 2010, "PA.NUS.FCRF", 510.2, 2024),
    ]


# EU KLEMS


def klems(*variables):
    sheets = {
        name: [["code", "desc", f"{name}2009", f"{name}2010"], ["TOT", "All", 80, 100], ["10-12", "Food", None, 100]]
        for name in variables
    }
    return xlsx({"Notes": [["Spain"], ["Capital Input Data"]], **sheets})


NATIONAL_ACCOUNTS = """
    ,nace_r2_code,geo_code,geo_name,nace_r2_name,year,GO_CP,GO_PI
    1,C,BE,Belgium,Manufacturing,2015,7,100
    2,C,EA19,Euro area,Manufacturing,2015,NA,99
    """


@pytest.mark.parametrize(("folder", "table"), [("wiod", "wiod_accounts"), ("deflators", "deflators")])
def test_klems_in_either_folder(folder, table):
    files = {f"{folder}/ES_capital_17i.xlsx": klems("Ip_GFCF", "K_GFCF"), f"{folder}/long.csv": NATIONAL_ACCOUNTS}
    found = f"select country, industry, year, variable, value from raw.{table} where value > 0 order by all"
    spain = [("10-12", 2010, 100), ("TOT", 2009, 80), ("TOT", 2010, 100)]
    assert clean(files)(found) == [
        ("BEL", "C", 2015, "GO_CP", 7),
        ("BEL", "C", 2015, "GO_PI", 100),
        *(("ESP", code, year, name, x) for code, year, x in spain for name in ("IP_GFCF", "K_GFCF")),
        ("ZZZ", "C", 2015, "GO_PI", 99),
    ]


def test_a_klems_workbook_that_was_renamed_needs_its_country():
    files = {"deflators/my_capital.xlsx": klems("Ip_GFCF")}
    with pytest.raises(TradewakeError, match="its country only in its name"):
        ingest(files)
    raw = clean(files, block("deflators", 'constants = { country = "ESP" }'))
    assert raw("select distinct country from raw.deflators") == [("ESP",)]


# WITS

TRADE = (
    "select reporter, partner, flow, product, revision, value, quantity, other_quantity, other_unit from raw.comtrade"
)


def test_an_advanced_query_of_wits():
    text = """
        Nomenclature,ReporterISO3,ProductCode,PartnerISO3,Year,TradeFlowName,TradeFlowCode,TradeValue in 1000 USD,NetWeight in KGM
        H3,ROM,10121,SER,2010,Gross Exp.,2,1.5,20
        H3,ROM,10121,SER,2010,Export,6,1.25,15
        H3,ROM,10121,OAS,2010,Import,5,2,
        H3,ROM,10121,All,2010,Import,5,3,
        H3,ROM,10121,UNS,2010,Re-Import,4,4,
        """  # noqa: E501
    assert [row[:7] for row in clean({"comtrade/a.csv": text})(TRADE)] == [
        ("ROU", "SRB", "export", "010121", 2007, 1500, 20),
        ("ROU", "SRB", "part", "010121", 2007, 1250, 15),
        ("ROU", "TWN", "import", "010121", 2007, 2000, None),
        ("ROU", "GRP", "import", "010121", 2007, 3000, None),
        ("ROU", "ZZZ", "part", "010121", 2007, 4000, None),
    ]


def test_a_table_of_the_wits_site_has_quantities_in_any_unit():
    rows = [
        ["Reporter", "TradeFlow", "ProductCode", "Year", "Partner", "Trade Value 1000USD", "Quantity", "Quantity Unit"],
        ["Ethiopia(excludes Eritrea)", "Export", "090111", 2020, " World", 2.5, 700, "Kg"],
        ["European Union", "Import", "870323", 2020, "Korea, Rep.", 30, 2, "Item"],
    ]
    assert clean({"comtrade/a.xlsx": xlsx({"By-HS6Product": rows})})(TRADE) == [
        ("ETH", "WLD", "export", "090111", None, 2500, None, 700, "8"),
        ("GRP", "KOR", "import", "870323", None, 30000, None, 2, "ITEM"),
    ]


def test_names_that_differ_by_a_word_are_other_countries():
    names = ["Congo, Republic of", "Congo, Democratic Republic of the", "Korea, Dem. Rep.", "Macao SAR", "South Asia"]
    assert list(map(country_code, names)) == ["COG", "COD", "PRK", "MAC", "GRP"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("DATASET,SERIES_CODE,2022\nIMF.STA:BOP(21.0.0),POL.CAB.USD.A,1\n", "only the WEO is known"),
        (f"DATASET,COUNTRY,INDICATOR,2022\n{WEO},Poland,Population,1\n", "Download it with `SERIES_CODE`"),
        (f"DATASET,SERIES_CODE,2022,2022-Q1\n{WEO},POL.LP.A,1,\n", "`2022-Q1` is not a year"),
        (f"DATASET,SERIES_CODE,SCALE,2022\n{WEO},POL.LP.A,Lakhs,1\n", "line 2: the scale"),
        (f"DATASET,SERIES_CODE,2022\n{WEO},EG0011.LP.A,1\n", "'EG0011', which is not a country"),
        (as_csv(databank(["Time"], (0, 1)) * 2), "another download follows"),
        ("Series Code,Time,Spain,Atlantis\nSP.POP.TOTL,2010,1,2\n", "'Atlantis', which is not a country"),
        ("Country Code,Series Code,Scale (Precision),2010\nESP,SP.POP.TOTL,Millions (0.0),46\n", "in units"),
    ],
)
def test_what_would_be_misread_is_refused(text, message):
    with pytest.raises(TradewakeError, match=message):
        ingest({"macro/a.csv": text})


# In the marts

PENN = pl.DataFrame(
    {"countrycode": ["CHL"], "country": "Chile", "currency_unit": "Peso", "year": 2000, "pop": 15.5, "emp": 5.5}
    | {"rgdpna": 200_000.0, "rgdpo": 190_000.0, "rconna": 150_000.0, "rtfpna": 1.25, "ctfp": 0.75}
)


def test_the_penn_world_table_as_a_workbook():
    book = xlsx({"Legend": [["pop", "Population (in millions)"]], "Data": [PENN.columns, *PENN.rows()]})
    assert clean({"macro/a.xlsx": book})(CELLS) == clean({"macro/a.dta": package("dta", PENN)})(CELLS)


@pytest.mark.slow
def test_what_is_used_reaches_the_marts_and_the_rest_the_ledger(tmp_path):
    files = {
        "macro/weo.csv": PORTAL,
        "macro/pwt.dta": package("dta", PENN),
        "macro/own.csv": "country,year,variable,value\nPER,2000,pop,26\n",  # in no known unit
        "wiod/ES_capital_17i.xlsx": klems("Ip_GFCF"),
        "deflators/long.csv": NATIONAL_ACCOUNTS,
    }
    study = built(tmp_path, files, 'home = "ESP"')
    panel = "select country, year, population, gdp_usd, employment, output, tfp, consumption from country_panel"
    assert query(study, f"{panel} order by all") == [
        ("CHL", 2000, 15.5e6, None, 5.5e6, 2e11, 1.25, None),
        ("POL", 2022, 37e6, 7e11, None, None, None, None),
        ("POL", 2023, None, 8e11, None, None, None, None),
    ]
    lost = "select dropped_by, count(*) from intermediate.{} where dropped_by is not null group by all"
    assert dict(query(study, lost.format("int_macro_rows"))) == {
        "forecast": 2,
        "estimate": 1,
        "group of countries": 1,
        "variable is not used": 5,
    }
    assert dict(query(study, lost.format("int_price_rows")))["not a price index"] == 2
    prices = "select year, value from intermediate.int_price_rows where kind = 'investment' and code = '' order by 1"
    assert query(study, prices) == [(2009, 80), (2010, 100)]
