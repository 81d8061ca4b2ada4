"""User CPU seconds of every estimator on simulated panels, beside those of another installation of tradewake.

    python benchmarks/estimators.py [OTHER_PYTHON] [--firms N]

Each is the best of three runs on one thread, and the two installations take turns. Only released names are used.
"""

import argparse
import json
import os
import resource
import subprocess
import sys
import warnings
from collections.abc import Callable

import numpy as np
import polars as pl
from scipy import sparse

from tradewake.analysis import estimators

YEARS = 8
SHOCKS = [f"x{i}" for i in range(6)]
BOTH = ["firm_id", "year"]


def simulate(firms: int) -> tuple[pl.DataFrame, sparse.csr_array, np.ndarray]:
    """A panel with gaps, and its rows' shares in 5,000 sectors with their shocks."""
    rng, (firm, year) = np.random.default_rng(0), np.indices((firms, YEARS))
    omega, k, taste, noise, z, z2, *shocks = rng.normal(0, 0.3, (12, firms, YEARS))
    proxy = rng.normal(size=(200, YEARS))[firm % 200, year]
    for t in range(1, YEARS):
        omega[:, t] += 0.6 * omega[:, t - 1] + 0.1 * proxy[:, t - 1]
        k[:, t] += 0.6 * k[:, t - 1]
        taste[:, t] += 0.8 * taste[:, t - 1]
    labour = 0.5 * k + taste
    m = (0.2 * k + 0.3 * labour + omega + np.log(0.5)) / 0.5
    y = 0.2 * k + 0.3 * labour + 0.5 * m + omega + noise / 3
    columns = {"firm_id": firm, "year": year, "country": firm % 20, "industry": firm % 200 // 20, "proxy": proxy}
    columns |= {"y": y, "k": k, "l": labour, "m": m, "s": m - y, "z": z, "z2": z2, "x": z + z2 + omega}
    columns |= {
        "sales": np.exp(y),
        "capital": np.exp(k),
        "employment": np.exp(labour),
        "wage_bill": np.exp(y - noise) / 3,
    }
    columns |= {"town": firm % 3000, "buyer": rng.integers(firms // 2, size=firm.shape)}
    data = pl.DataFrame({name: x.ravel() for name, x in (columns | dict(zip(SHOCKS, shocks, strict=True))).items()})
    data = data.filter(rng.random(data.height) < 0.9)
    places = np.repeat(np.arange(data.height), 3), rng.integers(5000, size=3 * data.height)
    shares, of_sectors = sparse.csr_array((np.full(3 * data.height, 1 / 3), places)), rng.normal(size=5000)
    return data.with_columns(exposure=shares @ of_sectors), shares, of_sectors


def jobs(firms: int) -> dict[str, Callable[[], object]]:
    data, shares, shocks = simulate(firms)
    small, e = data.head(2000), estimators

    def production(method: str, **options: object) -> Callable[[], object]:
        return lambda: e.production_function(data, method, firm="firm_id", draws=2, **options)

    return {
        "fixed_effects, firms and years": lambda: e.fixed_effects(data, "y", SHOCKS, BOTH, BOTH),
        "fixed_effects, sellers and buyers": lambda: e.fixed_effects(
            data, "y", SHOCKS, ["firm_id", "buyer"], ["buyer"]
        ),
        "fixed_effects, none": lambda: e.fixed_effects(data, "y", SHOCKS),
        "fixed_effects, 100 small ones": lambda: [e.fixed_effects(small, "y", SHOCKS, BOTH, BOTH) for _ in range(100)],
        "two_stage": lambda: e.two_stage(data, "y", "x", ["z", "z2"], controls=SHOCKS, absorb=BOTH, clusters="country"),
        "two_stage, towns' trends": lambda: e.two_stage(data, "y", "x", "z", absorb=BOTH, trends={"town": "year"}),
        "local_projection": lambda: e.local_projection(data, "y", {"z": [0, 1]}, range(3), "firm_id", absorb=BOTH),
        "shift_share_iv": lambda: e.shift_share_iv(
            data, "y", "exposure", None, SHOCKS, shares=shares, shocks=shocks, absorb=BOTH
        ),
        "dynamic_panel": lambda: e.dynamic_panel(data, "y", {"y": [1], "z": [0]}, {"y": (2, None)}, "firm_id"),
        **{f"production_function, {method}": production(method) for method in ("ols", "lp", "acf", "wooldridge")},
        "production_function, gnr": production("gnr", share="s"),
        "productivity_spillovers": lambda: e.productivity_spillovers(data, ["proxy"], draws=5),
        "revenue_productivity": lambda: e.revenue_productivity(data, materials=None),
    }


def serve(firms: int) -> None:
    """Prints the jobs' names, and then the seconds of each job whose name it is sent."""
    warnings.simplefilter("ignore")
    known = jobs(firms)
    print(json.dumps(list(known)), flush=True)
    for name in sys.stdin:
        start = resource.getrusage(resource.RUSAGE_SELF).ru_utime
        known[name.strip()]()
        print(resource.getrusage(resource.RUSAGE_SELF).ru_utime - start, flush=True)


def compare(pythons: list[str], firms: int) -> None:
    threads = dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "RAYON_NUM_THREADS", "POLARS_MAX_THREADS"], "1")
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True, "env": os.environ | threads}
    workers = [subprocess.Popen([python, __file__, "--serve", "--firms", str(firms)], **pipes) for python in pythons]

    def seconds(worker: subprocess.Popen, name: str) -> float:
        print(name, file=worker.stdin, flush=True)
        return float(worker.stdout.readline())

    for name in [json.loads(worker.stdout.readline()) for worker in workers].pop():
        ours, *others = np.min([[seconds(worker, name) for worker in workers] for _ in range(3)], axis=0)
        print(f"{name:36}{ours:7.2f} s", *(f"{theirs:7.2f} s   ratio {ours / theirs:.2f}" for theirs in others))
    for worker in workers:
        worker.communicate()


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("other", nargs="*", help="the Python of another installation")
    parser.add_argument("--firms", type=int, default=150_000)
    parser.add_argument("--serve", action="store_true", help=argparse.SUPPRESS)
    given = parser.parse_args()
    if given.serve:
        serve(given.firms)
    else:
        compare([sys.executable, *given.other], given.firms)
