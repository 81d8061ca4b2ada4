"""A production survey of manufacturers around a crisis, as in Benguria, Matsumoto and Saffie (2021), section 4.2.

It covers a firm's own manufactures, which are a part of its sales and follow a process of their own.
"""

from pathlib import Path

import numpy as np
import polars as pl

from tradewake.simulator.draws import CRISIS, Floats, Integers, stream
from tradewake.simulator.economy import Economy
from tradewake.simulator.technology import INDUSTRIES

SURVEYED = range(2006, 2012)
# The first two are ours, in log points: the paper's are in standard deviations. The others are its Table 6 and A.3.
ADVANTAGE, FINANCE, FEWER_NEW, NEW = 0.07, 0.3, -0.083, 0.154
PLANTED = [
    ("revenue", "crisis_x_exporter", ADVANTAGE),
    ("revenue_with_status", "crisis_x_exporter", ADVANTAGE),
    ("triple_difference", "crisis_x_export_x_dependence", FINANCE),
    ("none_to_home_in_crisis", "crisis", FEWER_NEW),
]
MAKERS = [i for i, code in enumerate(INDUSTRIES) if code < "4"]
LINES, GROUPS = 24, 6  # an industry's products, and the groups of them that share a financial dependence
NONE, HOME, EXPORT = range(3)


def _dependence(seed: int) -> Floats:
    """Industries by groups."""
    return stream(seed, "financial dependence").normal(0.3, 0.35, (len(INDUSTRIES), GROUPS)).round(2)


def write_dependence(folder: Path, economy: Economy, seed: int) -> None:
    codes = [f"{INDUSTRIES[i]}{group}" for i in MAKERS for group in range(GROUPS)]
    table = pl.DataFrame({"product": codes, "dependence": _dependence(seed)[MAKERS].ravel()})
    table.write_csv(folder / "dependence.csv")


def _one_of(rng: np.random.Generator, allowed: np.ndarray) -> np.ndarray:
    """In each row, one of the allowed places, if it has any."""
    draws = rng.random(allowed.shape) * allowed
    return allowed & (draws == draws.max(axis=1, keepdims=True))


def _next_portfolios(rng: np.random.Generator, was: Integers, may_export: np.ndarray, in_crisis: bool) -> Integers:
    """Firms by lines. A firm never drops its last product."""
    firms, luck = len(was), rng.random(was.shape)
    status = was.copy()
    status[(was == HOME) & may_export & (luck > 0.85)] = EXPORT
    status[(was == EXPORT) & (luck > 0.9)] = HOME
    status[(luck < 0.12) & ~_one_of(rng, was != NONE)] = NONE
    new = _one_of(rng, was == NONE)
    status[new & (rng.random((firms, 1)) < NEW + FEWER_NEW * in_crisis)] = HOME
    status[_one_of(rng, (was == NONE) & ~new) & may_export & (rng.random((firms, 1)) < 0.1)] = EXPORT
    return status


def write_products(folder: Path, economy: Economy, seed: int) -> None:
    rng = stream(seed, "products")
    firms = np.flatnonzero(np.isin(economy.industry, MAKERS))
    industry, shape = economy.industry[firms], (firms.size, LINES)
    may_export = np.isin(firms, np.concatenate([x.firm for x in economy.trade["export"]]))[:, None]
    dependence = _dependence(seed)[industry][:, np.arange(LINES) % GROUPS]
    codes = np.array([[f"{code}{line % GROUPS}{line // GROUPS}" for line in range(LINES)] for code in INDUSTRIES])
    appeal = rng.lognormal(0, 0.5, (2, *shape)) * np.array([1, 0.5])[:, None, None]  # at home and abroad
    size = 0.5 * economy.sales[firms].min(axis=1) * economy.money.unit
    sold = _one_of(rng, np.ones(shape, bool)) | (rng.random(shape) < 0.05)
    status = np.where(sold, np.where(may_export & (rng.random(shape) < 0.6), EXPORT, HOME), NONE)
    years = []
    for year in SURVEYED:
        in_crisis = year == CRISIS or (economy.world.lasting_crisis and year > CRISIS)
        status = _next_portfolios(rng, status, may_export, in_crisis)
        is_exporter = (status == EXPORT).any(axis=1)
        shares = appeal * rng.lognormal(0, 0.2, appeal.shape) * np.array([status != NONE, status == EXPORT])
        shares /= shares.sum(axis=(0, 2), keepdims=True)
        level = rng.normal(0.02 * (year - CRISIS), 0.15, firms.size)
        if in_crisis:
            shares[1] *= np.exp(FINANCE * dependence)
            tilt = np.log(shares.sum(axis=(0, 2)))  # taken out on average, so that exporters gain just ADVANTAGE
            level += is_exporter * (ADVANTAGE - tilt.sum() / max(is_exporter.sum(), 1)) - 0.12
        home, abroad = np.round(shares * (size * np.exp(level))[:, None], 2)
        firm, line = np.nonzero((status != NONE) & economy.has_filed[firms, economy.size.calendar.index(year), None])
        columns = {"firm_id": economy.size.ids(firms[firm]), "year": year, "product": codes[industry[firm], line]}
        years.append(pl.DataFrame(columns | {"home_sales": home[firm, line], "export_sales": abroad[firm, line]}))
    rows = pl.concat(years).with_columns(pl.col("export_sales").replace(0, None))
    twice = pl.Series(rng.random(rows.height) < 0.02)  # made in two plants
    halves = rows.filter(twice).with_columns(pl.col("home_sales", "export_sales") / 2)
    pl.concat([rows.filter(~twice), halves, halves]).write_csv(folder / "survey.csv")
