"""Firms' ids: one spelling on request, and none that has lost digits."""

import pytest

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
