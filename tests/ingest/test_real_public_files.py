"""The real files that test_real_files.py leaves: each against the count and total that another reader finds in it."""

import csv
import re

import fastexcel
import numpy as np
import pandas as pd
import pytest

from tests.ingest.r_files import assert_world_table_loaded, r_object
from tests.support import REAL, RUNS_LONG, ingest, needs_real_files, takes_minutes
from tradewake.core.countries import code_list, country_code
from tradewake.core.errors import TradewakeError

pytestmark = needs_real_files
MACRO = REAL / "macro"
FACTORS = {"Billions": 1e9, "Millions": 1e6}


def loaded(folder, path, table=None, value="value"):
    raw = ingest({f"{folder}/{path.name}": path})
    assert raw.warnings == []
    return raw(f"select count({value}), sum({value}) from raw.{table or folder}")[0]


def totals(*tables):
    cells = np.concatenate([pd.to_numeric(np.ravel(table), errors="coerce") for table in tables]).astype(float)
    return pytest.approx((np.isfinite(cells).sum(), np.nansum(cells)), rel=1e-9)


def text(path, **options):
    return pd.read_csv(path, **{"dtype": str, "keep_default_na": False, "encoding_errors": "replace"} | options)


def worksheet(path, name, **options):
    return fastexcel.read_excel(path).load_sheet(name, **{"dtypes": "string"} | options).to_pandas()


def years(table):
    return table.filter(regex=r"^\d{4}")


def former_weo():
    return text(MACRO / "WEO_Data_utf16.xls", sep="\t", encoding="utf-16-le").query("Units != ''")


def macro_figures(path):
    """The cells of a file in macro/, in whole units."""
    if path.name.startswith("API_"):
        return [years(text(path, skiprows=4))]
    match path.name:
        case "REER_WB.csv":
            return [years(text(path, nrows=266))]
        case "imf_portal_WEO_6.0.0.csv":
            return [years(text(path))]
        case "WEO_Data_utf16.xls":
            table = former_weo()
            numbers = years(table).map(lambda cell: pd.to_numeric(cell.replace(",", ""), errors="coerce"))
            return [numbers.mul(table["Scale"].map(FACTORS).fillna(1), axis=0)]
        case "weo_2025_10_selected.csv":
            table = pd.read_csv(path)
            return [table["value"] * 10 ** table["scale"]]
        case "pwt1001.dta":
            table = pd.read_stata(path).loc[:, "rgdpe":"pl_k"].select_dtypes("number").astype(float)
            return [table[["pop", "emp", "rgdpna"]] * 1e6, table.drop(columns=["pop", "emp", "rgdpna"])]
        case "rr_regime_classification.xlsx":
            sheets = [worksheet(path, i, header_row=None) for i in (2, 3)]
        case _:
            with path.open(encoding="latin-1", newline="") as file:
                sheets = [pd.DataFrame(list(csv.reader(file)))]
    figures = []
    for sheet in sheets:
        is_period = sheet.iloc[:, :2].map(lambda cell: bool(re.fullmatch(r"\d{4}(M\d+)?", str(cell))))
        figures.append(sheet[is_period.any(axis=1)].iloc[:, is_period.sum().argmax() + 1 :])
    return figures


@pytest.mark.parametrize("path", sorted(MACRO.glob("[!M]*")), ids=lambda path: path.name)
def test_macro_series(path):
    raw = ingest({f"macro/{path.name}": path})
    assert [warning for warning in raw.warnings if "were all loaded" not in warning] == []
    figures = macro_figures(path)
    assert raw("select count(value), sum(value) from raw.macro")[0] == totals(*figures)
    if path.suffix == ".dta":  # beside the millions, an index would not show in the total
        tfp = raw("select count(value), sum(value) from raw.macro where variable = 'RTFPNA'")[0]
        assert tfp == totals(figures[1]["rtfpna"])


def test_the_world_banks_regions():
    (path,) = MACRO.glob("Metadata_Country*")
    found = ingest({f"macro/{path.name}": path})(
        "select count(*) from raw.macro_regions where region is not null group by region"
    )
    assert sorted(n for (n,) in found) == sorted(pd.read_csv(path)["Region"].value_counts())


def test_wits():
    path = REAL / "comtrade/wits_392062.xlsx"
    table = worksheet(path, 0, dtypes="float").assign(unit=worksheet(path, 0)["ShortName"])
    assert loaded("comtrade", path) == totals(table["TradeValue in 1000 USD"] * 1000)
    kilograms = "case when other_unit = '8' then other_quantity end"
    assert loaded("comtrade", path, value=kilograms) == totals(table.query("unit == 'Kg'")["Quantity"])


def test_eu_klems():
    path = REAL / "wiod/PT_capital_17i.xlsx"
    book = fastexcel.read_excel(path)
    sheets = [book.load_sheet(name, dtypes="float").to_pandas().iloc[:, 2:] for name in book.sheet_names[2:]]
    assert loaded("wiod", path, "wiod_accounts", "if(country = 'PRT', value, null)") == totals(*sheets)


def test_wiods_exchange_rates():
    path = REAL / "wiod/Exchange_rates.xlsx"
    table = worksheet(path, "EXR", header_row=None)
    assert loaded("exchange_rates", path, value="usd_per_unit") == totals(table.iloc[:, 2:])


def test_every_national_table():
    paths = sorted((REAL / "wiod/national_2016").iterdir())[:: 1 if RUNS_LONG else 12]
    raw = ingest({f"wiod/{path.name}": path for path in paths})
    found = raw("""
        select min(from_country) filter (from_country not in ('ROW', 'TOT')), count(value), sum(value)
        from raw.wiod group by file_id order by file_id""")
    assert (raw.warnings, [row[0] for row in found]) == ([], [path.name[:3] for path in paths])
    for path, (_, *sums) in zip(paths, found, strict=True):
        cells = worksheet(path, "National IO-tables", header_row=None, skip_rows=2, dtypes="float").iloc[:, 4:]
        assert tuple(sums) == totals(cells), path.name


@takes_minutes
@pytest.mark.parametrize("year", range(1996, 2011))
def test_every_other_world_table(year):
    path = REAL / f"wiod/world_2013/wiot_{year}.RData"
    assert_world_table_loaded(ingest({"wiod/table": path}), r_object(path), year)


def test_a_world_table_cut_to_two_countries():
    path = REAL / "wiod/wiot2002_usa_fra.rda"
    assert loaded("wiod", path) == totals(r_object(path).iloc[:, 5:])


def test_code_lists_beside_the_data_are_passed_over():
    paths = [*(REAL / "baci").glob("*_codes_*"), *(REAL / "comtrade/codes").iterdir()]
    raw = ingest({f"comtrade/{path.name}": path for path in paths})
    assert raw("select layout, count(*) from raw.files group by layout") == [("passed over", 4)]


@pytest.mark.parametrize(
    "name", ["tariffs/wits_trains_sample.json", "tariffs/bown-jung-zhang-2019-06-12.xlsx", "codes/brazil_PAIS.csv"]
)
def test_what_is_no_trade_does_not_pass_for_it(name):
    with pytest.raises(TradewakeError, match=r"no column|`limits\.field_length`"):
        ingest({"comtrade/file": REAL / name})


def test_every_name_is_the_country_of_the_code_beside_it():
    portal, wits = text(MACRO / "imf_portal_WEO_6.0.0.csv"), worksheet(REAL / "comtrade/wits_392062.xlsx", 0)
    tables = [
        *(text(path, skiprows=4)[["Country Name", "Country Code"]] for path in MACRO.glob("API_*")),
        *(text(path)[["TableName", "Country Code"]] for path in MACRO.glob("Metadata_Country*")),
        text(MACRO / "REER_WB.csv", nrows=266)[["Country Name", "Country Code"]],
        portal[["COUNTRY"]].assign(code=portal["SERIES_CODE"].str[:3]),
        former_weo()[["Country", "ISO"]],
        pd.read_stata(MACRO / "pwt1001.dta", columns=["country", "countrycode"]),
        *(wits[[f"{side}Name", f"{side}Code"]] for side in ("Reporter", "Partner")),
    ]
    places = {row["country"] for row in code_list("countries")} | {"WLD", "ZZZ"}
    pairs = {(name, country_code(code)) for table in tables for name, code in table.to_numpy() if name}
    assert len(pairs) > 350
    assert {name for name, code in pairs if country_code(name) != (code if code in places else "GRP")} == {
        "Channel Islands",  # an area, which customs may name, and no group
        "Yugoslavia",  # WITS's name for Serbia's number. The layout reads the number
    }
