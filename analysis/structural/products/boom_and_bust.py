"""Three good years and four bad ones, as in Figures A.2, A.5 and A.12."""

from collections.abc import Mapping

import numpy as np
import polars as pl

from tradewake.analysis.results.exhibit import Chart, Exhibit
from tradewake.analysis.structural.products.equations import Period
from tradewake.analysis.structural.products.ergodic import Ergodic
from tradewake.analysis.structural.products.events import Stops, deviations
from tradewake.analysis.structural.products.global_solution import Rules
from tradewake.analysis.structural.products.shocks import BAD, GOOD
from tradewake.analysis.structural.products.simulation import simulate

YEARS = range(-3, 4)
SERIES = ("consumption", "output", "asset_price", "domestic_innovation", "export_innovation", "real_exchange_rate")


def boom_and_bust(rules: Rules, origin: Ergodic, stops: Stops) -> Period:
    """From where `origin` stands, on average, three years before these stops."""
    shocks = np.array([[GOOD if year < 0 else BAD] for year in YEARS])
    return simulate(rules, stops.mean(origin.history.states, YEARS[0]), shocks).years


def boom_exhibit(name: str, note: str, economies: Mapping[str, tuple[Rules, Ergodic]], stops: Stops) -> Exhibit:
    """Each economy comes with the one that it starts from and is measured against."""
    rows = []
    for economy, (rules, origin) in economies.items():
        paths = deviations(boom_and_bust(rules, origin, stops), origin.history.years)
        rows += [
            (economy.replace("_", " "), series.replace("_", " "), year, value)
            for series in SERIES
            for year, value in zip(YEARS, paths[series][:, 0], strict=True)
        ]
    return Exhibit(
        "product_dynamics",
        name,
        "Three good years and four bad ones",
        note,
        pl.DataFrame(rows, ["economy", "series", "year", "value"], orient="row"),
        Chart(
            "line",
            "year",
            "value",
            panel="series",
            series="economy",
            x_label="years from the first bad shock",
            percent=True,
            same_scale=False,
        ),
    )
