"""A tax on foreign borrowing, a subsidy on incumbents' innovation, and both (appendix B)."""

from dataclasses import replace

import numpy as np
import polars as pl

from tradewake.analysis.results.exhibit import Exhibit
from tradewake.analysis.structural.model import Moment, Solution
from tradewake.analysis.structural.products.boom_and_bust import YEARS, boom_and_bust, boom_exhibit
from tradewake.analysis.structural.products.equations import Economy
from tradewake.analysis.structural.products.ergodic import PILOT_PATHS, Ergodic, pilot, visited
from tradewake.analysis.structural.products.events import Stops
from tradewake.analysis.structural.products.global_solution import Rules, iterate
from tradewake.analysis.structural.products.parameters import DynamicsParameters
from tradewake.analysis.structural.products.simulation import simulate
from tradewake.analysis.structural.products.steady_state import path_at_foreign_growth, pricing_warnings
from tradewake.analysis.structural.products.welfare import permanent_gain

# The gain, and its cyclical part.
PAPER = {"tax": (-0.000007, 0.00005), "subsidy": (0.00127, -0.0040), "joint": (0.00130, None)}


def evaluate_policies(found: Ergodic, stops: Stops, given: DynamicsParameters) -> Solution:
    """Each policy comes as a surprise, at states drawn from the long run without it. All meet the same shocks."""
    random, history = given.random("policies"), found.history
    drawn = random.integers(history.shocks.size, size=given.paths)
    starts = history.states.reshape(-1, 4)[drawn]
    shocks = found.rules.chain.draw(history.shocks.ravel()[drawn], given.horizon, random)
    taxed = found.rules.economy._replace(b_bar=given.b_bar, iota=given.iota)
    subsidy = _reform(found.rules, found.rules.economy._replace(tau_s=given.tau_s), given, starts, shocks)
    policies = {
        "tax": _reform(found.rules, taxed, given, starts, shocks),
        "subsidy": subsidy,
        "joint": _reform(subsidy, taxed._replace(tau_s=given.tau_s), given, starts, shocks),
    }
    before = simulate(found.rules, starts, shocks)
    moments, rows, warnings = [], [], []
    for name, rules in policies.items():
        after = simulate(rules, starts, shocks)
        gain, error = permanent_gain(given.beta, before, after)
        cycle, cycle_error = permanent_gain(given.beta, before, after, trend=False)
        moments += [
            Moment(f"{name}_gain", gain, PAPER[name][0]),
            Moment(f"{name}_gain_cycle", cycle, PAPER[name][1]),
            Moment(f"{name}_gain_trend", gain - cycle),
        ]
        if name == "subsidy":
            rise = np.log(after.years.consumption / before.years.consumption)
            rise += after.log_productivity - before.log_productivity
            moments.append(Moment("subsidy_long_run_consumption", float(rise[-1].mean()), 0.04))
        rows.append((name, gain, error, cycle, cycle_error, gain - cycle))
        warnings += [f"Under the {name} policy: {text}" for text in pricing_warnings(rules.economy, after.years)]
    tax = boom_and_bust(policies["tax"], found, stops).tax[YEARS.index(-1), 0]
    moments.append(Moment("tax_before_stop", float(tax), 0.011))
    gains = Exhibit(
        "product_dynamics",
        "policy_gains",
        "Welfare gains from policies",
        f"Simulated on {given.paths:,} paths. Shares of consumption in every year, with their simulation errors.",
        pl.DataFrame(rows, ["policy", "gain", "gain_error", "cycle", "cycle_error", "trend"], orient="row"),
    )
    economies = {name: (rules, found) for name, rules in {"no_policy": found.rules, **policies}.items()}
    paths = boom_exhibit("policy_paths", "Simulated. Deviations from the long run with no policy.", economies, stops)
    solver = {f"{name}_iterations": rules.iterations for name, rules in policies.items()}
    return Solution(moments, solver, [gains, paths], warnings)


def _reform(rules: Rules, p: Economy, given: DynamicsParameters, starts: np.ndarray, shocks: np.ndarray) -> Rules:
    """Solves `p` on a grid that holds the old long run, the new one and the way between.

    The debt axis holds only the new debts. A tax lowers the collateral's value, and at the corners of the old grid
    there may then be no equilibrium. The starting states need not be on the grid, which is for next year's states.
    """
    if (p.iota, p.tau_s) == (rules.economy.iota, rules.economy.tau_s):
        return rules
    old, new = (np.array(path_at_foreign_growth(q).period.state) for q in (rules.economy, p._replace(iota=0.0)))
    rough = pilot(replace(rules, economy=p), given, _hull(rules.bounds, rules.bounds + (new - old)[:, None]))
    way = visited(simulate(rough, starts[:PILOT_PATHS], shocks[:, :PILOT_PATHS], burn_in=1))
    return iterate(rough.on_grid(np.vstack([way[:1], _hull(rules.bounds, way)[1:]]), given.grid), given)


def _hull(one: np.ndarray, other: np.ndarray) -> np.ndarray:
    return np.column_stack([np.minimum(one, other)[:, 0], np.maximum(one, other)[:, 1]])
