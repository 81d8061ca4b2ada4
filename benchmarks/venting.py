"""Two measurements of `venting_out`.

`coverage SEEDS FIRMS`: how often its intervals hold the planted elasticity, on the simulator's own numbers.
`regions COUNT`: the time and memory of a build with so many regions.
"""

import resource
import sys
import tempfile
import time
from contextlib import suppress
from itertools import pairwise
from pathlib import Path

import numpy as np
import polars as pl

from tradewake.analysis.estimators import EstimationError, revenue_productivity, two_stage
from tradewake.core.paths import Study
from tradewake.simulator.draws import YEARS
from tradewake.simulator.economy import draw_economy
from tradewake.simulator.home_files import write_accounts
from tradewake.simulator.slump import DISTANCE, POPULATION, SETTINGS, TOWNS, VENTING
from tradewake.warehouse.build import build
from tradewake.warehouse.connection import open_warehouse

IS_BOOM = pl.col("year") <= 2008


def _changes(firms: int, seed: int, folder: Path) -> pl.DataFrame:
    economy = draw_economy(firms, seed)
    write_accounts(folder, economy, seed)
    parts = []
    for _, rows in pl.read_csv(folder / "accounts.csv").filter(pl.col("industry") < 3400).group_by("industry", IS_BOOM):
        with suppress(EstimationError):
            parts.append(rows.with_columns(tfp=np.exp(revenue_productivity(rows).productivity)))
    years = pl.concat(parts).with_columns(wage=pl.col("wage_bill") / pl.col("employment"))
    levels = pl.col("exports", "sales", "tfp", "wage")
    ratios = levels.filter(~IS_BOOM).mean() / levels.filter(IS_BOOM).mean()
    changes = years.group_by("firm_id", "industry").agg(ratios.log())
    slump = economy.slump
    pull = slump.population**POPULATION * slump.distance**DISTANCE
    np.fill_diagonal(pull, 0)
    around, boom = pull @ slump.vehicles, np.array(YEARS) <= 2008
    town = slump.town[changes["firm_id"].to_numpy() - 100_001]
    instrument = np.log(around[:, ~boom].mean(axis=1) / around[:, boom].mean(axis=1))
    return changes.with_columns(z=instrument[town], province=town // TOWNS)


def coverage(seeds: int, firms: int, folder: Path) -> None:
    draws = []
    for seed in range(seeds):
        data = _changes(firms, seed, folder)
        found = two_stage(
            data, "exports", "sales", "z", controls=["tfp", "wage"], absorb="industry", clusters="province"
        )
        low, high = found.conf_int().loc["sales"]
        row = {"iv": found.params["sales"], "error": found.std_errors["sales"], "F": found.effective_f}
        row["ols"] = found.least_squares.params["sales"]
        draws.append(row | {"wald": low <= VENTING <= high, "ar": found.anderson_rubin_pvalue(VENTING) >= 0.05})
    print(f"{seeds} simulated economies of {firms:,} firms; planted {VENTING}")
    print(pl.DataFrame(draws).select(pl.col("iv", "error", "ols", "F").median(), pl.col("wald", "ar").mean()))


def regions(count: int, folder: Path) -> None:
    rng, study = np.random.default_rng(0), Study(folder)
    places = {"region": np.arange(count), "province": np.arange(count) % 50, "population": rng.lognormal(7, 2, count)}
    places |= {"lat": rng.uniform(36, 43, count), "lon": rng.uniform(-9, 3, count), "buildable_ratio": 0.5}
    years = [places | {"year": y, "vehicles": places["population"] * rng.uniform(0.4, 0.6, count)} for y in YEARS]
    (study.extracts / "regions").mkdir(parents=True)
    pl.concat(map(pl.DataFrame, years)).write_parquet(study.extracts / "regions/regions.parquet")
    study.settings.write_text(SETTINGS)
    steps = []
    build(study, lambda step: steps.append((step, time.process_time())))
    for (step, start), (_, end) in pairwise(steps):
        if end - start > 1:
            print(f"{step}: {end - start:.1f} s of CPU")
    print(f"Peak memory: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e3:,.0f} MB")
    print(f"Warehouse: {study.warehouse.stat().st_size / 1e6:,.0f} MB")
    with open_warehouse(study) as warehouse:
        for query in ("from region_instruments", "from gravity_weights where region = '7'"):
            start = time.process_time()
            print(f"{query}: {warehouse.sql(query).pl().height:,} rows in {time.process_time() - start:.2f} s of CPU")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        {"coverage": coverage, "regions": regions}[sys.argv[1]](*map(int, sys.argv[2:]), Path(scratch))
