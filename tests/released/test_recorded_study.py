"""A study that a release built and estimated gives the same marts, estimates and tables today."""

import pytest

import tradewake
from tests.released import changes
from tests.released.archives import unpack
from tests.released.changes import changed_columns
from tests.released.record import checksums

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def recorded(shared):
    return shared("recorded", lambda study: unpack("recorded_study", study.root))


@pytest.fixture(scope="module")
def estimated(recorded, tmp_path_factory):
    return changes.estimated_anew(recorded, tmp_path_factory.mktemp("recorded"))


def test_every_mart_is_unchanged(recorded):
    assert changes.changed_marts(recorded) == {}


def test_the_checksums_see_one_cell_change_in_its_sixth_digit_and_two_cells_swap(recorded):
    rows = tradewake.open(recorded.root).sql("from firm_links order by all")
    before, value = checksums(rows), rows["value"]
    assert changed_columns(rows.reverse(), before) == []
    assert changed_columns(rows.with_columns(value.clone().scatter(0, value[0] * 1.00001)), before) == ["value"]
    assert changed_columns(rows.with_columns(value.clone().scatter([0, 1], [value[1], value[0]])), before) == ["value"]


def test_every_estimate_is_unchanged(recorded, estimated):
    assert changes.changed_estimates(recorded, estimated) == {}


def test_every_table_is_unchanged(recorded, estimated):
    assert changes.changed_tables(recorded, estimated) == {}
