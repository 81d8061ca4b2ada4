"""The bias of every estimate with a planted truth, and the coverage of its 95% interval, in the simulator's hard world.

Each seed's study is written to files, built and estimated. Its rows are appended to RESULTS as it ends, and a later
run goes on with the seeds that the file lacks. Several processes can run at once, each with its own seeds and file.

    python -m benchmarks.recovery run RESULTS --seeds 100 [--first 0] [--firms 5000] [--analyses NAME...]
    python -m benchmarks.recovery summary RESULTS...
"""

import os

if __name__ == "__main__":  # before the libraries start their threads
    for library in ("OMP_NUM", "OPENBLAS_NUM", "POLARS_MAX", "NUMBA_NUM"):
        os.environ[f"{library}_THREADS"] = "1"

import argparse
import json
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from unittest import mock

import polars as pl

from tradewake.analysis.run import estimate
from tradewake.analysis.spillovers import productivity
from tradewake.analysis.venting import tables
from tradewake.core.errors import TradewakeError
from tradewake.core.paths import Study
from tradewake.simulator.study import simulate
from tradewake.warehouse import transform
from tradewake.warehouse.build import build

ACCOUNTS = ("firms", "deflators", "exchange_rates")
NETWORK = (*ACCOUNTS, "firm_to_firm", "customs", "comtrade", "concordances")
SOURCES = {
    "propagation": NETWORK,
    "link_response": NETWORK,
    "productivity": ACCOUNTS,
    "reallocation": (*ACCOUNTS, "macro"),
    "spillovers": ("amadeus", "ownership", "wiod", "deflators", "exchange_rates"),
    "sudden_stops": ("macro",),
    "product_margins": (*ACCOUNTS, "macro", "products", "financial_dependence"),
    "venting_out": (*ACCOUNTS, "customs", "regions", "shipments", "firm_variables"),
}
KEYS = ["analysis", "specification", "term"]
FOUND = ["estimate", "std_error", "conf_low", "conf_high", "gap_low", "gap_high"]
SCHEMA = (
    {"firms": pl.Int64, "seed": pl.Int64}
    | dict.fromkeys(KEYS, pl.String)
    | dict.fromkeys(["value", *FOUND], pl.Float64)
)


@contextmanager
def only_what_is_planted() -> Iterator[None]:
    """Leaves out the data tests, venting out's further tables, and the European firms' production functions."""
    plan, (listed, known), read_panel = transform.compiled_plan(), tables.catalogue(), productivity.read_panel
    models = replace(plan, steps=[step for step in plan.steps if step.kind not in ("warn", "error")])
    baselines = [table for table in listed if table.name in ("intensive", "gravity")]

    def of_home(*given, **options) -> pl.DataFrame:
        return read_panel(*given, **options).filter(source="firms")

    with (
        mock.patch.object(transform, "compiled_plan", return_value=models),
        mock.patch.object(tables, "catalogue", return_value=(baselines, known)),
        mock.patch.object(productivity, "read_panel", of_home),
    ):
        yield


def one_seed(firms: int, seed: int, analyses: Sequence[str]) -> pl.DataFrame:
    """A row for each planted value. One that was not estimated has nulls."""
    with tempfile.TemporaryDirectory() as folder, only_what_is_planted():
        study, steps = Study(Path(folder)), {"start": time.process_time()}
        simulate(study, firms, seed, sources={source for name in analyses for source in SOURCES[name]})
        steps["simulate"] = time.process_time()
        # The demo's few draws are for speed, so the default takes their place.
        settings = study.settings.read_text().replace("draws = 20", 'methods = ["gnr"]')
        study.settings.write_text(f"{settings}\n[machine]\nthreads = 1\n")
        build(study)
        steps["build"], found = time.process_time(), [pl.DataFrame(schema=SCHEMA)]
        for name in analyses:
            try:
                found += [one.estimates for one in estimate(study, [name])[0][name].estimations]
            except TradewakeError as error:
                print(f"seed {seed}: {error}")
            steps[name] = time.process_time()
        truth = pl.DataFrame(json.loads(study.truth.read_text())).filter(pl.col("analysis").is_in(analyses))
    ends = list(steps.values())
    spent = ", ".join(
        f"{name} {end - start:.1f}" for name, start, end in zip(list(steps)[1:], ends, ends[1:], strict=False)
    )
    print(f"seed {seed}: {ends[-1] - ends[0]:.0f} s of CPU ({spent})", flush=True)
    rows = truth.join(
        pl.concat(found, how="diagonal_relaxed").select(*KEYS, *FOUND), KEYS, "left", maintain_order="left"
    )
    return rows.with_columns(firms=firms, seed=seed).select(list(SCHEMA)).cast(SCHEMA)


def read(paths: Sequence[Path]) -> pl.DataFrame:
    rows = pl.concat([pl.DataFrame(schema=SCHEMA), *(pl.read_csv(path, schema=SCHEMA) for path in paths)])
    return rows.unique(["firms", "seed", *KEYS], keep="last", maintain_order=True)


def run(path: Path, firms: int, seeds: range, analyses: Sequence[str]) -> None:
    done = set(read([path] if path.exists() else []).filter(firms=firms).select("seed", "analysis").rows())
    for seed in seeds:
        if lacking := [name for name in analyses if (seed, name) not in done]:
            text = one_seed(firms, seed, lacking).write_csv(include_header=not path.exists())
            with path.open("a") as file:
                file.write(text)


def summarise(rows: pl.DataFrame, by: Sequence[str]) -> pl.DataFrame:
    """A seed's estimates are not independent, so simulation errors are those of the seeds' means.

    `bias` is of the estimates themselves. `relative_bias` is over the planted value, so that terms of opposite signs
    do not cancel: it is negative where estimates shrink toward zero.
    """
    value, error = pl.col("value"), pl.col("estimate") - pl.col("value")
    is_in_gap = value.is_between("gap_low", "gap_high", closed="none").fill_null(False)
    measures = {
        "bias": error,
        "relative_bias": pl.when(value != 0).then(error / value),
        "coverage": value.is_between("conf_low", "conf_high") & ~is_in_gap,
    }
    seeds = (
        rows.with_columns(pl.col("specification").str.replace(r"^gnr .*", "gnr"))  # all industries together
        .group_by("firms", *by, "seed", maintain_order=True)
        .agg(missing=error.null_count(), **{name: measure.mean() for name, measure in measures.items()})
    )
    figures = {"seeds": pl.len(), "missing": pl.sum("missing")}
    for name in measures:
        figures |= {name: pl.mean(name), f"{name}_error": pl.std(name) / pl.count(name).sqrt()}
    figures["median_relative_bias"] = pl.median("relative_bias")  # two stages with one instrument have no finite mean
    return seeds.group_by("firms", *by, maintain_order=True).agg(**figures)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("command", choices=["run", "summary"])
    parser.add_argument("results", type=Path, nargs="+")
    parser.add_argument("--seeds", type=int, default=100, help="how many")
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--firms", type=int, default=5000)
    parser.add_argument("--analyses", nargs="+", choices=SOURCES, default=list(SOURCES))
    options = parser.parse_args()
    if options.command == "run":
        if len(options.results) > 1:
            parser.error("a run writes one file")
        run(options.results[0], options.firms, range(options.first, options.first + options.seeds), options.analyses)
    rows = read(options.results)
    with pl.Config(
        tbl_rows=-1, tbl_cols=-1, tbl_width_chars=240, fmt_str_lengths=40, float_precision=3,
        tbl_formatting="ASCII_MARKDOWN", tbl_hide_column_data_types=True, tbl_hide_dataframe_shape=True,
    ):  # fmt: skip
        print(summarise(rows, KEYS), summarise(rows, KEYS[:2]).drop("bias", "bias_error"), sep="\n\n")


if __name__ == "__main__":
    main()
