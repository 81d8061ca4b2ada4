"""The network model's tables and figures."""

from collections.abc import Mapping, Sequence

import numpy as np
import polars as pl

from tradewake.analysis.results.exhibit import Chart, Exhibit
from tradewake.analysis.structural.network import published
from tradewake.analysis.structural.network.parameters import NetworkParameters
from tradewake.analysis.structural.network.recession import FIRST_YEAR, Recession
from tradewake.analysis.structural.network.targets import Target

RUNS = (
    "Simulated. direct: traders' own value added; fixed: links never change; flexible: they change at once; "
    "sticky: the model; hulten: shocks times trade over GDP."
)


def losses(recessions: Mapping[str, Recession], p: NetworkParameters) -> pl.DataFrame:
    """Table 8. A percentage is null where the sticky run's change cannot be told from the solver's error."""
    rows = []
    for variant, found in recessions.items():
        whole = found.output["sticky"][found.trough]
        for run, path in found.output.items():
            change, discounted = path[found.trough], path @ p.beta ** np.arange(len(path))
            percent = 100 * change / whole if abs(whole) > 10 * p.tolerance else None
            paper = published.OUTPUT.get((variant, run)), published.TABLE_8.get(variant, {}).get(run)
            rows.append((variant, run, change, discounted, percent, *(paper if p.is_published else (None, None))))
    numbers = ("output", "discounted_sum", "percent", "paper_output", "paper_percent")
    return pl.DataFrame(
        rows, {"variant": pl.String, "run": pl.String} | dict.fromkeys(numbers, pl.Float64), orient="row"
    )


def recession_exhibits(table: pl.DataFrame, full: Recession) -> list[Exhibit]:
    paths = pl.concat(
        pl.DataFrame({"year": FIRST_YEAR - 1 + np.arange(len(path) + 1), "run": run, "output": [0.0, *path]})
        for run, path in full.output.items()
    )
    # The two approximations can be far larger than the model's runs.
    is_rough = pl.col("run").is_in(["direct", "hulten"])
    note = (
        f"The relative change in output in {FIRST_YEAR + full.trough}, its discounted sum over the horizon, and the "
        f"first as a percentage of the sticky run's (Huneeus 2020, table 8). {RUNS}"
    )
    formats = dict.fromkeys(("output", "discounted_sum", "paper_output"), ".4%")
    drawn = [
        Exhibit(
            "network",
            name,
            title,
            f"The change from the steady state. {RUNS}",
            paths.filter(rows),
            Chart("line", "year", "output", series="run", y_label="output", percent=True, guide="zero"),
        )
        for name, title, rows in (
            ("output", "Output after the Great Recession's trade shocks", ~is_rough),
            ("approximations", "The direct effect and Hulten's approximation", is_rough | (pl.col("run") == "sticky")),
        )
    ]
    formats |= dict.fromkeys(("percent", "paper_percent"), ",.0f")
    return [Exhibit("network", "propagation", "The forces of propagation", note, table, formats=formats), *drawn]


def fit_exhibit(targets: Mapping[str, Target], matched: Sequence[str], ours: Mapping[str, float]) -> Exhibit:
    rows = [
        (name, target.value, ours.get(name), "yes" if name in matched else "no", target.firms)
        for name, target in targets.items()
    ]
    schema = {"moment": pl.String, "target": pl.Float64, "model": pl.Float64, "matched": pl.String, "firms": pl.Int64}
    table = pl.DataFrame(rows, pl.Schema(schema), orient="row").fill_nan(None)
    note = "Each target beside the simulated moment at the estimates. Only those marked as matched entered the search."
    return Exhibit("network", "fit", "Fit to the targets", note, table)
