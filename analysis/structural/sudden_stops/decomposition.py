"""The change of TFP between two years, split as in section A.5: in closed form (B.4), and on simulated firms.

TFP is the mean productivity of the firms that sell at home, weighted by the labour that those sales take.
"""

from typing import NamedTuple

import numpy as np

from tradewake.analysis.structural.sudden_stops.equilibrium import Array
from tradewake.analysis.structural.sudden_stops.markets import Values


class Year(NamedTuple):
    cutoff: float  # z^H
    z: float  # common productivity


class Terms(NamedTuple):
    """They add up to the change in the level of TFP."""

    within: float
    between: float
    cross: float
    entry: float
    exit: float


def aggregate_tfp(k: float, cutoff: Values, z: Values) -> Values:
    return (k + 2) / k * cutoff * z


def closed_form(k: float, old: Year, new: Year) -> Terms:
    low, high = sorted([old.cutoff, new.cutoff])
    ratio, growth = high / low, new.z - old.z
    denominator = k * (ratio - 1) + 2 * (ratio - 1 / 2)
    incumbents = (k + 2) / k * high  # their mean z, weighted as in the year in which they are alone
    shift = incumbents * (ratio - 1) / denominator  # by how much it is lower in the other year
    margin = (k + 2) * (k + 1) / k * (high - low) ** 2 / (low * denominator)
    if new.cutoff < old.cutoff:
        return Terms(incumbents * growth, -shift * old.z, -shift * growth, -margin * new.z, 0.0)
    # The paper labels the last term s^X (Z^X - Z^C), but prints its negative, the exiters' contribution.
    return Terms((incumbents - shift) * growth, shift * old.z, shift * growth, 0.0, margin * old.z)


def on_simulated_firms(k: float, old: Year, new: Year, firms: int, seed: int) -> Terms:
    """One firm is drawn from each of `firms` equally likely slices of those that sell in either year."""
    rank = (np.arange(1, firms + 1) - np.random.default_rng(seed).random(firms)) / firms
    z = min(old.cutoff, new.cutoff) * rank ** (-1 / k)
    # Labour is cost times quantity, up to a factor that is common to the year's firms.
    labour = [year.cutoff / z * np.maximum(1 - year.cutoff / z, 0) for year in (old, new)]
    return _decompose(z * old.z, z * new.z, *labour)


def _decompose(old_tfp: Array, new_tfp: Array, old_labour: Array, new_labour: Array) -> Terms:
    stays = (old_labour > 0) & (new_labour > 0)
    old_share, new_share = (labour * stays / labour[stays].sum() for labour in (old_labour, new_labour))
    return Terms(
        within=old_share @ (new_tfp - old_tfp),
        between=(new_share - old_share) @ old_tfp,
        cross=(new_share - old_share) @ (new_tfp - old_tfp),
        entry=(new_labour * ~stays) @ (new_tfp - new_share @ new_tfp) / new_labour.sum(),
        exit=(old_labour * ~stays) @ (old_share @ old_tfp - old_tfp) / old_labour.sum(),
    )
