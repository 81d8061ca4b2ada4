"""The errors in declarations that the cleaning rules of Huneeus (2020), appendix F.4, are there to find."""

from collections.abc import Iterator

import numpy as np
import polars as pl

from tradewake.simulator.draws import Floats, Integers, stream
from tradewake.simulator.economy import Economy
from tradewake.simulator.network import Links
from tradewake.simulator.world import ALL_MONTHS

OUTLIER_VALUE = 10_000_000  # above the sales of any firm with under 200 employees, and so above its true links
STABLE_YEARS = 10  # of a pair that can get a spike, or all the years if they are fewer
RULES = ("inconsistent over time", "outlier", "above sales")
WHO = pl.Enum(["seller", "buyer", "both"])
ERROR = pl.Enum([*RULES, "not known to be a firm", "not a firm"])
BY_SELLER, BY_BUYER, BY_BOTH, BY_NEITHER = range(4)


def shops(economy: Economy) -> Integers:
    """Ids beyond the firms' that have accounts, but too few employees. Those after them have no accounts at all."""
    return economy.industry.size + np.arange(economy.size.shops)


def declared_links(economy: Economy, seed: int) -> Iterator[pl.DataFrame]:
    """Year by year: each link as declared, `who` declares it, and its `error` by the name of the rule that finds it."""
    rng = stream(seed, "errors")
    who = [_reporters(rng, economy, t, links) for t, links in enumerate(economy.links)]
    planted = _choose(_candidates(rng, economy, who), economy.size.firms // 50)
    others = _to_others(rng, economy)

    def declared(t: int, year: int) -> pl.DataFrame:
        links, wrong = economy.links[t], planted.filter(t=t)
        value = links.value.copy()
        value[wrong["row"].to_numpy()] = wrong["wrong"].to_numpy()
        rows = pl.DataFrame({"year": year, "seller": links.seller, "buyer": links.buyer, "value": value})
        rows = rows.with_columns(
            pl.col("seller", "buyer").cast(pl.Int32),
            who=WHO.categories.cast(WHO).extend_constant(None, 1).gather(who[t]),
            error=pl.when(~pl.Series(_has_accounts(economy, t, links))).then(pl.lit("not known to be a firm", ERROR)),
        )
        rows = rows.with_columns(rows["error"].scatter(wrong["row"], wrong["rule"]))
        return pl.concat([rows.drop_nulls("who"), others.filter(year=year).cast(rows.schema)])

    return (declared(t, year) for t, year in enumerate(economy.size.calendar))


def _reporters(rng: np.random.Generator, economy: Economy, t: int, links: Links) -> np.ndarray:
    """A filer lists all its partners, on both sides. Where all firms file, a link is on one list or both by lot."""
    if not economy.world.partial_filing:
        return rng.choice(3, links.value.size, p=[0.6, 0.25, 0.15]).astype(np.uint8)
    files = economy.declares[:, t].astype(np.uint8)
    return np.array([[BY_NEITHER, BY_BUYER], [BY_SELLER, BY_BOTH]], np.uint8)[files[links.seller], files[links.buyer]]


def _has_accounts(economy: Economy, t: int, links: Links) -> np.ndarray:
    filed = economy.has_filed[:, t].copy()
    return filed[links.seller] & filed[links.buyer]


def _candidates(rng: np.random.Generator, economy: Economy, who: list[np.ndarray]) -> pl.DataFrame:
    """Where each rule's `wrong` value can stand: the year `t`, the `row` in it, and a `lot` to choose by."""
    firms, steady = economy.industry.size, _steady_pairs(economy)
    reports = sum(
        np.bincount(x.buyer[by == BY_BUYER], minlength=firms) for x, by in zip(economy.links, who, strict=True)
    )
    found = []
    for t, links in enumerate(economy.links):
        lot, sales = rng.random(links.value.size), economy.sales[:, t].copy()
        # The base year is spared, so that the weights are the true ones.
        is_spared = t == economy.base or economy.world.months(t, economy.size.years) != ALL_MONTHS
        is_open = _has_accounts(economy, t, links) & (who[t] != BY_NEITHER) & (not is_spared)
        is_steady = pl.Series(links.pairs(firms)).is_in(steady.implode()).to_numpy()
        may_stand_out = (economy.employment[:, t] < 200) & (reports >= 20)
        suits = (
            is_steady & (links.value * 100 < sales[links.seller]),
            (who[t] == BY_BUYER) & may_stand_out[links.buyer] & (sales > 2 * OUTLIER_VALUE)[links.seller],
            True,
        )
        for i, rule in enumerate(RULES):
            row = _luckiest(np.flatnonzero(suits[i] & is_open), links.buyer, lot, firms)
            limit = sales[links.seller[row]]
            wrong = (links.value[row] * 100, np.floor(limit * 0.9), np.ceil(limit * 3))[i]
            columns = {"row": row, "buyer": links.buyer[row], "lot": lot[row], "wrong": wrong}
            found.append(pl.DataFrame(columns).with_columns(t=t, rule=pl.lit(rule, ERROR)))
    return pl.concat(found)


def _luckiest(rows: Integers, buyer: Integers, lot: Floats, firms: int) -> Integers:
    """Each buyer's row with the lowest lot."""
    lowest, buyer, lot = np.ones(firms), buyer[rows], lot[rows]
    np.minimum.at(lowest, buyer, lot)
    return rows[lot == lowest[buyer]]


def _steady_pairs(economy: Economy) -> pl.Series:
    """Those that trade in nearly every year, at values that change little."""
    may_miss = max(economy.size.years - STABLE_YEARS, 0)
    seen = pl.DataFrame(schema={"pair": pl.Int64, "value": pl.Float64})
    for t, links in enumerate(economy.links):
        rows = pl.DataFrame({"pair": links.pairs(economy.industry.size), "value": links.value})
        if t > may_miss:  # too late to begin, and those that have missed too many years can be forgotten
            rows = rows.filter(pl.col("pair").is_in(seen["pair"].implode()))
        seen = pl.concat([seen, rows])
        if t > may_miss:
            pairs, years = np.unique(seen["pair"].to_numpy(), return_counts=True)
            seen = seen.filter(pl.col("pair").is_in(pl.Series(pairs[years > t - may_miss]).implode()))
    return seen.group_by("pair").agg(pl.col("value").log().std()).filter(pl.col("value") < 0.3)["pair"]


def _choose(candidates: pl.DataFrame, count: int) -> pl.DataFrame:
    """So many for each rule in turn, and no buyer twice."""
    chosen = candidates.clear()
    for rule in RULES:
        free = candidates.filter(rule=rule).join(chosen, on="buyer", how="anti")
        chosen = pl.concat([chosen, free.sort("lot").unique("buyer", keep="first", maintain_order=True).head(count)])
    return chosen


def _to_others(rng: np.random.Generator, economy: Economy) -> pl.DataFrame:
    """Sales to shops and households, which are no firms."""
    others, years = np.r_[shops(economy), shops(economy) + shops(economy).size], economy.size.calendar
    buyer, year = np.tile(others, len(years)), np.repeat(years, others.size)
    sellers = [rng.choice(np.flatnonzero(declares), others.size) for declares in economy.declares.T]
    return pl.DataFrame(
        {
            "year": year,
            "seller": np.concatenate(sellers),
            "buyer": buyer,
            "value": np.ceil(rng.uniform(100, 3000, buyer.size)),
            "who": "seller",
            "error": np.where(np.isin(buyer, shops(economy)), "not a firm", "not known to be a firm"),
        }
    )
