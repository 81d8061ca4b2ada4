"""A link's log value on its buyer's log sales, with fixed effects for pairs of industries at each level of digits.

A nation has a hundred million links. But the slope, its robust standard error and R² depend only on sums of powers of
the two variables within the finest cells. So the links are read once for all the regressions, and once more to count
their firms.
"""

from dataclasses import dataclass
from math import comb
from typing import Self

import numpy as np
import polars as pl

from tradewake.analysis.estimators.regression.from_sums import SlopeSums
from tradewake.analysis.estimators.regression.sample import SINGLETONS
from tradewake.analysis.estimators.results import Regression
from tradewake.analysis.results.disclosure import Contributors
from tradewake.core.sql import Connection, scalar

TERM = "log_buyer_sales"
ENDS = ("seller", "buyer")
POWERS = [(i, j) for j in range(3) for i in range(5 - j)]  # of x and y
ROUNDING = 1e-12  # what the fixed effects leave of a sum of squares that does not vary


@dataclass(frozen=True)
class LinkSums:
    cells: pl.DataFrame  # by year and pair of industries: the sums, and the two ends of one of its links
    links: dict[str, pl.DataFrame]  # by end: each firm's number of usable links
    missing: int  # links that are not usable

    @classmethod
    def read(cls, warehouse: Connection, *, has_industries: bool) -> Self:
        """With industries, a link needs both of them, so that every regression has the same links."""
        usable = "buyer_sales > 0" + (
            " and seller_industry is not null and buyer_industry is not null" if has_industries else ""
        )
        # Powers of numbers near zero lose fewer digits.
        x = scalar(warehouse, "select round(avg(ln(sales))) from firm_panel where sales > 0") or 0
        y = scalar(warehouse, "select round(avg(ln(value / links))) from link_dynamics") or 0
        sums = (f"sum({' * '.join(['x'] * i + ['y'] * j)}) as x{i}y{j}" for i, j in POWERS[1:])
        cells = warehouse.sql(f"""
            select year, seller_industry, buyer_industry, count(*) as x0y0, {", ".join(sums)},
                any_value(seller_id) as seller, any_value(buyer_id) as buyer
            from (select *, ln(buyer_sales) - ({x}) as x, ln(value) - ({y}) as y from labelled_links where {usable})
            group by all order by year, seller_industry, buyer_industry""").pl()
        firms = warehouse.sql(f"""
            select seller_id as seller, buyer_id as buyer, count(*) as links
            from labelled_links where {usable} group by grouping sets (seller_id, buyer_id)""").pl()
        links = {end: firms.select(end, "links").drop_nulls() for end in ENDS}
        return cls(cells, links, scalar(warehouse, "select count(*) from firm_links") - int(cells["x0y0"].sum()))

    def regress(self, digits: int) -> tuple[Regression, list[Contributors]]:
        """With HC1 standard errors, and the sellers and buyers behind it. With 0 digits there is only a constant."""
        codes = [pl.col(f"{end}_industry").str.replace_all(".", "", literal=True).str.head(digits) for end in ENDS]
        cells = self.cells.with_columns(cell=pl.struct("year", *codes).rank("dense") if digits else 0)
        is_alone = pl.col("x0y0").sum().over("cell") == 1
        alone, used = cells.filter(is_alone), cells.filter(~is_alone)
        sums = used.group_by("cell", maintain_order=True).agg(pl.sum(f"x{i}y{j}") for i, j in POWERS)
        raw = {(i, j): sums[f"x{i}y{j}"].to_numpy() for i, j in POWERS}
        within, count = _central(raw), int(raw[0, 0].sum())
        total = raw[0, 2].sum() - raw[0, 1].sum() ** 2 / max(count, 1)
        rounding = ROUNDING * raw[2, 0].sum(), ROUNDING * raw[0, 2].sum()
        slope_sums = SlopeSums(count, sums.height, within[2, 0], within[1, 1], within[0, 2], total, rounding)
        beta = slope_sums.slope(TERM)
        meat = max(within[2, 2] - 2 * beta * within[3, 1] + beta**2 * within[4, 0], 0)
        results = slope_sums.results(TERM, meat, {"missing values": self.missing, SINGLETONS: alone.height})
        return results, [self._firms(end, alone) for end in ENDS]

    def _firms(self, end: str, alone: pl.DataFrame) -> Contributors:
        """Those with a link that is not `alone` in its cell."""
        gone = self.links[end].join(alone.group_by(end).agg(links=pl.len().cast(pl.Int64)), [end, "links"], "semi")
        return Contributors(pl.DataFrame({"n_firms": [self.links[end].height - gone.height]}), who=f"{end}s")


def _central(raw: dict[tuple[int, int], np.ndarray]) -> dict[tuple[int, int], float]:
    """Sums of powers of the deviations from each cell's means, over all cells, by the binomial theorem."""
    x, y = -raw[1, 0] / raw[0, 0], -raw[0, 1] / raw[0, 0]

    def summed(i: int, j: int) -> float:
        lower = [(a, b) for a in range(i + 1) for b in range(j + 1)]
        return float(np.sum([comb(i, a) * comb(j, b) * x ** (i - a) * y ** (j - b) * raw[a, b] for a, b in lower]))

    return {power: summed(*power) for power in POWERS}
