"""The files on the slump: municipalities, shipments between them, firms' further variables and sectors' imports."""

from pathlib import Path

import numpy as np
import polars as pl

from tradewake.simulator.draws import YEARS, Floats, Integers, stream
from tradewake.simulator.economy import Economy
from tradewake.simulator.slump import DEPTH, DISTANCE, GRAVITY_YEAR, POPULATION, PROVINCES, TOWNS
from tradewake.simulator.technology import INDUSTRIES, WAGE

MARKETS = 12  # towns that a manufacturer ships to


def _codes(town: Integers) -> pl.Series:
    """The area, the province and the town, like 01203."""
    province, place = np.divmod(town, TOWNS)
    return (
        pl.Series((province // PROVINCES + 1) * 1000 + province % PROVINCES * 100 + place).cast(pl.String).str.zfill(5)
    )


def _manufacturers(economy: Economy) -> Integers:
    return np.flatnonzero(np.array([code < "34" for code in INDUSTRIES])[economy.industry])


def write_regions(folder: Path, economy: Economy, seed: int) -> None:
    rng, slump = stream(seed, "regions"), economy.slump
    people, codes = slump.population, _codes(np.arange(slump.population.size))

    def around(level: float, spread: float, exposed: float = 0) -> Floats:
        return level * rng.lognormal(exposed * slump.exposure, spread, people.size)

    places = {"region": codes, "province": codes.str.head(3), "lat": slump.latitude, "lon": slump.longitude}
    pl.DataFrame(places | {"buildable_ratio": around(0.5, 0.2, -0.4).round(3)}).write_csv(folder / "places.csv")
    building, visited, makes_cars = around(0.12, 0.15, 0.25), around(1, 0.3, 0.4), rng.random(people.size) < 0.1
    years, calendar = [], economy.size.calendar
    for t, year in enumerate([calendar[0] - 1, *calendar], -1):
        depth, jobs = DEPTH[YEARS.index(calendar[max(t, 0)])], 0.4 * people
        figures = {"population": people, "tourists": people * visited * (1 - 0.1 * depth)}
        figures |= {"vehicles": people * slump.vehicles[:, max(t, 0)], "bank_offices": 1 + people * around(1e-3, 0.1)}
        for name, each in {"jobs": 1, "wages": WAGE, "turnover": 4 * WAGE}.items():
            built = jobs * building * around(1 - 0.5 * depth, 0.05)
            figures |= {name: each * jobs, f"construction_{name}": each * built}
        figures |= {"manufacturing_jobs": jobs * around(0.15, 0.05), "auto_jobs": jobs * makes_cars * 0.03}
        rates = {"land_price": around(200, 0.1), "temp_share": around(0.2, 0.1), "financial_cost": around(0.05, 0.1)}
        columns = {name: x.round().astype(np.int64) for name, x in figures.items()}
        years.append(
            pl.DataFrame({"region": codes, "year": year} | columns | {n: x.round(4) for n, x in rates.items()})
        )
    pl.concat(years).write_csv(folder / "municipalities.csv")


def write_shipments(folder: Path, economy: Economy, seed: int) -> None:
    """A sample of each manufacturer's markets, drawn by lot so that absent flows bias nothing."""
    rng, slump = stream(seed, "shipments"), economy.slump
    makers = _manufacturers(economy)
    firm = np.repeat(makers[economy.is_active[makers, economy.size.calendar.index(GRAVITY_YEAR)]], MARKETS)
    origin, destination = slump.town[firm], rng.integers(slump.population.size, size=firm.size)
    value = slump.population[destination] ** POPULATION * slump.distance[origin, destination] ** DISTANCE
    columns = {"year": GRAVITY_YEAR, "firm_id": economy.size.ids(firm), "origin": _codes(origin)}
    columns |= {"destination": _codes(destination), "value": (value * rng.lognormal(4, 0.5, firm.size)).round(2)}
    pl.DataFrame(columns).write_csv(folder / "shipments.csv")


def write_firm_variables(folder: Path, economy: Economy, seed: int) -> None:
    """What never changes in one file, and the rest in another, for one year of each period."""
    rng, firm = stream(seed, "firm variables"), _manufacturers(economy)
    plants = 1 + rng.poisson(0.6, firm.size)
    fixed = {"region": _codes(economy.slump.town[firm]), "multinational": np.where(rng.random(firm.size) < 0.15, 1, 0)}
    fixed |= {"plants": plants, "manufacturing_plants": 1 + rng.binomial(plants - 1, 0.5)}
    pl.DataFrame({"firm_id": economy.size.ids(firm)} | fixed).write_csv(folder / "register.csv")
    years = []
    for year in (2006, 2011):
        t, temporary = economy.size.calendar.index(year), rng.beta(2, 8, firm.size)
        columns = {
            "assets": economy.employment[firm, t] * rng.lognormal(10, 0.4, firm.size) * economy.money.unit,
            "temp_share": temporary,
            "permanent_workers": economy.employment[firm, t] * (1 - temporary),
            "financial_cost": rng.lognormal(-3, 0.3, firm.size),
            "short_credit": rng.beta(4, 4, firm.size),
        }
        keys = {"firm_id": economy.size.ids(firm), "year": year}
        years.append(
            pl.DataFrame(keys | {name: x.round(4) for name, x in columns.items()}).filter(economy.is_active[firm, t])
        )
    pl.concat(years).write_csv(folder / "survey.csv")


def write_listed_firms(folder: Path, economy: Economy, seed: int) -> None:
    """The largest twentieth of the first year's firms."""
    rng, first = stream(seed, "listed firms"), economy.sales[:, 0] * economy.is_active[:, 0]
    is_listed = first >= np.sort(first)[-economy.size.firms // 20]
    firm, t = np.nonzero(economy.has_filed & is_listed[:, None])
    book = 0.5 * economy.plans.capital[firm, t] * economy.money.capital_price[t] * economy.money.unit
    columns = {"book_equity": book, "debt": book * rng.lognormal(-0.3, 0.3, t.size)}
    columns |= {"market_equity": book * rng.lognormal(0.2, 0.3, t.size)}
    keys = {"firm_id": economy.size.ids(firm), "year": economy.size.calendar[0] + t}
    pl.DataFrame(keys | {name: x.round() for name, x in columns.items()}).write_csv(folder / "listed.csv")


def write_sector_imports(folder: Path, economy: Economy, seed: int) -> None:
    """About a third of what each manufacturing industry sells."""
    rng, firm = stream(seed, "sector imports"), _manufacturers(economy)
    usual = rng.uniform(0.2, 0.5, len(INDUSTRIES))
    years = []
    for t, year in enumerate(economy.size.calendar):
        sales = np.bincount(
            economy.industry[firm], economy.sales[firm, t] * economy.is_active[firm, t], len(INDUSTRIES)
        )
        imports = (sales * economy.money.unit * usual * rng.lognormal(0, 0.05, sales.size)).round(2)
        years.append(pl.DataFrame({"sector": INDUSTRIES, "year": year, "imports": imports}))
    pl.concat(years).filter(pl.col("imports") > 0).write_csv(folder / "imports.csv")


WRITERS = (
    ("regions", write_regions),
    ("shipments", write_shipments),
    ("firm_variables", write_firm_variables),
    ("firm_variables", write_listed_firms),
    ("sector_imports", write_sector_imports),
)
