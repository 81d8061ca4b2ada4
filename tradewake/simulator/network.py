"""Links between firms, shaped like complete VAT networks (Bacilieri et al., "Firm-level production networks")."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, ndtri

from tradewake.simulator.draws import Floats, Integers
from tradewake.simulator.size import usual_links

CUSTOMERS_TAIL = 1.5
SUPPLIERS_TAIL = 2.5
VALUE_TAIL = 1.15
RECIPROCITY = 0.05
SURVIVAL = 0.5
MIXING = -0.07  # large sellers lean toward small buyers; with this, log degrees correlate at about -0.12
ROUNDS = 5  # of matching: a pair that is already linked leaves both places open for the next
MOST_HOSTS = 1_000_000  # links that are sorted to find room for a large value


@dataclass(frozen=True)
class Links:
    seller: Integers
    buyer: Integers
    value: Floats

    def __getitem__(self, which: np.ndarray) -> "Links":
        return Links(self.seller[which], self.buyer[which], self.value[which])

    def pairs(self, firms: int) -> Integers:
        return self.seller * firms + self.buyer


def _fitness(rng: np.random.Generator, size: Floats, tail: float) -> Floats:
    """Pareto quantiles, handed out roughly by size. Quantiles, not draws, keep the tail steady across seeds."""
    rank = np.argsort(np.argsort(-(size + 0.6 * rng.standard_normal(size.size))))
    return ((rank + 0.5) / size.size) ** (-1 / tail)


def _pick(fitness: Floats, quantiles: Floats) -> Integers:
    """Firms in proportion to their fitness; higher quantiles give fitter ones."""
    order = np.argsort(fitness)
    cumulative = np.cumsum(fitness[order])
    return order.take(np.searchsorted(cumulative, quantiles * cumulative[-1]))


def _none() -> Links:
    return Links(np.empty(0, np.int64), np.empty(0, np.int64), np.empty(0))


def _sorted(keys: Integers) -> tuple[Integers, Integers]:
    """The keys in order, and their places. Sorting both as one number is several times faster than a stable argsort."""
    bits = keys.size.bit_length()
    if int(keys.max(initial=0)).bit_length() + bits > 63:
        order = np.argsort(keys, kind="stable")
        return keys[order], order
    packed = keys << bits | np.arange(keys.size)
    packed.sort()
    return packed >> bits, packed & (1 << bits) - 1


def _is_linked(links: Links, pairs: Integers, firms: int) -> np.ndarray:
    """The search is fast if the `pairs` are sorted."""
    known = np.r_[links.pairs(firms), firms**2]
    known.sort()
    return known[np.searchsorted(known, pairs)] == pairs


def _unlinked(links: Links, pairs: Integers, firms: int) -> Integers:
    """Each pair that is no link yet, once, in their order."""
    ranked, order = _sorted(pairs)
    return pairs[np.sort(order[(np.diff(ranked, prepend=-1) > 0) & ~_is_linked(links, ranked, firms)])]


def _add(rng: np.random.Generator, size: Floats, links: Links, seller: Integers, buyer: Integers) -> Links:
    """The links and those new pairs that are not among them, the new ones last."""
    seller, buyer = np.divmod(rng.permutation(_unlinked(links, seller * size.size + buyer, size.size)), size.size)
    seller, buyer = seller[seller != buyer], buyer[seller != buyer]
    value = 2000 * (1 + rng.pareto(VALUE_TAIL, seller.size)) * np.exp(0.3 * (size[seller] + size[buyer]))
    return Links(np.r_[links.seller, seller], np.r_[links.buyer, buyer], np.r_[links.value, np.ceil(value)])


def _reciprocate(rng: np.random.Generator, size: Floats, links: Links, wanted: int) -> Links:
    backward, order = _sorted(links.buyer * size.size + links.seller)
    both_ways = np.empty(order.size, bool)
    both_ways[order] = _is_linked(links, backward, size.size)
    lacking = max(0, round((RECIPROCITY * wanted - both_ways.sum()) / 2))
    back = links[rng.permutation(np.flatnonzero(~both_ways))[:lacking]]
    return _add(rng, size, links, back.buyer, back.seller)


def _mixed(rng: np.random.Generator, normal: Floats) -> Floats:
    return MIXING * normal + np.sqrt(1 - MIXING**2) * rng.standard_normal(normal.size)


def draw_network(rng: np.random.Generator, size: Floats, wanted: int | None = None) -> Links:
    """The first year's links, for firms whose `size` is standard normal."""
    selling, buying = _fitness(rng, size, CUSTOMERS_TAIL), _fitness(rng, size, SUPPLIERS_TAIL)
    wanted = wanted or usual_links(size.size)

    def grow(links: Links, total: int) -> Links:
        while (lacking := total - links.value.size) > 0:
            normal = rng.standard_normal(lacking)
            links = _add(rng, size, links, _pick(selling, ndtr(normal)), _pick(buying, ndtr(_mixed(rng, normal))))
        return links

    links = grow(_none(), round(wanted * (1 - RECIPROCITY / 2)))
    return grow(_reciprocate(rng, size, links, wanted), wanted)


def revise_network(rng: np.random.Generator, size: Floats, last: Links, buyers: Integers, suppliers: Integers) -> Links:
    """A year later, when firms want these numbers of `buyers` and `suppliers`. A lasting link keeps its value."""

    def within_wants(links: Links) -> Links:
        links = links[_earlier_in_group(links.seller) < buyers[links.seller]]
        return links[_earlier_in_group(links.buyer) < suppliers[links.buyer]]

    def vacancies(wanted: Integers, held: Integers) -> Integers:
        order = np.argsort(wanted, kind="stable")
        return np.repeat(order, (wanted - np.bincount(held, minlength=size.size))[order])

    def fill(links: Links) -> Links:
        sellers, customers = vacancies(buyers, links.seller), vacancies(suppliers, links.buyer)
        count = min(sellers.size, customers.size)
        sellers, customers = (side[np.sort(rng.permutation(side.size)[:count])] for side in (sellers, customers))
        order = np.argsort(_mixed(rng, ndtri((np.arange(count) + 0.5) / count)))
        return _add(rng, size, links, sellers[order], customers)

    links = _survivors(rng, last)
    links = within_wants(links[rng.permutation(links.value.size)])
    links = within_wants(_reciprocate(rng, size, links, int(buyers.sum())))
    for _ in range(ROUNDS):
        links = fill(links)
    return links


def swap_oversized(rng: np.random.Generator, links: Links, can_sell: Floats, can_buy: Floats) -> Links:
    """A link that is too large for its ends swaps values with one between larger firms, so that the tail is kept."""
    room = np.minimum(can_sell[links.seller], can_buy[links.buyer])
    large = np.flatnonzero(links.value > room)
    hosts = np.flatnonzero(links.value <= room)[:: 1 + room.size // MOST_HOSTS]
    hosts = hosts[np.argsort(room[hosts], kind="stable")]
    fitting = np.minimum(np.searchsorted(room[hosts], links.value[large]), hosts.size - 1)
    chosen, first = np.unique(hosts[rng.integers(fitting, hosts.size)], return_index=True)
    value = links.value.copy()
    value[chosen], value[large[first]] = links.value[large[first]], links.value[chosen]
    return Links(links.seller, links.buyer, value)


def _survivors(rng: np.random.Generator, links: Links) -> Links:
    """Large links last longer."""
    rank = np.empty(links.value.size)
    rank[np.argsort(links.value)] = np.arange(rank.size) / rank.size
    return links[np.flatnonzero(rng.random(rank.size) < SURVIVAL + 0.5 * (rank - 0.5))]


def _earlier_in_group(group: Integers) -> Integers:
    (ranked, order), members = _sorted(group), np.bincount(group)
    earlier = np.empty_like(group)
    earlier[order] = np.arange(group.size) - (np.cumsum(members) - members)[ranked]
    return earlier
