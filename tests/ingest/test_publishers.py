"""Publishers' layouts of which we have no real file, made up as their users describe them."""

import gzip
from datetime import date

import polars as pl
import pytest

from tests.ingest.writers import package, r_data, xlsb, xlsx
from tests.support import block, ingest
from tradewake.core.errors import TradewakeError

FINAL = ["CONS_h", "CONS_np", "CONS_g", "GFCF", "INVEN"]
SUPPLIERS = [(country, industry) for country in ("AUS", "ROW") for industry in ("A01", "B")]
USERS = [*SUPPLIERS, *((country, use) for country in ("AUS", "ROW") for use in FINAL), ("TOT", "GO")]
CELLS = {(*row, *column): 100 * i + j + 0.25 for i, row in enumerate(SUPPLIERS) for j, column in enumerate(USERS)}
NUMBERS = {code: number for number, code in enumerate(["A01", "B", *FINAL], 1)}


def values(row):
    return [CELLS[(*row, *column)] for column in USERS]


def world_rows():
    return [
        ["Intercountry Input-Output Table"],
        ["43 countries, in current prices"],
        ["(industry-by-industry)", None, None, None, *(code for _, code in USERS)],
        ["(millions of US$)", None, None, None, *("Its name" for _ in USERS)],
        [None] * 4 + [country for country, _ in USERS],
        [None] * 4 + [f"c{NUMBERS.get(code, 8)}" for _, code in USERS],
        *([code, "Its name", country, f"r{NUMBERS[code]}", *values((country, code))] for country, code in SUPPLIERS),
        ["VA", "Value added", "TOT", "r70", *[1.0] * len(USERS)],
    ]


def world_frame(prefix):
    names = [f"{prefix}{country}{NUMBERS[code]}" for country, code in USERS[:-1]]
    rows = [[code, "Its name", country, NUMBERS[code], 2014, *values((country, code))] for country, code in SUPPLIERS]
    rows.append(["VA", "Value added", "TOT", 70, 2014, *[1.0] * len(USERS)])
    return pl.DataFrame(
        rows, ["IndustryCode", "IndustryDescription", "Country", "RNr", "Year", *names, "TOT"], orient="row"
    )


@pytest.mark.parametrize(
    "content",
    [
        xlsb("2014", world_rows()),
        xlsx({"2014": world_rows()}),
        r_data(wiot=world_frame("")),
        package("dta", world_frame("v")),
    ],
    ids=["xlsb", "xlsx", "R", "Stata"],
)
def test_world_table_of_2016(content):
    cells = ingest({"wiod/table": content})(
        "select from_country, from_industry, to_country, to_industry, value from raw.wiod "
        "where from_country != 'TOT' and year = 2014 and edition = '2016'"
    )
    assert sorted(cells) == sorted((*place, value) for place, value in CELLS.items())


def test_a_cut_off_world_table_is_refused():
    with pytest.raises(TradewakeError, match="ROW B has 0 rows in 2014"):
        ingest({"wiod/table.xlsx": xlsx({"2014": world_rows()[:-2]})})


def test_world_table_of_2013_in_stata():
    rows = [(2005, "ROM", "RoW", 1, 35, 1.5), (2005, "ROM", "AUS", 1, 42, 2.5), (2005, "VA", "AUS", 64, 1, 3.5)]
    frame = pl.DataFrame(rows, ["year", "row_country", "col_country", "row_item", "col_item", "value"], orient="row")
    raw = ingest({"wiod/wiot_full.dta": package("dta", frame)})
    assert raw("select from_industry, to_country, to_industry from raw.wiod order by value") == [
        ("c1", "ROW", "c35"),
        ("c1", "AUS", "INVEN"),
        ("TOT", "AUS", "c1"),
    ]


NATIONAL = """
    Year;Code;Description;Origin;A01;CONS_h;EXP;GO
    ;;;;Crops;Households;Exports;Output
    2000;A01;Crops;Domestic;1 000;2;3;1 005
    2000;A01;Crops;Imports;4;5;0;0
    2000;VA;Value added;TOT;1;0;0;0
    """


def test_a_national_table_needs_its_country():
    with pytest.raises(TradewakeError, match="constants"):
        ingest({"wiod/table.csv": NATIONAL})
    raw = ingest({"wiod/table.csv": NATIONAL}, block("wiod", 'constants = { country = "Belgium" }'))
    assert raw("select from_country, to_country, to_industry, value from raw.wiod where value >= 3 order by value") == [
        ("BEL", "ROW", "EXP", 3),
        ("ROW", "BEL", "A01", 4),
        ("ROW", "BEL", "CONS_h", 5),
        ("BEL", "BEL", "A01", 1000),
        ("BEL", "TOT", "GO", 1005),
    ]


def test_comtrade_bulk():
    text = (
        "datasetCode\ttypeCode\trefYear\trefMonth\tperiod\treporterCode\tflowCode\tpartnerCode\tpartner2Code\t"
        "classificationCode\tcmdCode\tcustomsCode\tmotCode\tnetWgt\tprimaryValue\n"
        "1\tC\t2016\t3\t201603\t251\tM\t490\t0\tH4\t090111\tC00\t0\t1.250\t12.125\n"
    )
    raw = ingest({"comtrade/COMTRADE-FINAL-CM251201603H4[2020-01-01].gz": gzip.compress(text.encode())})
    assert raw("select year, month, reporter, partner, revision, quantity, value from raw.comtrade") == [
        (2016, 3, "FRA", "TWN", 2012, 1.25, 12.125)
    ]


def test_sitc_codes_are_not_taken_for_hs():
    text = "Classification,Year,Trade Flow,Reporter Code,Partner Code,Commodity Code,Trade Value (US$)\n"
    text += "S3,2010,Import,4,0,27311,5\n"
    with pytest.raises(TradewakeError, match="'S3', which is not an HS revision"):
        ingest({"comtrade/a.csv": text})


def test_wrds_in_capitals():
    text = "IDNR,CTRYISO,CLOSDATE,CONSOL,TURN,OPRE,EMPL,FIAS,NACECCOD2\nDE01,DE,31MAR2014,u1,1,2,3,4,111\n"
    raw = ingest({"amadeus/a.csv": text})
    assert raw("select firm_id, country, closing_date, consolidation, sales, capital, industry from raw.amadeus") == [
        ("DE01", "DEU", date(2014, 3, 31), "U1", 2, 4, "0111")
    ]


def test_historical_with_its_side_file():
    filings = (
        "BvD ID number\tConsolidation code\tClosing date\tNumber of months\tOriginal units\tOriginal currency\t"
        "Tangible fixed assets\tOperating revenue (Turnover)\nFR1\tU1\t20101231\t12\tthousands\tEUR\t5000\t9000\n"
    )
    industries = "BvD ID number\tNACE Rev. 2, Core code (4 digits)\nFR1\t2910\n"
    raw = ingest({"amadeus/financials.txt": filings, "amadeus/industries.txt": industries})
    assert raw("select closing_date, currency, capital, sales from raw.amadeus") == [
        (date(2010, 12, 31), "EUR", 5000, 9000)
    ]
    assert raw("select firm_id, industry from raw.amadeus_industries") == [("FR1", "2910")]


def test_web_export_with_mixed_units_and_relative_years():
    header = [None, "Company name", "BvD ID number", "NACE Rev. 2, core code (4 digits)", "Last avail. year"]
    header += ["Operating revenue (Turnover)\nth EUR Last avail. yr", "Operating revenue (Turnover)\nth EUR Year - 1"]
    header += [
        "Material costs\nEUR\nLast avail. yr",
        "Number of employees\nLast avail. yr",
        "Tangible fixed assets\nm USD 2012",
    ]
    rows = [header, ["1.", "Acme", "DE1", 111, 2014, 1.5, "n.a.", 700, 12, 2]]
    raw = ingest({"amadeus/export.xlsx": xlsx({"Search summary": [["Product name", "Orbis"]], "Results": rows})})
    assert raw(
        "select year - coalesce(years_back, 0), currency, sales, materials, employment, capital, industry "
        "from raw.amadeus order by 1"
    ) == [
        (2012, "USD", None, None, None, 2e6, "0111"),
        (2013, "EUR", None, None, None, None, "0111"),
        (2014, "EUR", 1500, 700, 12, None, "0111"),
    ]
    assert raw.warnings == []


def test_joined_web_exports_keep_their_own_units():
    batch = '"Mark"\t"BvD ID number"\t"Operating revenue (Turnover)\n{} 2014"\r\n"1"\t"{}"\t"{}"\r\n'
    text = batch.format("th EUR", "DE1", "1,234.5") + batch.format("EUR", "DE2", "77")
    raw = ingest({"amadeus/export.txt": text.encode("utf-16")})
    assert raw("select firm_id, year, sales from raw.amadeus order by 1") == [("DE1", 2014, 1234500), ("DE2", 2014, 77)]


def test_a_web_export_without_its_last_year_is_refused():
    with pytest.raises(TradewakeError, match=r"Last avail\. year"):
        ingest({"amadeus/a.csv": "BvD ID number,Sales th EUR Last avail. yr\nDE1,5\n"})


def test_a_correlation_table_is_refused():
    with pytest.raises(TradewakeError, match="multiply trade"):
        ingest({"concordances/a.csv": "HS 2012,HS 2007,Relationship\n010121,010110,n:n\n"})


def test_a_mapping_leads_no_file_into_a_publishers_layout():
    files = {"comtrade/a.csv": "year,reporter,partner,way,hs,usd,quantity\n2010,USA,WLD,export,090111,5,2\n"}
    raw = ingest(files, block("comtrade", 'columns = { flow = "way", product = "hs", value = "usd" }'))
    assert raw("select value, quantity from raw.comtrade") == [(5, 2)]
    with pytest.raises(TradewakeError, match="no column `flow`"):
        ingest(files, block("comtrade", 'columns = { product = "hs", value = "usd" }'))


def test_our_own_names_serve_beside_a_publishers():
    raw = ingest({"amadeus/a.csv": "bvdid,year,opre,employment\nDE1,2010,5,2\n"})
    assert raw("select sales, employment from raw.amadeus") == [(5, 2)]


def test_accounts_without_a_year_are_no_side_file():
    with pytest.raises(TradewakeError, match="no column `year`"):
        ingest({"amadeus/a.csv": "firm_id,industry,sales\nDE1,2910,5\n"})


def test_a_closing_date_that_a_spreadsheet_shortened_is_not_guessed():
    with pytest.raises(TradewakeError, match="date_order"):
        ingest({"amadeus/a.csv": "bvdid,closdate,opre\nDE1,31/12/10,5\n"})
