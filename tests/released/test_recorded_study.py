"""A study that a release built and estimated gives the same marts, estimates and tables today."""

import json
import shutil
from pathlib import Path

import numpy as np
import polars as pl
import pytest

import tradewake
from tests.released.archives import unpack
from tests.released.record import checksums
from tradewake.analysis.run import estimate
from tradewake.core.paths import Study

pytestmark = pytest.mark.slow
DIGITS = 1e-9
CORRECTIONS = Path(__file__).with_name("corrections")


@pytest.fixture(scope="module")
def recorded(shared):
    return shared("recorded", lambda study: unpack("recorded_study", study.root))


@pytest.fixture(scope="module")
def estimated(recorded, tmp_path_factory):
    study = Study(shutil.copytree(recorded.root, tmp_path_factory.mktemp("recorded") / "study"))
    shutil.rmtree(study.results)
    estimate(study)
    return study


def changed_columns(rows, recorded):
    found = checksums(rows.select(list(recorded)))
    slack = DIGITS * np.sqrt(rows.height)  # that of a sum of independent differences in the ninth digit
    return [name for name, checksum in recorded.items() if found[name] != pytest.approx(checksum, rel=0, abs=slack)]


def test_every_mart_is_unchanged(recorded):
    study, marts = tradewake.open(recorded.root), json.loads((recorded.root / "marts.json").read_text())
    changed = {mart: changed_columns(study.mart(mart), columns) for mart, columns in marts.items()}
    assert {mart: columns for mart, columns in changed.items() if columns} == {}


def test_the_checksums_see_one_cell_change_in_its_sixth_digit_and_two_cells_swap(recorded):
    rows = tradewake.open(recorded.root).sql("from firm_links order by all")
    before, value = checksums(rows), rows["value"]
    assert changed_columns(rows.reverse(), before) == []
    assert changed_columns(rows.with_columns(value.clone().scatter(0, value[0] * 1.00001)), before) == ["value"]
    assert changed_columns(rows.with_columns(value.clone().scatter([0, 1], [value[1], value[0]])), before) == ["value"]


def differences(old, new):
    """The columns of `old` in which `new` differs. A number near zero is judged by its column's size."""
    if old.height != new.height:
        return ["the number of rows"]

    def is_same(a, b):
        if not a.dtype.is_float():
            return a.equals(b)
        x, y = a.to_numpy(), b.cast(pl.Float64).to_numpy()
        return np.allclose(y, x, rtol=DIGITS, atol=DIGITS * (a.abs().median() or 1), equal_nan=True)

    return [name for name in old.columns if not is_same(old[name], new[name])]


def test_every_estimate_is_unchanged(recorded, estimated):
    old, new = (pl.read_csv(study.estimates, infer_schema_length=None) for study in (recorded, estimated))
    old = old.update(pl.read_csv(CORRECTIONS / "estimates.csv"), on=["analysis", "specification", "term"])
    changed = {
        key: differences(rows, new.filter(analysis=key[0], specification=key[1]))
        for key, rows in old.group_by("analysis", "specification")
    }
    assert {key: columns for key, columns in changed.items() if columns} == {}


def test_every_table_is_unchanged(recorded, estimated):
    def read(path):
        return pl.read_csv(path, infer_schema_length=None) if path.suffix == ".csv" else pl.read_parquet(path)

    paths = {path.relative_to(root): path for root in (recorded.results, CORRECTIONS) for path in root.glob("*/*")}
    changed = {path.stem: differences(read(path), read(estimated.results / name)) for name, path in paths.items()}
    assert len(changed) > 90
    assert {name: columns for name, columns in changed.items() if columns} == {}
