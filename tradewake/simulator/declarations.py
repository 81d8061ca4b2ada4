"""Firms' VAT declarations, a file a year, as the tax office would hand them over."""

from pathlib import Path

import numpy as np
import polars as pl

from tradewake.simulator.draws import stream
from tradewake.simulator.economy import Economy
from tradewake.simulator.errors import declared_links
from tradewake.simulator.world import ALL_MONTHS

SIDE = pl.Enum(["sale", "purchase"])
BATCH = 1_000_000  # rows whose ids are held as text at a time


def write_declarations(folder: Path, economy: Economy, seed: int) -> None:
    rng, years = stream(seed, "declarations"), declared_links(economy, seed)
    known = economy.size.ids(np.arange(economy.industry.size + 2 * economy.size.shops))
    ids = pl.concat([known, "9" + known], rechunk=True)
    is_dated = economy.world.partial_first_year or economy.world.partial_last_year
    for t, year in enumerate(economy.size.calendar):
        months = economy.world.months(t, economy.size.years)
        links = _within(rng, next(years), months).with_columns(pl.col("value") * economy.money.unit)
        rows = _reports(rng, links)
        del links
        rows = _with_dirt(rng, rows, known.len())
        rows = rows.rechunk()  # in steps, so that a nation's year is never held three times
        order = rng.permutation(rows.height)
        with (folder / f"vat_{year}.csv").open("wb") as file:
            for start in range(0, order.size, BATCH):
                batch = rows[order[start : start + BATCH]]
                batch = batch.with_columns(**{name: ids.gather(batch[name]) for name in ("reporter_id", "partner_id")})
                if economy.world.partial_filing:
                    batch = _by_seller_and_buyer(batch)
                batch.select(_when(year, months, is_dated), pl.all()).write_csv(file, include_header=start == 0)
        del rows, order  # before the next year is drawn


def _within(rng: np.random.Generator, links: pl.DataFrame, months: range) -> pl.DataFrame:
    """A part of a year has that part of the value, and misses the pairs that did not trade in it."""
    if months == ALL_MONTHS:
        return links
    share = len(months) / len(ALL_MONTHS)
    seen = 1 - (1 - share) ** 3
    return links.filter(rng.random(links.height) < seen).with_columns((pl.col("value") * share / seen).ceil())


def _when(year: int, months: range, is_dated: bool) -> pl.Expr:
    """Only dates can show that a year is partial."""
    if not is_dated:
        return pl.lit(year).alias("year")
    return pl.date(year, months.start + pl.int_range(pl.len()) % len(months), 28).alias("date")


def _by_seller_and_buyer(rows: pl.DataFrame) -> pl.DataFrame:
    """The source's other layout."""
    is_sale = pl.col("side") == "sale"
    return rows.select(
        pl.when(is_sale).then("reporter_id").otherwise("partner_id").alias("seller_id"),
        pl.when(is_sale).then("partner_id").otherwise("reporter_id").alias("buyer_id"),
        pl.when(is_sale).then(pl.lit("seller")).otherwise(pl.lit("buyer")).alias("reported_by"),
        "value",
        "credit_notes",
    )


def _reports(rng: np.random.Generator, links: pl.DataFrame) -> pl.DataFrame:
    def of(links: pl.DataFrame, side: str) -> pl.DataFrame:
        own, other = ("seller", "buyer") if side == "sale" else ("buyer", "seller")
        value = links["value"].to_numpy()
        credit = np.where(rng.random(value.size) < 0.2, np.round(value * rng.uniform(0, 0.2, value.size)), 0)
        return links.select(
            reporter_id=own, partner_id=other, side=pl.lit(side, SIDE), value=value + credit, credit_notes=credit
        )

    both = links.filter(who="both")
    misreported = both.with_columns((both["value"] * pl.Series(rng.lognormal(0, 0.05, both.height))).ceil())
    sales = of(links.filter(pl.col("who") != "buyer"), "sale")
    return pl.concat([sales, of(links.filter(who="buyer"), "purchase"), of(misreported, "purchase")])


def _with_dirt(rng: np.random.Generator, rows: pl.DataFrame, strangers: int) -> pl.DataFrame:
    """The ids from `strangers` on are nobody's."""
    twice = pl.Series(rng.random(rows.height) < 0.015)  # declared in two identical halves
    halves = rows.filter(twice).with_columns(pl.col("value", "credit_notes") / 2)
    odd = rows[rng.choice(rows.height, 1 + rows.height // 1000, replace=False)]
    dirt = [
        odd.with_columns(partner_id="reporter_id"),
        odd.with_columns(partner_id=None),
        odd.with_columns(pl.col("partner_id") + strangers, credit_notes="value"),  # a sale that was all returned
    ]
    return pl.concat([rows.filter(~twice), halves, halves, *dirt], how="vertical_relaxed")
