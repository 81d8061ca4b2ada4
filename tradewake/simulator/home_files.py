"""The home economy's files, as its customs and statisticians would hand them over."""

from pathlib import Path

import numpy as np
import polars as pl

from tradewake.core.countries import code_list
from tradewake.ingest.sources.customs import DIN, DUS
from tradewake.simulator.draws import HOME, YEARS, stream
from tradewake.simulator.economy import Economy
from tradewake.simulator.errors import shops
from tradewake.simulator.money import PRICE_YEAR, draw_rates
from tradewake.simulator.slump import draw_areas
from tradewake.simulator.technology import INDUSTRIES
from tradewake.simulator.world_files import product_codes

WIOD_CODES = ("C10-C12", "C10-C12", "C16", "C20", "C24", "C25", "C28", "F", "G46", "G47", "H49", "M71")
SECTORS = dict(zip(INDUSTRIES, WIOD_CODES, strict=True))


def write_customs(folder: Path, economy: Economy, seed: int) -> None:
    """Chile's layout: no header, decimal commas, its own country numbers, and dates and codes without their zero."""
    rng = stream(seed, "customs")
    numbers = {row["country"]: row["code"] for row in code_list("chile_countries")}
    for layout in (DUS, DIN):
        for t, (year, trade) in enumerate(zip(economy.size.calendar, economy.trade[layout.flow], strict=True)):
            country, product = np.divmod(trade.market, len(economy.size.products))
            items, dollars = trade.value.size, np.round(trade.value * economy.money.unit / economy.money.rate[t], 2)
            month = rng.permutation(items) % 12 + 1  # so that a small study, too, has every month
            fields = {
                "year": pl.Series(rng.integers(1, 29, items) * 1_000_000 + month * 10_000 + year),
                "firm_id": economy.size.ids(trade.firm),
                "country": pl.Series([numbers[code] for code in economy.size.countries]).gather(country),
                "product": pl.Series(product_codes(economy.size, year)).cast(pl.Int64).gather(product) * 100
                + rng.integers(0, 3, items) * 10,
                "quantity": pl.Series(np.round(trade.value / rng.lognormal(1, 0.5, items), 2)),
                "unit": pl.Series(np.full(items, 6)),
                "value": pl.Series(dollars),
            }
            cells = {i: fields[ours] for ours, (_, i) in layout.fields.items()}
            blank = pl.repeat(None, items, dtype=pl.Int8, eager=True)
            table = pl.DataFrame({str(i): cells.get(i, blank) for i in range(layout.width)})
            table = table.filter(np.isin(month, economy.world.months(t, economy.size.years)))
            if layout is DIN and t == economy.size.years - 1:  # a painting, which world trade lacks
                stray = {"product": pl.lit(97011000, pl.Int64), "value": pl.lit(1.0)}
                table = pl.concat(
                    [table, table.head(1).with_columns(**{str(layout.fields[name][1]): x for name, x in stray.items()})]
                )
            table.write_csv(
                folder / f"{layout.name[-3:]}_{year}.txt", include_header=False, separator=";", decimal_comma=True
            )


def write_accounts(folder: Path, economy: Economy, seed: int) -> None:
    """Where home has its own money they lack exports, so that those must be converted from customs."""
    rng, plans, money = stream(seed, "accounts"), economy.plans, economy.money
    firms = economy.industry.size
    region, flows = draw_areas(rng, firms), ["import"] if economy.world.exchange_rates else list(economy.trade)
    years = []
    for t, year in enumerate(economy.size.calendar):
        sales, materials = economy.sales[:, t], economy.materials[:, t]
        amounts = {
            "sales": sales,
            "wage_bill": plans.employment[:, t] * plans.wage[:, t] * money.output_price[economy.industry, t],
            "materials": materials,
            "capital": plans.capital[:, t] * money.capital_price[t],
            "value_added": sales - materials,
        } | {f"{flow}s": economy.trade[flow][t].totals(firms) for flow in flows}
        accounts = {
            "firm_id": economy.size.ids(np.arange(firms)),
            "year": year,
            "country": HOME,
            "industry": pl.Series(INDUSTRIES).gather(economy.industry),
            "region": pl.Series(region).cast(pl.String).str.zfill(2),
            "employment": plans.employment[:, t],
        } | {name: np.round(amount * money.unit, 2) for name, amount in amounts.items()}
        small = {
            "firm_id": economy.size.ids(shops(economy)),
            "year": year,
            "country": HOME,
            "sales": 5e4 * money.unit,
            "materials": 3e4 * money.unit,
        }
        years.append(pl.DataFrame(accounts).filter(economy.has_filed[:, t]))
        years.append(pl.DataFrame(small | {"employment": rng.integers(0, 6, shops(economy).size)}))
    pl.concat(years, how="diagonal_relaxed").write_csv(folder / "accounts.csv")


def write_deflators(folder: Path, economy: Economy, seed: int) -> None:
    """Each industry's prices, and for all industries together those of capital and of output."""
    prices, calendar = economy.money.output_price, economy.size.calendar
    overall = [("capital", None, economy.money.capital_price), ("output", None, prices.mean(axis=0))]
    own = [(name, code, prices[i]) for name in ("output", "materials") for i, code in enumerate(INDUSTRIES)]
    rows = [
        (HOME, industry, variable, year, round(100 * price / path[calendar.index(PRICE_YEAR)], 4))
        for variable, industry, path in (*overall, *own)
        for year, price in zip(calendar, path, strict=True)
    ]
    pl.DataFrame(rows, ["country", "industry", "variable", "year", "index"], orient="row").write_csv(
        folder / "home.csv"
    )


def write_exchange_rates(folder: Path, economy: Economy, seed: int) -> None:
    pl.concat(
        pl.DataFrame({"currency": currency, "year": YEARS, "per_usd": rates})
        for currency, rates in draw_rates(economy.world, seed).items()
    ).write_csv(folder / "rates.csv")


def write_official_table(folder: Path, economy: Economy, seed: int) -> None:
    """Home's input-output table for the year, in thousands of dollars: the true flows, as they would be guessed."""
    rng = stream(seed, "official table")
    sectors, sector = np.unique([SECTORS[code] for code in INDUSTRIES], return_inverse=True)
    sector, count = sector[economy.industry], sectors.size
    supplier, use = np.divmod(np.arange(count * (count + 1)), count + 1)
    years = []
    for t, (year, links) in enumerate(zip(economy.size.calendar, economy.links, strict=True)):
        sums = np.bincount(sector[links.seller] * count + sector[links.buyer], links.value, count**2)
        flows = sums.reshape(count, count) * rng.lognormal(0, 0.15, (count, count))
        final = np.maximum(np.bincount(sector, (economy.sales * economy.is_active)[:, t], count) - flows.sum(axis=1), 0)
        thousands = economy.money.unit / economy.money.rate[t] / 1000
        cells = {"from_country": HOME, "from_industry": sectors[supplier], "to_country": HOME}
        cells |= {
            "to_industry": np.r_[sectors, ["FINAL"]][use],
            "value": (np.c_[flows, final].ravel() * thousands).round(3),
        }
        years.append(pl.DataFrame({"year": year} | cells))
    pl.concat(years).write_csv(folder / "official_table.csv")


def write_national_accounts(folder: Path, economy: Economy, seed: int) -> None:
    """Sectors' totals, in millions and in thousands of people. The firms are four fifths of each."""
    firm, t = np.nonzero(economy.is_active)
    staff, sales = economy.employment[firm, t], economy.sales[firm, t]
    wages = staff * economy.plans.wage[firm, t] * economy.money.output_price[economy.industry[firm], t]
    amounts = {"GO": sales, "VA": sales - economy.materials[firm, t], "COMP": wages}
    keys = {
        "country": HOME,
        "code": pl.Series(WIOD_CODES).gather(economy.industry[firm]),
        "year": economy.size.calendar[0] + t,
    }
    rows = pl.DataFrame(
        keys | {name: x * economy.money.unit / 1e6 for name, x in amounts.items()} | {"EMPE": staff / 1e3}
    )
    totals = rows.group_by(list(keys), maintain_order=True).agg((pl.all().sum() / 0.8).round(4))
    totals.write_csv(folder / "national_accounts.csv")


def write_sectors(folder: Path, economy: Economy, seed: int) -> None:
    pl.DataFrame({"industry": list(SECTORS), "sector": list(SECTORS.values())}).write_csv(folder / "sectors.csv")
