"""Three measurements of `venting_out`.

`coverage SEEDS FIRMS`: how often its intervals hold the planted elasticity, on the simulator's own numbers.
`bias SEEDS FIRMS`: its mean estimate where labour ignores the slump, as simulated, and where labour follows it.
`regions COUNT`: the time and memory of a build with so many regions.
"""

import resource
import sys
import tempfile
import time
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from unittest import mock

import numpy as np
import polars as pl

from tradewake.analysis.estimators import EstimationError, fixed_effects, revenue_productivity, two_stage
from tradewake.core.paths import Study
from tradewake.simulator.draws import YEARS
from tradewake.simulator.economy import Economy, draw_economy
from tradewake.simulator.home_files import write_accounts
from tradewake.simulator.size import Size
from tradewake.simulator.slump import DISTANCE, POPULATION, SETTINGS, TOWNS, VENTING, draw_slump
from tradewake.simulator.world import HARD
from tradewake.warehouse.build import build
from tradewake.warehouse.connection import open_warehouse

IS_BOOM = pl.col("year") <= 2008
CONTROLS = ("tfp", "wage")
WORLD = replace(HARD, exchange_rates=False)  # so that the accounts have exports


def _changes(economy: Economy, seed: int, folder: Path) -> pl.DataFrame:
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


def _fit(data: pl.DataFrame, controls: tuple[str, ...] = CONTROLS):
    return two_stage(data, "exports", "sales", "z", controls=controls, absorb="industry", clusters="province")


def _calm(size: Size, seed: int) -> Economy:
    """The same economy, but demand does not fall."""
    with mock.patch("tradewake.simulator.economy.draw_slump") as draw:
        draw.side_effect = lambda *given: replace(slump := draw_slump(*given), demand=np.ones_like(slump.demand))
        return draw_economy(size, seed, world=WORLD)


def bias(seeds: int, firms: int, folder: Path) -> None:
    """The network plays no part here, so it is thin. Where labour follows demand, nothing else changes.

    Most of an estimate's error is luck that the calm economy shares. There the instrument is independent of the error,
    so their reduced form has a mean of zero, and taking it off leaves the bias as it is (a control variate).
    """
    draws, size = [], Size(firms, declarations=2 * firms)
    for seed in range(seeds):
        economy = draw_economy(size, seed, world=WORLD)
        staff = np.maximum((economy.employment * economy.slump.demand**0.5).round(), 1).astype(np.int64)
        following = replace(economy, plans=replace(economy.plans, employment=staff))
        simulated, other, calm = (_changes(one, seed, folder) for one in (economy, following, _calm(size, seed)))
        calm = calm.with_columns(exports=pl.col("exports") - VENTING * pl.col("sales"))
        for world, data, controls in (
            ("as simulated", simulated, CONTROLS),
            ("labour follows demand", other, CONTROLS),
            ("the same, without controls", other, ()),
        ):
            found = _fit(data, controls)
            luck = fixed_effects(calm, "exports", "z", "industry", controls=controls).params["z"]
            estimate = found.params["sales"] - luck / found.first_stage["sales"].params["z"]
            draws.append({"world": world, "estimate": estimate})
    print(f"{seeds} simulated economies of {firms:,} firms; planted {VENTING}")
    by_world = pl.DataFrame(draws).group_by("world", maintain_order=True)
    print(by_world.agg(pl.mean("estimate"), simulation_error=pl.std("estimate") / seeds**0.5))


def coverage(seeds: int, firms: int, folder: Path) -> None:
    draws = []
    for seed in range(seeds):
        found = _fit(_changes(draw_economy(firms, seed, world=WORLD), seed, folder))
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
        {"coverage": coverage, "bias": bias, "regions": regions}[sys.argv[1]](*map(int, sys.argv[2:]), Path(scratch))
