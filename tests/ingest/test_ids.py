"""Firms' ids: one spelling on request, and none that has lost digits."""

import pytest

from tests.ingest.writers import xlsx
from tests.support import block, ingest, make_study
from tradewake.core.errors import TradewakeError
from tradewake.ingest.extracts import list_extracts
from tradewake.ingest.load import fingerprint
from tradewake.ingest.sources import RAW_TABLES
from tradewake.ingest.values import FIRM
from tradewake.settings import Settings


def test_every_firms_id_is_of_that_kind():
    fields = [(name, kind) for table in RAW_TABLES.values() for name, kind in table.fields.items()]
    assert all(name.endswith("_id") == (kind is FIRM) for name, kind in fields)


@pytest.mark.parametrize(
    ("setting", "expected"),
    [
        ("false", ["0.076 543-k", "000", "**"]),
        ("true", ["76543K", "0", "**"]),
        ('"punctuation"', ["0076543k", "000", "**"]),
        ('["case", "zeros"]', [".076 543-K", "0", "**"]),
    ],
)
@pytest.mark.parametrize("footer", ["", "Source: the register\n"])
def test_normalise_ids(setting, expected, footer):
    rows = "firm_id,year,industry\n0.076 543-k,2010,01.1a\n000,2010,01.1a\n**,2010,01.1a\n" + footer
    raw = ingest({"firms/a.csv": rows}, f"normalise_ids = {setting}")
    assert raw("select firm_id, industry from raw.firms") == [(firm, "01.1a") for firm in expected]
    assert not any("normalise_ids" in warning for warning in raw.warnings)


def test_it_reaches_owners_constants_and_wide_layouts():
    files = {
        "ownership/a.csv": "firm_id,owner_id,stake\n0-1,b.2,50\n",
        "firm_variables/a.csv": "firm_id,age\n01,3\n",
        "firm_to_firm/a.csv": "year,buyer_id,value\n2010,B-2,3\n",
    }
    raw = ingest(files, "normalise_ids = true\n" + block("firm_to_firm", 'constants = { seller_id = "001" }'))
    assert raw("select firm_id, owner_id from raw.ownership") == [("1", "B2")]
    assert raw("select seller_id, buyer_id from raw.firm_to_firm") == [("1", "B2")]
    assert raw("select firm_id from raw.firm_variables") == [("1",)]


def test_it_says_what_it_merges_within_a_year_but_not_across_years():
    rows = "year,seller_id,buyer_id,value\n2010,1-23,7,1\n2010,8,12-3,1\n2011,07,9,1\n"
    (warning,) = ingest({"firm_to_firm/a.csv": rows}, "normalise_ids = true").warnings
    assert "one firm, 123, of '1-23' and '12-3'" in warning and "(1 such firm)" in warning


def test_a_change_of_it_has_the_files_read_again(tmp_path):
    (file,) = list_extracts(make_study(tmp_path, {"firms/a.csv": "firm_id,year\n1,2010\n"}).extracts, Settings())
    assert len({fingerprint(file, Settings(normalise_ids=given)) for given in (False, [], True, ["case"])}) == 3


def test_an_unknown_step_is_refused():
    with pytest.raises(TradewakeError, match='some of "punctuation"'):
        ingest({}, 'normalise_ids = ["dots"]')


def firms(*ids):
    return ingest({"firms/a.csv": "firm_id;year\n" + "".join(f"{firm};2010\n" for firm in ids)})


@pytest.mark.parametrize(
    ("ids", "first"),
    [
        (["1e+05"], "100000"),
        (["1.2e+07", "12000001"], "12000000"),
        (["1.2345678E7"], "12345678"),
        (["1.234567890000000000e+08"], "123456789"),
        (["12E3"], "12E3"),
        (["7.654.321-K"], "7.654.321-K"),
        (["913100007178616013", "913100007178617000"], "913100007178616013"),
    ],
)
def test_ids_that_have_all_their_digits(ids, first):
    raw = firms(*ids)
    assert (raw("select firm_id from raw.firms")[0], raw.warnings) == ((first,), [])


@pytest.mark.parametrize(
    "lost", ["1.23e+08", "1.00e+08", "1E+11", "1,23457E+11", "1.23457e11", "1e+17", "913100007178616064.0"]
)
def test_ids_that_may_have_lost_some_are_refused(lost):
    with pytest.raises(TradewakeError, match="all its digits"):
        firms("1234567", lost)


@pytest.mark.parametrize("ids", [["913100007178616000"], [int(913100007178616013.0), int(913100007178617013.0)]])
def test_long_ids_that_were_numbers_once_are_warned_of(ids):
    assert "rounded as numbers" in firms(*ids).warnings[0]


def test_excel_keeps_fifteen_digits_of_a_number_and_all_of_a_text():
    def read(firm):
        files = {"firms/a.xlsx": xlsx({"a": [["firm_id", "year", "sales"], [firm, 2010, 1234567890123450000]]})}
        return ingest(files)("select firm_id, sales from raw.firms")

    assert read("9131000071786161") == [("9131000071786161", 1.23456789012345e18)]
    assert read(913100007178616)[0][0] == "913100007178616"
    with pytest.raises(TradewakeError, match="all its digits"):
        read(1131000071786160)
