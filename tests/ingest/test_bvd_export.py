"""Web exports of Bureau van Dijk's products, made up with the headers that their users report."""

import re

import pytest

from tests.ingest.writers import xlsx
from tests.support import block, built, ingest, query
from tradewake.cli.inspection import inspect
from tradewake.core.errors import TradewakeError

SALES = "select firm_id, year, sales from raw.amadeus where not is_dropped order by all"
REVENUE = "Operating revenue (Turnover)\nth EUR"
ORBIS = [
    [
        None,
        "BvD ID number",
        "Inactive",
        "NACE code",
        f"{REVENUE} 2019",
        f"{REVENUE} 2018",
        "Sales\nth EUR 2019",
        "Sales\nm EUR 2018",
        "Remuneration\nth EUR 2019",
        "Pensions\nEUR 2019",
    ],
    ["1.", "ES1", "No", "1011", 500, 400, 480, 0.38, 70, 250],
    ["2.", "ES2", "Yes", "1012", 50, 40, 48, 0.038, 7, 25],
]
AIDA = [
    [
        None,
        "Partita IVA",
        "BvD ID number",
        "ATECO 2007\ncodice",
        "Stato giuridico",
        "Ricavi vendite e prestazioni\nmigl EUR\n2023",
        "Ricavi vendite e prestazioni\nmil EUR\n2022",
        "Dipendenti\n2023",
    ],
    ["1.", "00000000011", "IT11", 11110, "Ditta in liquidazione", 600.5, 0.5, 13],
]


def export(rows):
    return {"amadeus/a.xlsx": xlsx({"Search summary": [["Product name", "Orbis"]], "Results": rows})}


def test_a_mapped_item_counts_in_all_its_years_each_in_its_own_unit():
    mapping = 'columns = { industry = "NACE code", sales = "Sales th EUR 2019" }'
    lines = mapping, 'sums = { wage_bill = ["Remuneration", "Pensions"] }', 'missing_in_sums = "missing"'
    raw = ingest(export(ORBIS), block("amadeus", *lines, 'drop = { Inactive = ["Yes"] }'))
    assert raw("select firm_id, year, industry, sales, wage_bill from raw.amadeus where not is_dropped order by 2") == [
        ("ES1", 2018, "1011", 380_000, None),
        ("ES1", 2019, "1011", 480_000, 70_250),
    ]
    assert not raw.warnings


def test_items_that_look_like_an_empty_field_are_named():
    (warning,) = ingest(export(ORBIS)).warnings
    assert "`NACE code`, `Remuneration th EUR 2019` were not loaded" in warning


def test_a_block_that_gives_the_year_takes_that_years_columns_alone():
    lines = 'columns = { sales = "Ricavi vendite e prestazioni migl EUR 2023" }', "constants = { year = 2023 }"
    raw = ingest(export(AIDA), block("amadeus", *lines, "scale = { sales = 1000 }"))
    assert raw("select year, sales, employment from raw.amadeus") == [(2023, 600_500, 13)]


def test_aida():
    raw = ingest(export(AIDA))
    assert raw("select firm_id, year, industry, status, sales, employment from raw.amadeus order by year") == [
        ("IT11", 2022, "011110", "In liquidation", 500_000, None),
        ("IT11", 2023, "011110", "In liquidation", 600_500, 13),
    ]
    assert not raw.warnings


@pytest.mark.parametrize(
    ("item", "sales"),
    [
        ("Ingresos de explotación\nmil EUR\n2022", 2e3),
        ("Ingresos de explotación\nmll EUR\n2022", 2e6),
        ("Operating revenue (Turnover)\nmil EUR\n2022", 2e6),
        ("Chiffre d'affaires\nkEUR\n2022", 2e3),
        ("Ricavi delle vendite\nEUR\n2022", 2),
    ],
)
def test_the_multiple_is_read_in_the_headers_language(item, sales):
    assert ingest(export([["Código NIF", item], ["B1", 2]]))(SALES) == [("B1", 2022, sales)]


def test_mil_in_an_unknown_language_is_a_question():
    files = export([["NIPC", "Vendas\nmil EUR\n2022"], ["P1", 2]])
    mapping = 'columns = { firm_id = "NIPC", sales = "Vendas" }'
    with pytest.raises(TradewakeError, match="`mil` is a thousand or a million"):
        ingest(files, block("amadeus", mapping))
    assert ingest(files, block("amadeus", mapping, "scale = { sales = 1000 }"))(SALES) == [("P1", 2022, 2000)]


def test_an_export_without_ids_says_so_and_inspect_shows_its_header(tmp_path, capsys):
    files = export([[None, "Company name", f"{REVENUE} 2019"], ["1.", "Alfa", 5]])
    with pytest.raises(TradewakeError, match="no `BvD ID number`"):
        ingest(files)
    assert ingest(files, block("amadeus", 'columns = { firm_id = "Company name" }'))(SALES) == [("Alfa", 2019, 5000)]
    files["amadeus/a.xlsx"](tmp_path / "a.xlsx")
    inspect(tmp_path / "a.xlsx")
    shown = capsys.readouterr().out
    assert "Source: amadeus" in shown and shown.index("Company name") < shown.index("Alfa")


@pytest.mark.parametrize(
    ("line", "phrase"),
    [
        ('columns = { region = "Province" }', "no column `Province`"),
        ('columns = { sales = "NACE code" }', "names no year"),
        ('columns = { currency = "Inactive" }', "headers give the currency"),
        ('drop = { Inactiv = ["Yes"] }', "Did you mean `Inactive`"),
    ],
)
def test_what_cannot_apply_is_refused(line, phrase):
    with pytest.raises(TradewakeError, match=re.escape(phrase)):
        ingest(export(ORBIS), block("amadeus", line))


def test_drop_follows_its_column_through_joined_batches():
    text = "BvD ID number\tInactive\tSales EUR 2019\nA\tYes\t1\nB\tNo\t2\n"
    text += "Inactive\tBvD ID number\tSales EUR 2019\nYes\tC\t3"
    assert ingest({"amadeus/a.txt": text}, block("amadeus", 'drop.Inactive = ["Yes"]'))(SALES) == [("B", 2019, 2)]


@pytest.mark.slow
def test_years_count_back_from_a_closing_date_by_the_rule_of_june(tmp_path):
    item = "Ingresos de explotación\nmil EUR"
    sabi = [
        ["Código NIF", "Ultimo año disponible", f"{item}\nÚlt. año disp.", f"{item}\nAño - 1"],
        *(["A", "31/03/2019", 5, 4], ["B", "31/12/2019", 3, 2], ["C", 2017, 7, 6]),
    ]
    orbis = [["BvD ID number", "Closing date", f"{REVENUE} 2016", f"{REVENUE} 2015"], ["D", "31/12/2016", 9, 8]]
    study = built(tmp_path, {"amadeus/a.xlsx": xlsx({"a": sabi}), "amadeus/b.xlsx": xlsx({"a": orbis})})
    assert query(study, "select firm_id, year, sales / 1000 from firm_panel order by all") == [
        *(("A", 2017, 4), ("A", 2018, 5), ("B", 2018, 2), ("B", 2019, 3)),
        *(("C", 2016, 6), ("C", 2017, 7), ("D", 2015, 8), ("D", 2016, 9)),
    ]
