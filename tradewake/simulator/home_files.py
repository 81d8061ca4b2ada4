"""The home economy's files, as its customs and statisticians would hand them over."""

from pathlib import Path

import numpy as np
import polars as pl

from tradewake.core.countries import code_list
from tradewake.ingest.sources.customs import DIN, DUS
from tradewake.simulator.draws import HOME, stream
from tradewake.simulator.economy import INDUSTRIES, WAGE, Economy
from tradewake.simulator.errors import shops
from tradewake.simulator.slump import draw_areas
from tradewake.simulator.world_files import product_codes

WIOD_CODES = ("C10-C12", "C10-C12", "C16", "C20", "C24", "C25", "C28", "F", "G46", "G47", "H49", "M71")
SECTORS = dict(zip(INDUSTRIES, WIOD_CODES, strict=True))


def write_customs(folder: Path, economy: Economy, seed: int) -> None:
    """Chile's layout: no header, decimal commas, its own country numbers, and dates and codes without their zero."""
    rng = stream(seed, "customs")
    numbers = {row["country"]: row["code"] for row in code_list("chile_countries")}
    for layout in (DUS, DIN):
        for year, trade in zip(economy.size.calendar, economy.trade[layout.flow], strict=True):
            country, product = np.divmod(trade.market, len(economy.size.products))
            items = trade.value.size
            fields = {
                "year": pl.Series(rng.integers(1, 29, items) * 1_000_000 + rng.integers(1, 13, items) * 10_000 + year),
                "firm_id": economy.size.ids(trade.firm),
                "country": pl.Series([numbers[code] for code in economy.size.countries]).gather(country),
                "product": pl.Series(product_codes(economy.size, year)).cast(pl.Int64).gather(product) * 100
                + rng.integers(0, 3, items) * 10,
                "quantity": pl.Series(np.round(trade.value / rng.lognormal(1, 0.5, items), 2)),
                "unit": pl.Series(np.full(items, 6)),
                "value": pl.Series(trade.value),
            }
            cells = {i: fields[ours] for ours, (_, i) in layout.fields.items()}
            blank = pl.repeat(None, items, dtype=pl.Int8, eager=True)
            table = pl.DataFrame({str(i): cells.get(i, blank) for i in range(layout.width)})
            table.write_csv(
                folder / f"{layout.name[-3:]}_{year}.txt", include_header=False, separator=";", decimal_comma=True
            )


def write_accounts(folder: Path, economy: Economy, seed: int) -> None:
    rng = stream(seed, "accounts")
    firms = economy.industry.size
    region, wage = draw_areas(rng, firms), WAGE * rng.lognormal(0, 0.1, firms)
    planned = economy.sales / (economy.slump.demand * economy.slump.unseen)
    raises = stream(seed, "raises").lognormal(0, 0.03, economy.sales.shape)
    years = []
    for t, year in enumerate(economy.size.calendar):
        sales, materials = economy.sales[:, t], economy.materials[:, t]
        totals = {
            f"{flow}s": np.bincount(by[t].firm, by[t].value, firms).round(2) for flow, by in economy.trade.items()
        }
        accounts = {
            "firm_id": economy.size.ids(np.arange(firms)),
            "year": year,
            "country": HOME,
            "industry": pl.Series(INDUSTRIES).gather(economy.industry),
            "region": pl.Series(region).cast(pl.String).str.zfill(2),
            "sales": sales,
            "employment": economy.employment[:, t],
            "wage_bill": np.round(economy.employment[:, t] * wage * raises[:, t], 2),
            "materials": materials,
            "capital": np.round(planned[:, t] * rng.lognormal(-0.7, 0.3, firms), 2),
            "value_added": np.round(sales - materials, 2),
        }
        small = {
            "firm_id": economy.size.ids(shops(economy)),
            "year": year,
            "country": HOME,
            "sales": 5e4,
            "materials": 3e4,
        }
        years.append(pl.DataFrame(accounts | totals).filter(economy.has_filed[:, t]))
        years.append(pl.DataFrame(small | {"employment": rng.integers(0, 6, shops(economy).size)}))
    pl.concat(years, how="diagonal_relaxed").write_csv(folder / "accounts.csv")


def write_official_table(folder: Path, economy: Economy, seed: int) -> None:
    """Home's input-output table for the year, in thousands: the true flows, as statisticians would guess them."""
    rng = stream(seed, "official table")
    sectors, sector = np.unique([SECTORS[code] for code in INDUSTRIES], return_inverse=True)
    sector, count = sector[economy.industry], sectors.size
    supplier, use = np.divmod(np.arange(count * (count + 1)), count + 1)
    years = []
    for t, (year, links) in enumerate(zip(economy.size.calendar, economy.links, strict=True)):
        sums = np.bincount(sector[links.seller] * count + sector[links.buyer], links.value, count**2)
        flows = sums.reshape(count, count) * rng.lognormal(0, 0.15, (count, count))
        final = np.maximum(np.bincount(sector, economy.sales[:, t], count) - flows.sum(axis=1), 0)
        cells = {"from_country": HOME, "from_industry": sectors[supplier], "to_country": HOME}
        cells |= {"to_industry": np.r_[sectors, ["FINAL"]][use], "value": (np.c_[flows, final].ravel() / 1000).round(3)}
        years.append(pl.DataFrame({"year": year} | cells))
    pl.concat(years).write_csv(folder / "official_table.csv")


def write_sectors(folder: Path, economy: Economy, seed: int) -> None:
    pl.DataFrame({"industry": list(SECTORS), "sector": list(SECTORS.values())}).write_csv(folder / "sectors.csv")
