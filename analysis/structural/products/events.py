"""Sudden stops, and the average path around them (sections 3.3.2 and 4.1)."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from tradewake.analysis.results.exhibit import Chart, Exhibit
from tradewake.analysis.structural.model import Moment, Solution
from tradewake.analysis.structural.products.equations import Period
from tradewake.analysis.structural.products.ergodic import Ergodic
from tradewake.analysis.structural.products.growth_sources import growth_shares, growth_sources
from tradewake.analysis.structural.products.simulation import History

BEFORE, AFTER = 10, 5  # years that an event needs on each side
WINDOW = range(-5, AFTER + 1)

FIGURES = {
    "shocks": ("Shocks", ["productivity_shock", "interest_shock"]),
    "macro": (
        "The economy",
        ["output", "consumption", "asset_price", "gdp", "trade_balance_to_gdp", "current_account_to_gdp"],
    ),
    "trade": ("Trade", ["exports", "imports", "export_lines", "export_entry"]),
    "innovation": (
        "Innovation, costs and profits",
        ["domestic_innovation", "export_innovation", "wage", "real_exchange_rate", "domestic_profit", "export_profit"],
    ),
}
# Where the paper says "below trend" (section 4.1, appendix E), and where it says "falls by". Its wage and exchange
# rate can only be changes from the year before: by (A.49) they go with output falling 9%, not 5.7%.
PAPER_LEVELS = {
    "output": -0.057,
    "consumption": -0.064,
    "asset_price": -0.076,
    "domestic_profit": -0.07,
    "export_profit": 0.23,
}
PAPER_CHANGES = {
    "output": -0.092,
    "consumption": -0.10,
    "domestic_innovation": -0.20,
    "export_innovation": -0.03,
    "wage": -0.03,
    "real_exchange_rate": -0.035,
}
REPORTED = [*PAPER_LEVELS | PAPER_CHANGES, "exports", "imports"]


@dataclass(frozen=True)
class Stops:
    frequency: float
    years: np.ndarray  # of the stops that have a whole window
    paths: np.ndarray

    @classmethod
    def of(cls, history: History, threshold: float) -> "Stops":
        """Years whose current account, over productivity, is `threshold` deviations or more above its mean."""
        account = current_account(history.years)
        stopped = account >= np.nanmean(account) + threshold * np.nanstd(account)
        years, paths = np.nonzero(stopped[BEFORE:-AFTER])
        return cls(float(stopped[1:].mean()), years + BEFORE, paths)

    def mean(self, series: np.ndarray, offset: int = 0) -> np.ndarray:
        return series[self.years + offset, self.paths].mean(axis=0)


def current_account(years: Period) -> np.ndarray:
    """(B - B last year) / A. Unknown in the first year."""
    account = np.full(years.growth.shape, np.nan)
    account[1:] = years.choice.bonds[1:] - (years.choice.bonds / (1 + years.growth))[:-1]
    return account


def deviations(years: Period, norm: Period) -> dict[str, np.ndarray]:
    """From the long run in `norm`: in logs from trend for what grows, else relative to the mean."""
    (growing, steady), (growing_norm, steady_norm) = _series(years), _series(norm)
    # Foreign productivity is the trend, and dividing by a* measures against it. A loss has no log, and stays NaN.
    with np.errstate(invalid="ignore", divide="ignore"):
        return {
            name: np.log(values / years.state.a_star) - np.log(growing_norm[name] / norm.state.a_star).mean()
            for name, values in growing.items()
        } | {name: values / steady_norm[name].mean() - 1 for name, values in steady.items()}


def _series(years: Period) -> tuple[dict[str, np.ndarray], dict[str, np.ndarray]]:
    made = years.made
    growing = {
        "output": made.output,
        "gdp": _gdp(years),
        "consumption": years.consumption,
        "asset_price": years.choice.asset_price,
        "exports": made.exports,
        "imports": made.imports,
        "wage": made.wage,
        "domestic_profit": made.profit_d,
        "export_profit": made.profit_abroad,
    }
    steady = {
        "domestic_innovation": years.new.i_d,
        "export_innovation": years.new.i_x,
        "export_entry": years.new.e_x,
        "export_lines": years.following.theta_x,
        "real_exchange_rate": made.real_exchange_rate,
    }
    return growing, steady


def _gdp(years: Period) -> np.ndarray:
    return years.made.output + years.made.exports - years.made.imports


def event_study(found: Ergodic, stops: Stops) -> Solution:
    history, years, p = found.history, found.history.years, found.rules.economy
    shocks = np.log(found.rules.chain.factors)[history.shocks]
    series = deviations(years, years) | {
        "productivity_shock": shocks[..., 0],
        "interest_shock": shocks[..., 1],
        "trade_balance_to_gdp": (years.choice.bonds - years.state.bonds_due) / _gdp(years),
        "current_account_to_gdp": current_account(years) / _gdp(years),
    }
    gdp = [stops.mean(series["gdp"], year) for year in range(-BEFORE, 0)]
    trend = np.polynomial.Polynomial.fit(range(-BEFORE, 0), gdp, 1)
    moments = [
        Moment("share_of_stops_constrained", float(stops.mean(years.choice.premium > 0))),
        Moment("gdp_gap_after_five_years", float(stops.mean(series["gdp"], AFTER) - trend(AFTER)), -0.015),
        *growth_shares(p, years),
    ]
    for name in REPORTED:
        before, during = (float(stops.mean(series[name], year)) for year in (-1, 0))
        moments.append(Moment(f"stop_{name}", during, PAPER_LEVELS.get(name)))
        moments.append(Moment(f"stop_{name}_change", during - before, PAPER_CHANGES.get(name)))
    note = (
        f"Simulated: the mean of {len(stops.years):,} sudden stops. Shocks and ratios to GDP are levels. What grows is "
        "in log deviations from trend, and the rest in deviations from its mean."
    )
    exhibits = [
        _window(f"stop_{name}", f"{title} around a sudden stop", note, stops, {key: series[key] for key in keys})
        for name, (title, keys) in FIGURES.items()
    ]
    note = "Simulated. The terms of equation (36), in points of growth."
    exhibits.append(_window("stop_growth", "Growth around a sudden stop", note, stops, growth_sources(p, years)))
    return Solution(moments, {"sudden_stops": len(stops.years)}, exhibits)


def _window(name: str, title: str, note: str, stops: Stops, series: dict[str, np.ndarray]) -> Exhibit:
    rows = [
        (key.replace("_", " "), year, float(stops.mean(values, year)))
        for key, values in series.items()
        for year in WINDOW
    ]
    table = pl.DataFrame(rows, ["series", "year", "value"], orient="row").fill_nan(None)
    chart = Chart(
        "line", "year", "value", panel="series", x_label="years from the stop", percent=True, same_scale=False
    )
    return Exhibit("product_dynamics", name, title, note, table, chart)
