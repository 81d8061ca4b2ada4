import pytest

from tradewake.analysis.venting import tables
from tradewake.analysis.venting.remarks import on_specifications
from tradewake.settings.venting import Venting

OWN_SAMPLE = {"boom_start": 2002, "boom_end": 2008, "bust_start": 2009, "bust_end": 2013, "venting_sectors": []}


@pytest.mark.parametrize(
    ("name", "defaults"),
    [
        ("total_sales", ["gravity_population", "gravity_distance"]),
        ("panel_2_years", ["gravity_population", "gravity_distance"]),
        ("total_sales_no_auto_makers", ["gravity_population", "gravity_distance", "auto_jobs_above"]),
        ("total_sales_distance_bins", ["distance_bins"]),
        ("total_sales_fixed", []),
        ("local", []),
        ("gravity_regions", []),
    ],
)
def test_a_note_names_only_the_defaults_that_decide_its_result(name, defaults):
    note = on_specifications(Venting(**OWN_SAMPLE), [tables.catalogue()[1][name]])
    assert [setting for setting in Venting.model_fields if f"`{setting}` =" in note] == defaults
