"""How large a simulated study is."""

from dataclasses import dataclass, replace
from functools import cached_property

import polars as pl

from tradewake.core.countries import code_list
from tradewake.core.errors import TradewakeError
from tradewake.simulator.draws import HOME, YEARS, Integers
from tradewake.simulator.world import COMPLETE, HARD, World

COUNTRIES = ("USA", "CHN", "BRA", "ARG", "DEU", "JPN", "KOR", "MEX", "FRA", "ESP", "PER", "ITA", "CAN", "IND", "NAM")
PEERS = ("ARG", "BRA", "PER")  # whose exports home's are compared with
PRODUCTS = tuple(
    f"{chapter:02d}{heading:02d}10" for chapter in (3, 8, 22, 28, 39, 47, 72, 74, 84, 85) for heading in (1, 2, 3, 4)
)
MARKETS = len(COUNTRIES) * len(PRODUCTS)  # of one flow
REST_OF_WORLD = "GBR"  # stands for all of a market's partners but home
MOST_PRODUCTS = 5000  # about as many as the HS has
ROWS_PER_LINK = 1.15 * 1.018  # both sides report 15% of links, and then come halves and stray rows


@dataclass(frozen=True)
class Size:
    firms: int  # in the first year, and about so many in each
    years: int = len(YEARS)  # the last ones, so that there is always a boom, a bust and a crisis
    markets: int = 2 * MARKETS  # flows by countries by products, rounded to whole countries and products
    declarations: int | None = None  # about so many a year; by default as the number of firms implies
    further_markets: float = 1.5  # of a trader of middle size, in each flow, beyond its first
    text_ids: bool = False  # like 76100001-K, which no reader can take for a number

    def __post_init__(self) -> None:
        for name, least, most in (("firms", 50, 10**7), ("years", 8, len(YEARS)), ("markets", 300, 1_500_000)):
            if not least <= getattr(self, name) <= most:
                raise TradewakeError(
                    f"A simulated study has {least:,} to {most:,} {name}, not {getattr(self, name):,}."
                )
        if not self.firms <= self.links <= self.firms**2 / 4:
            raise TradewakeError(
                f"{self.declarations} declarations a year do not suit {self.firms:,} firms: "
                "each must have a link on average, and at most a quarter of all pairs can be linked."
            )

    def scaled(self, share: float) -> "Size":
        """As many years, and this share of the firms, markets and declarations."""
        declarations = None if self.declarations is None else round(self.declarations * share)
        firms, markets = round(self.firms * share), round(self.markets * share)
        return replace(self, firms=firms, markets=markets, declarations=declarations)

    @property
    def calendar(self) -> range:
        return YEARS[-self.years :]

    @property
    def usual_world(self) -> World:
        return HARD if self.declarations is None else COMPLETE

    @property
    def shops(self) -> int:
        """Buyers that are no firms. There are as many households, and each has one declaration a year."""
        return self.firms // 10

    @property
    def links(self) -> int:
        """In the first year."""
        if self.declarations is None:
            return usual_links(self.firms)
        return round(self.declarations / ROWS_PER_LINK - 2 * self.shops)

    @cached_property
    def products(self) -> tuple[str, ...]:
        more = (f"{c:02d}{h:02d}{sub}0" for h in range(5, 20) for sub in range(1, 5) for c in range(1, 97))
        return (*PRODUCTS, *more)[: min(round(self.markets / 2 / len(COUNTRIES)), MOST_PRODUCTS)]

    @cached_property
    def countries(self) -> tuple[str, ...]:
        numbered = {row["country"] for row in code_list("countries") if row["un_code"]}
        known = numbered.intersection(row["country"] for row in code_list("chile_countries"))
        more = sorted(known - {*COUNTRIES, HOME, REST_OF_WORLD})
        return (*COUNTRIES, *more)[: max(round(self.markets / 2 / len(self.products)), len(COUNTRIES))]

    @property
    def markets_per_flow(self) -> int:
        return len(self.countries) * len(self.products)

    def ids(self, firms: Integers) -> pl.Series:
        if not self.text_ids:
            return pl.Series(firms + 100_001).cast(pl.String)
        return pl.Series(firms + 76_100_001).cast(pl.String) + "-" + pl.Series(list("0123456789K")).gather(firms % 11)


def usual_links(firms: int) -> int:
    """Partners a firm grow with the number of firms, as in Bacilieri et al."""
    return round(firms * float(39 * (firms / 86_000) ** 0.32))


NATIONAL = Size(300_000, years=9, markets=450_000, declarations=20_000_000, further_markets=5, text_ids=True)
