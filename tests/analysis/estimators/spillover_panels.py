"""Simulated panels for the tests of `productivity_spillovers`."""

from dataclasses import replace
from functools import cache

import numpy as np

from tradewake.analysis.estimators.spillovers import productivity_spillovers
from tradewake.simulator.productivity import (
    OWNERSHIP,
    Planted,
    as_frame,
    draw_ownership,
    draw_production,
    draw_proxies,
)

TWO = ["up_ex", "down_im"]
PAIR = Planted([0.432, -0.136])
CELL = ["industry", "country"]


def simulate(planted=PAIR, names=TWO, firms=6000, cells=(10, 5), years=8, fixed_group=False):
    """A frame with every optional column, and the true elasticities."""
    rng, calendar = np.random.default_rng(0), range(2000, 2000 + years)
    country, industry = (rng.integers(n, size=firms) for n in cells)
    proxies, ownership = draw_proxies(rng, (*cells, years, len(names))), draw_ownership(rng, firms, years)
    if "news" in names:
        proxies[..., -1] = rng.normal(0, 0.015, (*cells, years))
    demand = 9 + np.cumsum(rng.normal(0, 0.1, (*cells, years)), axis=2)
    group = ownership[:, [0] * years if fixed_group else slice(None), 2]
    prices = rng.normal(0, 0.03, demand.shape)
    truth = draw_production(
        rng,
        country,
        industry,
        calendar,
        proxies,
        ownership,
        planted,
        group=group,
        material_price=prices,
        industry_output=demand,
    )
    more = dict(zip(names, np.moveaxis(proxies[country, industry], 2, 0), strict=True))
    more |= dict(zip(OWNERSHIP, np.moveaxis(ownership, 2, 0), strict=True))
    more |= {"q": demand[country, industry], "group": group}
    for i in range(2):
        more[f"iv{i}"] = 1e4 * (proxies[..., i] + rng.normal(0, 0.005, demand.shape))[country, industry]
    return as_frame(truth, country, industry, calendar, more), truth.elasticities


@cache
def ragged():
    """A small panel in no order, with gaps, late entry, early exit and missing values."""
    planted = replace(PAIR, markups=np.linspace(1.1, 1.2, 6))
    data = simulate(planted, firms=260, cells=(6, 3), years=6)[0].to_pandas().sample(frac=0.88, random_state=0)
    for step, name in ((41, "k"), (37, "up_ex"), (53, "sub_dom"), (29, "iv0")):
        data.loc[data.index[::step], name] = np.nan
    return data.assign(small=(data["firm_id"].astype(int) % 3 == 0) * 1.0).reset_index(drop=True)


def estimate(data, proxies=TWO, **options):
    return productivity_spillovers(data, proxies, **{"draws": 0, "underidentification": False} | options)


def wide(results, column="estimate"):
    return results.elasticities[column].unstack()[["capital", "labour", "materials"]].to_numpy()
