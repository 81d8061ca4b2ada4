"""Where a study differs from the recorded one, with its corrections.

`python -m tests.released.changes` lists that. With `--record` it takes it all as corrected: first check each change
against something independent, and give its reason in README.md.
"""

import json
import shutil
import sys
import tempfile
from pathlib import Path

import numpy as np
import polars as pl

import tradewake
from tests.released.archives import unpack
from tests.released.record import checksums
from tradewake.analysis.run import estimate
from tradewake.core.paths import Study
from tradewake.warehouse.build import build

DIGITS = 1e-9
CORRECTIONS = Path(__file__).with_name("corrections")
SPECIFICATION = ["analysis", "specification"]


def changed_columns(rows, recorded):
    found = checksums(rows.select(list(recorded)))
    slack = DIGITS * np.sqrt(rows.height)  # that of a sum of independent differences in the ninth digit
    return [name for name, checksum in recorded.items() if not np.allclose(found[name], checksum, rtol=0, atol=slack)]


def differences(old, new):
    """The columns of `old` in which `new` differs. A number near zero is judged by its column's size."""
    if old.height != new.height:
        return ["the number of rows"]

    def is_same(a, b):
        if not a.dtype.is_float():
            return a.equals(b)
        x, y = a.to_numpy(), b.cast(pl.Float64).to_numpy()
        return np.allclose(
            y, x, rtol=DIGITS, atol=DIGITS * (a.filter(a.is_finite()).abs().median() or 1), equal_nan=True
        )

    return [name for name in old.columns if not is_same(old[name], new[name])]


def read(path):
    return pl.read_csv(path, infer_schema_length=None) if path.suffix == ".csv" else pl.read_parquet(path)


def corrected_marts():
    return json.loads((CORRECTIONS / "marts.json").read_text())


def changed_marts(recorded):
    study, marts = tradewake.open(recorded.root), json.loads((recorded.root / "marts.json").read_text())
    changed = {
        mart: changed_columns(study.mart(mart), columns | corrected_marts().get(mart, {}))
        for mart, columns in marts.items()
    }
    return {mart: columns for mart, columns in changed.items() if columns}


def changed_estimates(recorded, estimated):
    """A correction replaces a whole specification. One that is withdrawn has a row without a term."""
    corrected, new = read(CORRECTIONS / "estimates.csv"), read(estimated.estimates)
    old = read(recorded.estimates).join(corrected, SPECIFICATION, "anti", maintain_order="left")
    changed = {
        key: differences(rows.drop_nulls("term"), new.filter(analysis=key[0], specification=key[1]))
        for part in (old, corrected)
        for key, rows in part.group_by(SPECIFICATION, maintain_order=True)
    }
    return {key: columns for key, columns in changed.items() if columns}


def changed_tables(recorded, estimated):
    paths = {path.relative_to(root): path for root in (recorded.results, CORRECTIONS) for path in root.glob("*/*")}
    assert len(paths) > 90
    changed = {name: differences(read(path), read(estimated.results / name)) for name, path in sorted(paths.items())}
    return {name: columns for name, columns in changed.items() if columns}


def record(recorded, estimated):
    study, marts = tradewake.open(recorded.root), corrected_marts()
    released = json.loads((recorded.root / "marts.json").read_text())
    for mart, columns in changed_marts(recorded).items():
        found = checksums(study.mart(mart).select(list(released[mart])))
        marts[mart] = marts.get(mart, {}) | {column: found[column] for column in columns}
    lines = (f" {json.dumps(mart)}: {json.dumps(columns)}" for mart, columns in sorted(marts.items()))
    (CORRECTIONS / "marts.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")

    keys = pl.DataFrame(
        list(changed_estimates(recorded, estimated)), dict.fromkeys(SPECIFICATION, pl.String), orient="row"
    )
    kept = read(CORRECTIONS / "estimates.csv").join(keys, SPECIFICATION, "anti", maintain_order="left")
    new = keys.join(read(estimated.estimates), SPECIFICATION, "left", maintain_order="left_right")
    pl.concat([kept, new.select(kept.columns)]).write_csv(CORRECTIONS / "estimates.csv")
    for name in changed_tables(recorded, estimated):
        (CORRECTIONS / name).parent.mkdir(exist_ok=True)
        shutil.copy(estimated.results / name, CORRECTIONS / name)


def estimated_anew(recorded, folder):
    study = Study(shutil.copytree(recorded.root, folder / "study"))
    shutil.rmtree(study.results)
    estimate(study)
    return study


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        build(old := unpack("recorded_study", Path(scratch, "recorded")))
        new = estimated_anew(old, Path(scratch))
        for name, columns in (changed_marts(old) | changed_estimates(old, new) | changed_tables(old, new)).items():
            print(name, *columns)
        if sys.argv[1:] == ["--record"]:
            record(old, new)
