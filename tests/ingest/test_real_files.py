"""Each real file loads with the rows and total that another reader finds in it, or is refused for a true reason."""

import csv
import json

import fastexcel
import pandas as pd
import pytest

from tests.ingest.r_files import assert_world_table_loaded, r_object
from tests.support import REAL, block, ingest, needs_real_files
from tradewake.core.errors import TradewakeError

pytestmark = needs_real_files


def loaded(source, path, total="value", table=None, settings=""):
    raw = ingest({f"{source}/{path.name}": path}, settings)
    assert raw.warnings == []
    return raw(f"select count(*), sum({total}) from raw.{table or source}")[0]


def totals(values):
    return pytest.approx((len(values), pd.to_numeric(pd.Series(values)).sum()), rel=1e-10)


def records(path, **options):
    with path.open(encoding="latin-1", newline="") as file:
        return list(csv.reader(file, **options))


@pytest.mark.parametrize(
    ("name", "column"),
    [
        *((f"TradeData_{name}.csv", "primaryValue") for name in ("goods", "thailand_8542")),
        *(
            (f"{name}.csv", "Trade Value (US$)")
            for name in ("chapter27_2008", "clinker_eu28_partners", "clinker_world")
        ),
        ("vaccines_monthly_spain_2016.csv", "Trade Value (US$)"),
        ("coffee_resaved_by_r.csv", "Trade_Value__US__"),
    ],
)
def test_comtrade_csv(name, column):
    header, *rows = records(REAL / "comtrade" / name)
    assert loaded("comtrade", REAL / "comtrade" / name) == totals([row[header.index(column)] for row in rows])


def test_comtrade_api_and_bulk():
    api, bulk = REAL / "comtrade/api_response.json", REAL / "comtrade/comtradr_bulk_100rows.rda"
    assert loaded("comtrade", api) == totals([row["primaryValue"] for row in json.loads(api.read_text())["data"]])
    assert loaded("comtrade", bulk) == totals(list(r_object(bulk)["primary_value"]))


def test_baci_is_in_thousands_and_tonnes():
    path = REAL / "baci/BACI_HS17_Y2020_V202301_subset.csv"
    frame = pd.read_csv(path, skipinitialspace=True)
    assert loaded("comtrade", path) == totals(frame["v"] * 1000)
    assert loaded("comtrade", path, "quantity") == totals(frame["q"] * 1000)


def test_a_table_derived_from_baci_loads_through_a_mapping():
    path = REAL / "baci/crude_lng_bilateral.parquet"
    columns = 'reporter = "exporter_iso3", partner = "importer_iso3", product = "hs_code", value = "value_usd"'
    settings = block(
        "comtrade", f"columns = {{ {columns} }}", 'constants.flow = "both"', 'unused = ["qty", "qty_unit"]'
    )
    assert loaded("comtrade", path, settings=settings) == totals(pd.read_parquet(path)["value_usd"])


@pytest.mark.parametrize(
    ("source", "name", "reason"),
    [
        ("comtrade", "comtrade/TradeData_Services.csv", "services"),
        ("comtrade", "comtrade/error_saved_as_csv.csv", "error message"),
        ("wiod", "wiod/Exchange_rates.xlsx", "no column"),
        ("wiod", "wiod/WIOD2013_GVCmeasures_Dec2017.dta", "no column"),
    ],
)
def test_refusals(source, name, reason):
    with pytest.raises(TradewakeError, match=reason):
        ingest({f"{source}/file": REAL / name})


def test_a_world_table_in_r():
    """That of 1995 takes as long to read, and is checked where `test_real_marts` has it loaded."""
    path = REAL / "wiod/world_2013/wiot_2011.RData"
    assert_world_table_loaded(ingest({"wiod/table": path}), r_object(path), 2011)


@pytest.mark.parametrize(
    ("name", "year"), [("2014_SML.csv", 2014), ("ICIO2016_2003.csv", 2003), ("ICIO2018_2010.CSV", 2010)]
)
def test_icio(name, year):
    path = REAL / "wiod/layouts" / name
    assert loaded("wiod", path, f"if(year = {year}, value, 0)") == totals(
        [cell for row in records(path)[1:] for cell in row[1:]]
    )


@pytest.mark.parametrize(
    ("name", "sheet", "top", "table"),
    [
        ("layouts/wiot09_row_sep12.xlsx", 0, 6, "wiod"),
        ("layouts/WIOD_SEA_July14.xlsx", "DATA", 1, "wiod_accounts"),
        ("national_2016/BEL_NIOT_nov16.xlsx", "National IO-tables", 2, "wiod"),
    ],
)
def test_wiod_workbooks(name, sheet, top, table):
    path = REAL / "wiod" / name
    cells = fastexcel.read_excel(path).load_sheet(sheet, header_row=None, skip_rows=top, dtypes="float").to_pandas()
    assert loaded("wiod", path, table=table) == totals(cells.iloc[:, 4:].to_numpy().ravel())


def test_a_national_table_saved_by_excel():
    path = REAL / "wiod/saved_by_excel/BEL_NIOT_nov16.csv"
    cells = [cell for row in records(path, delimiter=";")[2:] for cell in row[4:]]
    assert loaded("wiod", path) == totals(["".join(filter("-0123456789".__contains__, cell)) for cell in cells])


@pytest.mark.parametrize("name", ["usasea.rda", "aussea.rda"])
def test_socio_economic_accounts_in_r(name):
    path = REAL / "wiod" / name
    assert loaded("wiod", path, table="wiod_accounts") == totals(r_object(path).iloc[:, 4:].to_numpy().ravel())


def test_every_concordance_converts_newer_to_older_once():
    raw = ingest({f"concordances/{path.name}": path for path in (REAL / "hs").iterdir()})
    sums = raw("""
        select from_revision > to_revision, sum(coalesce(weight, 1)) from raw.concordances
        where length(from_product) = 6 group by file_id, from_revision, to_revision, from_product""")
    assert raw("select count(distinct file_id) from raw.concordances") == [(10,)]
    assert all(newer_to_older and total == pytest.approx(1, abs=1e-3) for newer_to_older, total in sums)


def test_every_country_code_of_comtrade_agrees_with_its_list():
    from tradewake.core.countries import country_code

    listed = pd.read_csv(REAL / "comtrade/codes/partner.csv", keep_default_na=False)
    ours = {row.PartnerCodeIsoAlpha3: country_code(str(row.PartnerCode)) for row in listed.itertuples()}
    assert {theirs: code for theirs, code in ours.items() if code not in (theirs, "ZZZ")} == {
        "S19": "TWN",
        "W00": "WLD",
        "_KS": "XKX",
    }
