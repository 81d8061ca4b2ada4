"""Euler errors along the simulated histories, whose states lie off the grid (appendix A.2)."""

import numpy as np
import polars as pl

from tradewake.analysis.results.exhibit import Chart, Exhibit
from tradewake.analysis.structural.model import Moment, Solution
from tradewake.analysis.structural.products.ergodic import Ergodic
from tradewake.analysis.structural.products.global_solution import euler_errors

EQUATIONS = ("bond", "asset", "domestic_line", "export_line")
POOR = -3.0  # a mean log10 error above this gets a warning


def accuracy(found: Ergodic) -> Solution:
    """The headline is the bond's equation: by what share consumption must change for it to hold, in every year."""
    rules, years = found.rules, found.history.years
    gaps = euler_errors(rules, years, found.history.shocks)
    implied_surplus = years.surplus * (1 - years.choice.premium) / (1 - years.choice.premium + gaps[0])
    errors = _log10((implied_surplus - years.surplus) / years.consumption)
    states, mean = found.history.states, float(errors.mean())
    solver: dict[str, float | int | str] = {
        "iterations": rules.iterations,
        "last_change": rules.change,
        "grid_points": rules.expectations[..., 0].size,
        "simulated_years": errors.size,
        "share_of_years_beyond_grid": float(
            ((states < rules.bounds[:, 0]) | (states > rules.bounds[:, 1])).any(axis=-1).mean()
        ),
        "largest_constraint_violation": max(0.0, -float(years.slack.min())),
        "foreign_cost": rules.economy.foreign_cost,
        "foreign_cost_gap": found.cost_gap,
        "foreign_growth": rules.economy.g_bar,
    }
    for name, (low, high) in zip(years.state._fields, rules.bounds, strict=True):
        solver |= {f"{name}_low": float(low), f"{name}_high": float(high)}
    for name, gap in zip(EQUATIONS, _log10(gaps), strict=True):
        solver |= {f"{name}_mean_log10_gap": float(gap.mean()), f"{name}_max_log10_gap": float(gap.max())}
    counts, edges = np.histogram(np.maximum(errors, -7), bins=40)
    exhibit = Exhibit(
        "product_dynamics",
        "euler_errors",
        "Euler errors",
        "Simulated. The change in consumption that would make the bond's Euler equation hold. Floored at -7.",
        pl.DataFrame({"log10_error": (edges[1:] + edges[:-1]) / 2, "share": counts / errors.size}),
        Chart("line", "log10_error", "share", x_label="log10 of the error", y_label="share of years", percent=True),
    )
    moments = [Moment("mean_log10_euler_error", mean, -4.0), Moment("max_log10_euler_error", float(errors.max()), -2.5)]
    warnings = (
        [f"The solution is rough: its mean log10 Euler error is {mean:.2f}. Use a finer grid."] if mean > POOR else []
    )
    return Solution(moments, solver, [exhibit], warnings)


def _log10(errors: np.ndarray) -> np.ndarray:
    return np.log10(np.maximum(np.abs(errors), np.finfo(float).eps))
