"""What a sudden stop costs, and through which channel (section 4.3 and appendix C)."""

import numpy as np
import polars as pl

from tradewake.analysis.results.exhibit import Chart, Exhibit
from tradewake.analysis.structural.model import Moment, Solution
from tradewake.analysis.structural.products.equations import Economy, Period, State, Values, advance
from tradewake.analysis.structural.products.ergodic import Ergodic
from tradewake.analysis.structural.products.events import Stops
from tradewake.analysis.structural.products.global_solution import Rules
from tradewake.analysis.structural.products.parameters import DynamicsParameters
from tradewake.analysis.structural.products.shocks import BAD, GOOD
from tradewake.analysis.structural.products.simulation import History, Motion, simulate
from tradewake.analysis.structural.products.welfare import one_year_cost

YEARS_SHOWN = 31
# What is taken from the economy without a stop, and the paper's cost then.
CHANNELS = {
    "growth": 0.0324,
    "domestic_innovation": 0.0349,
    "export_innovation": 0.0504,
    "foreign_productivity": 0.0532,
}


def with_and_without_stop(rules: Rules, start: np.ndarray, shocks: np.ndarray) -> tuple[History, History]:
    """The bad shock in the first year, or the good one. Later shocks are shared."""
    bad, good = (np.vstack([np.full_like(shocks[:1], first), shocks[1:]]) for first in (BAD, GOOD))
    return simulate(rules, start, bad), simulate(rules, start, good)


def shared_shocks(rules: Rules, given: DynamicsParameters) -> np.ndarray:
    """Drawn from the long-run distribution, so that they favour neither first year."""
    random = given.random("stop")
    return rules.chain.draw(random.choice(4, given.paths, p=rules.chain.stationary), given.horizon, random)


def feed(p: Economy, channel: str, calm: Period) -> Motion:
    """The path enters the laws of motion only. Agents follow their usual rules, and pay for what they chose."""

    def motion(year: int, now: Period) -> tuple[State, Values]:
        owed = now.interest * now.choice.bonds
        if channel == "domestic_innovation":
            return advance(p, now.state, now.new._replace(i_d=calm.new.i_d[year]), owed)
        if channel == "export_innovation":
            return advance(p, now.state, now.new._replace(i_x=calm.new.i_x[year]), owed)
        following = now.following._replace(a_star=calm.following.a_star[year])
        if channel == "growth":
            return following._replace(bonds_due=owed / (1 + calm.growth[year])), calm.growth[year]
        return following, now.growth

    return motion


def cost_of_a_stop(found: Ergodic, stops: Stops, given: DynamicsParameters) -> Solution:
    rules, p, start = found.rules, found.rules.economy, stops.mean(found.history.states)
    stop, calm = with_and_without_stop(rules, start, shared_shocks(rules, given))
    moments, costs, losses = [], [], []
    for channel, paper in {"nothing": 0.0462, **CHANNELS}.items():
        fed = channel in CHANNELS
        history = simulate(rules, start, stop.shocks, motion=feed(p, channel, calm.years)) if fed else stop
        cost, error = one_year_cost(p.beta, calm, history)
        moments.append(Moment(f"welfare_cost_same_{channel}" if fed else "welfare_cost", cost, paper))
        label = f"same {channel.replace('_', ' ')}" if fed else "sudden stop"
        costs.append((label, cost, error))
        gaps = (history.log_productivity - calm.log_productivity).mean(axis=1)
        if channel != "growth":  # which leaves no gap
            losses += [(label, year, gap) for year, gap in enumerate(gaps[:YEARS_SHOWN])]
    impact = stop.log_productivity[1, 0] - calm.log_productivity[1, 0]
    depreciation = stop.years.made.real_exchange_rate[0, 0] / calm.years.made.real_exchange_rate[0, 0] - 1
    moments += [
        Moment("productivity_on_impact", float(impact), -0.003),
        Moment("real_exchange_rate_on_impact", float(depreciation), -0.038),
    ]
    exhibits = [
        Exhibit(
            "product_dynamics",
            "welfare_costs",
            "The welfare cost of a sudden stop",
            f"Simulated on {given.paths:,} paths. A share of the first year's consumption, with its simulation error.",
            pl.DataFrame(costs, ["economy", "cost", "cost_error"], orient="row"),
        ),
        Exhibit(
            "product_dynamics",
            "productivity_loss",
            "Productivity after a sudden stop",
            "Simulated. The log gap to an economy that had the good shock instead.",
            pl.DataFrame(losses, ["economy", "year", "gap"], orient="row"),
            Chart("line", "year", "gap", series="economy", x_label="years from the stop", percent=True, guide="zero"),
        ),
    ]
    return Solution(moments, {}, exhibits)
