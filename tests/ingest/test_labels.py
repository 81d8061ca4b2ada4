"""Value labels count where a program numbered them, and codes where a person chose them."""

import polars as pl
import pytest

from tests.ingest.writers import package, r_columns
from tests.support import block, ingest
from tradewake.core.errors import TradewakeError

ASK = object()
SECTORS = ["Chemicals", "Food products", "Machinery", "Metals", "Textiles"]


def stata(frame, **labels):
    return package("dta", pl.DataFrame(frame), variable_value_labels=labels)


def numbered(*labels, first=1):
    return dict(enumerate(labels, first))


def firms(field, labels, codes=None):
    codes = codes or list(labels)
    frame = {"firm_id": [f"F{i}" for i in range(len(codes))], "year": [2010] * len(codes), field: codes}
    return {"firms/a.dta": stata(frame, **{field: labels})}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("field", "labels", "codes", "expected"),
    [
        ("firm_id", numbered("Beta Ltd", "Acme SA"), None, ASK),
        ("firm_id", numbered("BE02", "BE01"), None, ["BE02", "BE01"]),
        ("firm_id", numbered("1. 76.1-K", "2. 77.2-0"), None, ["76.1-K", "77.2-0"]),
        ("firm_id", numbered("Acme SA", "Beta Ltd", first=0), None, ["Acme SA", "Beta Ltd"]),
        ("firm_id", {7001: "Beta Ltd", 9003: "Acme SA"}, None, ["7001", "9003"]),
        ("firm_id", {3: "BE01", 7: "BE02"}, None, ASK),
        ("firm_id", numbered("BE01", "BE02"), [1, 2, 3], ASK),
        ("industry", numbered("Farming", "Forestry", "Fishing"), None, ["1", "2", "3"]),
        ("industry", numbered("1011", "2910 Cars"), None, ["1011", "2910 Cars"]),
        ("industry", numbered("A", "C"), None, ["A", "C"]),
        ("industry", numbered(*SECTORS), [2, 5], ["Food products", "Textiles"]),
        ("industry", numbered(*SECTORS[:3]), None, ASK),
        ("industry", {1011: "10.11 Meat", 2910: "29.10 Cars"}, None, ["1011", "2910"]),
        ("industry", {111: "0111", 2910: "2910"}, None, ["0111", "2910"]),
        ("industry", {10: "Food", 29: "Cars", 99: "Unknown"}, None, ["10", "29", None]),
        ("region", numbered("Las Condes", "Ñuñoa", "Puerto Montt"), [2, 3], ["Ñuñoa", "Puerto Montt"]),
        ("region", {13114: "Las Condes", 10101: "Puerto Montt"}, None, ["13114", "10101"]),
        ("region", numbered("Tarapacá", "Antofagasta"), None, ASK),
        ("year", numbered("2010", "2011"), None, [2010, 2011]),
        ("year", {2010: "first wave", 2011: "second wave"}, None, [2010, 2011]),
        ("country", numbered("Chile", "United States"), None, ["CHL", "USA"]),
        ("currency", numbered("EUR", "USD"), None, ["EUR", "USD"]),
        ("sales", numbered("1,500.5", "22000", "n.a."), None, [1500.5, 22000, None]),
        ("sales", {-9: "Refused", 0: "none", 999: "Don't know"}, [-9, 0, 7, 999], [None, 0, 7, None]),
        ("sales", {-9: "below the threshold"}, [-9, 7], ASK),
        ("sales", {-9: "below the threshold"}, [5, 7], [5, 7]),
        ("employment", numbered("1 to 9", "10 to 49"), None, ASK),
        ("employment", numbered("small", "large"), [1], ASK),
    ],
)
def test_what_counts(field, labels, codes, expected):
    files = firms(field, labels, codes)
    if expected is ASK:
        with pytest.raises(TradewakeError, match=f'labelled = {{ {field} = "codes" }}'):
            ingest(files)
    else:
        assert [value for (value,) in ingest(files)(f"select {field} from raw.firms")] == expected


@pytest.mark.parametrize(("counts", "expected"), [("codes", ["1", "2"]), ("labels", ["Tarapacá", "Antofagasta"])])
def test_the_setting_decides(counts, expected):
    raw = ingest(firms("region", numbered("Tarapacá", "Antofagasta")), block("firms", f'labelled.region = "{counts}"'))
    assert raw("select list(region) from raw.firms") == [(expected,)]


def test_a_code_for_no_answer_is_warned_of_and_any_other_can_be_named():
    (warning,) = ingest(firms("sales", {-9: "refused"}, [-9, 7])).warnings
    assert "-9 ('refused')" in warning
    raw = ingest(firms("sales", {-9: "below the threshold"}, [-9, 7]), block("firms", 'values.sales = { "-9" = "" }'))
    assert raw("select list(sales) from raw.firms") == [([None, 7],)]


def test_a_word_among_encoded_amounts_is_refused():
    with pytest.raises(TradewakeError, match="'not available', which is not a number"):
        ingest(firms("sales", numbered("1500", "22000", "not available")))


def test_settings_do_not_take_serial_numbers_for_labels():
    settings = block("firms", "drop.industry = [2]", 'values.industry = { "3" = "03" }')
    raw = ingest(firms("industry", numbered("2", "24", "29", "3")), settings)
    assert raw("select list(industry) from raw.firms where not is_dropped") == [(["24", "29", "03"],)]


def test_what_each_package_calls_missing():
    frame = pl.DataFrame(
        {"firm_id": ["a", "b", "c"], "year": 2010.0, "sales": [5.0, 999.0, -8.0], "region": list("NS?")}
    )
    spss = {"class": ["haven_labelled_spss", "haven_labelled"]}
    extended = frame.to_pandas().assign(sales=[5, "a", "z"], region=["N", "S", ""])
    files = {
        "sav": package("sav", frame, missing_ranges={"sales": [999, {"lo": -9, "hi": -1}], "region": ["?"]}),
        "rds": r_columns(
            frame,
            sales=spss | {"na_values": [999], "na_range": [float("-inf"), -1]},
            region=spss | {"na_values": ["?"]},
        ),
        "dta": package(
            "dta", extended, missing_user_values={"sales": ["a", "z"]}, variable_value_labels={"sales": {"a": "late"}}
        ),
    }
    for form, write in files.items():
        assert ingest({"firms/a": write})("select sales, region from raw.firms") == [
            *((5, "N"), (None, "S"), (None, None))
        ], form


def test_labels_on_text():
    frame = pl.DataFrame(
        {"year": 2010.0, "firm_id": ["A1"], "flow": "a", "product": "090111", "country": "275", "value": 1.0}
    )
    labels = {"firm_id": {"A1": "Acme"}, "flow": {"a": "Export"}, "country": {"275": "France"}}
    for write in (
        package("sav", frame, variable_value_labels=labels),
        r_columns(frame, **{name: {"labels": table} for name, table in labels.items()}),
    ):
        assert ingest({"customs/a": write})("select firm_id, flow, country from raw.customs") == [
            ("A1", "export", "FRA")
        ]


def test_dummies():
    frame = {"firm_id": ["a", "b"], "sub_dom": [1, 2], "sub_for": [0, 1], "shh_dom": [1, 2], "shh_for": [0, 0]}
    labels = {"sub_dom": numbered("yes", "no"), "sub_for": {0: "none", 1: "some"}, "shh_dom": numbered("0", "1")}
    raw = ingest({"ownership/a.dta": stata(frame, **labels)})
    assert raw("select sub_dom, sub_for, shh_dom from raw.ownership") == [(True, False, False), (False, True, True)]


def test_in_firm_variables():
    labels = {
        "firm_id": numbered("BE02", "BE03"),
        "assets": numbered("1500", "900"),
        "form": numbered("Joint stock", "Limited"),
        "foreign": numbered("domestic", "foreign", first=0),
        "listed": numbered("Yes", "No"),
        "age": {-9: "refused"},
    }
    frame = dict.fromkeys(labels, (1, 2)) | {"foreign": [0, 1], "age": [-9, 30]}
    raw = ingest({"firm_variables/a.dta": stata(frame, **labels)})
    assert raw(
        "select variable, coalesce(label, value::int::varchar) from raw.firm_variables where firm_id = 'BE02'"
    ) == [*(("assets", "1500"), ("form", "Joint stock"), ("foreign", "0"), ("listed", "1"))]


def test_in_sheets_that_are_made_long():
    ids, amounts = numbered("BE 1"), numbered("1500")
    orbis = pl.DataFrame({"BvD ID number": [1.0], "Sales th EUR 2011": [1.0], "Number of employees 2011": [-9.0]})
    attributes = [{"labels": table} for table in (numbered("BE01"), amounts, {-9: "refused"})]
    files = {
        "amadeus/a.rds": r_columns(orbis, **dict(zip(orbis.columns, attributes, strict=True))),
        "firms/a.dta": stata({"firm_id": [1], "s2010": [1], "s2011": [7]}, firm_id=ids, s2010=amounts),
        "macro/a.dta": stata(
            {"country": [1], "year": [2010], "output": [1]}, country={1: "Costa Rica"}, output=amounts
        ),
    }
    raw = ingest(files, block("firms", 'columns.sales = "s{year}"'))
    assert raw("select firm_id, sales, employment from raw.amadeus") == [("BE01", 1.5e6, None)]
    assert raw("select firm_id, year, sales from raw.firms") == [("BE 1", 2010, 1500), ("BE 1", 2011, 7)]
    assert raw("select country, value from raw.macro") == [("CRI", 1500)]
