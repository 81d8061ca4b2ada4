"""The ways in which a simulated study can be as awkward as real data."""

from collections.abc import Collection
from dataclasses import dataclass, fields, replace

from tradewake.core.errors import TradewakeError

FIRST_MONTHS, LAST_MONTHS, ALL_MONTHS = range(10, 13), range(1, 6), range(1, 13)


@dataclass(frozen=True)
class World:
    turnover: bool = True  # firms enter, and the unproductive exit more often
    partial_filing: bool = True  # only large firms declare their links, and more do each year
    exchange_rates: bool = True  # home has pesos, three European countries have their own money, and rates move
    late_base_year: bool = True  # it comes after a quarter of the years, whose sales follow the first year's exposure
    partial_first_year: bool = True  # customs and declarations begin in October
    partial_last_year: bool = False  # and end in May
    unpriced_markets: bool = True  # some markets report nothing or no quantity, and their shocks still move sales
    lasting_crisis: bool = True  # its effects on products and on exit stay to the end

    @property
    def features(self) -> list[str]:
        return [field.name for field in fields(self) if getattr(self, field.name)]

    def changed(self, added: Collection[str], removed: Collection[str]) -> "World":
        """`all` stands for every feature that is not named."""
        if both := set(added).intersection(removed):
            raise TradewakeError(f"Give {min(both).replace('_', '-')} to --with or to --without, and not to both.")
        wanted = dict.fromkeys(added, True) | dict.fromkeys(removed, False)
        rest = dict.fromkeys(FEATURES, wanted.pop("all")) if "all" in wanted else {}
        return replace(self, **(rest | wanted))

    def base(self, years: int) -> int:
        """The base year, counted from 0. It is never a partial one."""
        return years // 4 if self.late_base_year else int(self.partial_first_year)

    def months(self, t: int, years: int) -> range:
        """Those that the dated files have of the year `t`."""
        if self.partial_first_year and t == 0:
            return FIRST_MONTHS
        return LAST_MONTHS if self.partial_last_year and t == years - 1 else ALL_MONTHS


FEATURES = tuple(field.name for field in fields(World))
HARD = World()
KIND = World(**dict.fromkeys(FEATURES, False))
# For a size that fixes its declarations, and is there to measure a build: each year has them all, and has shocks.
COMPLETE = replace(HARD, partial_filing=False, partial_first_year=False, late_base_year=False)
