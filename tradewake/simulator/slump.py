"""A slump at home that is deeper in some municipalities, and shows in their vehicles. Almunia et al., "Venting Out"."""

from dataclasses import dataclass

import numpy as np

from tradewake.simulator.draws import Floats, Integers, stream
from tradewake.simulator.size import Size

VENTING = -2.374  # the elasticity of exports to total sales, from table I.1
POPULATION, DISTANCE = 0.8, -1.2  # the elasticities of shipments
AREAS, PROVINCES, TOWNS = 15, 3, 8  # the accounts name the area; each has so many provinces, and each of those towns
DEPTH = np.array([0.06, 0.05, 0.04, 0.02, 0.01, 0, 0, 0.7, 0.9, 1, 1.05, 1.1])  # of the slump, in each of YEARS
GRAVITY_YEAR = 2006

PLANTED = [
    ("total_sales", "sales_growth", VENTING),
    ("total_sales_shift_share", "sales_growth", VENTING),
    ("gravity_regions", "log_population", POPULATION),
    ("gravity_regions", "log_distance", DISTANCE),
]
SETTINGS = f"""
[venting]
gravity_population = {POPULATION}
gravity_distance = {DISTANCE}
gravity_with_province = [{POPULATION}, {DISTANCE}, 0]
gravity_of_firms = [{POPULATION}, {DISTANCE}]
gravity_by_bins = [{POPULATION}, -1.4, -2.2, -3, -4]
auto_linked_sectors = ["24", "25"]
"""


@dataclass(frozen=True)
class Slump:
    latitude: Floats  # by town, as are the next three
    longitude: Floats
    population: Floats
    exposure: Floats  # standard normal
    distance: Floats  # towns by towns; within one, half the way to the next
    vehicles: Floats  # per head, towns by years
    town: Integers  # of each firm
    demand: Floats  # firms by years, 1 in the first
    unseen: Floats  # the same for a supply shock that inputs do not show, and that biases least squares upward


def draw_areas(rng: np.random.Generator, firms: int) -> Integers:
    """The first draw of the accounts' stream."""
    return rng.integers(1, AREAS + 1, firms)


def draw_slump(size: Size, seed: int, firms: int) -> Slump:
    rng, depth = stream(seed, "slump"), DEPTH[-size.years :]
    province = np.repeat(np.arange(AREAS * PROVINCES), TOWNS)
    towns = province.size
    latitude = np.round(-20 - 0.6 * province + rng.uniform(-0.25, 0.25, towns), 4)
    longitude = np.round(-71 + rng.uniform(-0.4, 0.4, towns), 4)
    population = np.round(rng.lognormal(10, 0.7, towns))
    exposure = 0.8 * rng.standard_normal(AREAS * PROVINCES)[province] + 0.6 * rng.standard_normal(towns)
    lost = np.outer(0.1 + 0.08 * exposure, depth) + rng.normal(0, 0.004, (towns, size.years))
    vehicles = rng.lognormal(-0.7, 0.1, (towns, 1)) * np.exp(0.02 * np.arange(size.years) - lost)

    north, east = np.radians(latitude)[:, None], np.radians(longitude)[:, None]
    haversine = np.sin((north - north.T) / 2) ** 2 + np.cos(north) * np.cos(north.T) * np.sin((east - east.T) / 2) ** 2
    distance = np.maximum(12742 * np.arcsin(np.sqrt(haversine)), 1)
    np.fill_diagonal(distance, np.inf)
    pull = population**POPULATION * distance**DISTANCE
    np.fill_diagonal(distance, distance.min(axis=1) / 2)

    # Demand follows the town's neighbours, the town itself, and causes that vehicles do not show.
    fall = pull @ lost / pull.sum(axis=1, keepdims=True) + 0.6 * lost + np.outer(rng.normal(0, 0.02, towns), depth)
    town = (draw_areas(stream(seed, "accounts"), firms) - 1) * PROVINCES * TOWNS + rng.integers(
        PROVINCES * TOWNS, size=firms
    )
    demand, unseen = np.exp(fall[:, :1] - fall)[town], np.exp(np.outer(rng.uniform(-0.3, 0.3, firms), depth - depth[0]))
    return Slump(latitude, longitude, population, exposure, distance, vehicles, town, demand, unseen)
