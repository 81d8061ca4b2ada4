"""Builds a copy of a study on each engine, and compares their times and every mart.

python -m benchmarks.scale.engines STUDY [--master 'local-cluster[2,1,2048]']
"""

import argparse
import shutil
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from tradewake.core.paths import Study
from tradewake.core.sql import Connection, identifier
from tradewake.warehouse.build import build
from tradewake.warehouse.connection import marts_of, open_warehouse


def digest(warehouse: Connection, mart: str) -> tuple[tuple[int, int], np.ndarray]:
    """Of the exact columns a hash. Of each other column sums, in which a row's weight depends on its exact columns."""
    columns = warehouse.sql(f"describe {identifier(mart)}").fetchall()
    floats = [identifier(name) for name, kind, *_ in columns if kind in ("DOUBLE", "FLOAT")]
    exact = [identifier(name) for name, *_ in columns if identifier(name) not in floats]
    key = f"hash({', '.join([*exact, *(f'{name} is null' for name in floats)])})"
    sums = "".join(f", sum({name} * ({key} % 97 + 1)), sum(abs({name}) * 97)" for name in floats)
    rows, hashed, *totals = warehouse.sql(f"select count(*), sum({key}){sums} from {identifier(mart)}").fetchall()[0]
    return (rows, hashed), np.nan_to_num(np.array(totals, float).reshape(-1, 2))


def differs(ours: Connection, theirs: Connection, mart: str) -> bool:
    (exact, sums), (other_exact, other_sums) = digest(ours, mart), digest(theirs, mart)
    return exact != other_exact or bool((abs(sums - other_sums) > 1e-9 * (1 + sums[:, 1:])).any())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("study", type=lambda folder: Study(Path(folder)), help="without [spark] in its settings")
    parser.add_argument("--master", default="local[*]")
    asked, seconds = parser.parse_args(), {}
    with tempfile.TemporaryDirectory() as scratch:
        copies = {engine: Study(Path(scratch, engine)) for engine in ("duckdb", "spark")}
        for engine, copy in copies.items():
            shutil.copytree(asked.study.extracts, copy.extracts)
            copy.settings.write_text(f"{asked.study.settings.read_text()}\n[spark]\nmaster = '{asked.master}'\n")
            start = time.perf_counter()
            build(copy, engine=engine)
            seconds[engine] = time.perf_counter() - start
        ratio = seconds["spark"] / seconds["duckdb"]
        print(f"DuckDB {seconds['duckdb']:.0f} s, Spark {seconds['spark']:.0f} s: {ratio:.1f} times", flush=True)
        with open_warehouse(copies["duckdb"]) as ours, open_warehouse(copies["spark"]) as theirs:
            marts = sorted(marts_of(ours))
            if unequal := [mart for mart in marts if differs(ours, theirs, mart)]:
                sys.exit(f"The engines differ in {', '.join(unequal)}")
        print(f"All {len(marts)} marts are equal")


if __name__ == "__main__":
    main()
