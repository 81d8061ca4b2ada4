"""How firms' numbers of partners follow their trade shocks, as in Huneeus (2020), facts 6 and 7."""

import numpy as np

from tradewake.simulator.draws import Floats, Integers
from tradewake.simulator.network import Links, revise_network

# Suppliers respond slowly: the yearly change in their log to a shock one, two and three years before.
SUPPLIERS = {"import": (0.5, 0.3, 0.2), "export": (0.2, 0.1, 0.1)}
# Buyers respond at once, and more to large shocks. From Table 4, whose 0.017 for small export shocks would not show.
BUYERS = {"import_small": 0.159, "import_large": 0.446, "export_small": 0.159, "export_large": 0.637}


def planted() -> list[tuple[str, str, float]]:
    """Specifications, terms and their true values."""
    horizons = [
        (f"suppliers_h{h}", f"L1.{flow}_direct", round(sum(path[:h]), 3))
        for flow, path in SUPPLIERS.items()
        for h in (1, 2, 3)
    ]
    return horizons + [("buyers_by_size", term, value) for term, value in BUYERS.items()]


class Partners:
    """How many buyers and suppliers firms want. Each starts with those of the first year's firm that it is `like`."""

    def __init__(self, rng: np.random.Generator, first: Links, like: Integers, years: int) -> None:
        self._rng, self._links = rng, first.value.size
        self._first = np.array([np.bincount(end, minlength=like.size)[like] for end in (first.seller, first.buyer)])
        self._growth = rng.normal(0, 0.05, (2, like.size, years - 1))
        self._response = np.zeros_like(self._growth)

    def follow(self, direct: dict[str, Floats], start: int) -> None:
        """`direct` has each flow's shocks, firms by years from the second. Those from `start` on are new."""
        buyers, suppliers = np.zeros_like(self._response)
        for flow, shocks in direct.items():
            for lag, effect in enumerate(SUPPLIERS[flow], 1):
                suppliers[:, lag:] += effect * shocks[:, :-lag]
            sizes = abs(shocks[:, start:])
            is_small = abs(shocks) < (np.median(sizes[sizes != 0]) if sizes.any() else 0)
            buyers += shocks * np.where(is_small, BUYERS[f"{flow}_small"], BUYERS[f"{flow}_large"])
        self._response[:, :, start:] = buyers[:, start:], suppliers[:, start:]

    def revise(self, size: Floats, last: Links, alive: np.ndarray, t: int) -> Links:
        """The links of year `t`, which are about as many as the first year's."""
        level = self._first * alive * np.exp((self._growth + self._response)[:, :, :t].sum(axis=2))
        level *= self._links / level.sum(
            axis=1, keepdims=True
        )  # both sides must want as many; year effects absorb this
        buyers, suppliers = np.floor(level + self._rng.random(level.shape)).astype(np.int64)
        return revise_network(self._rng, size, last, buyers, suppliers)
