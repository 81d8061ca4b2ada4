"""`tradewake solve product_dynamics`."""

from collections.abc import Iterator
from dataclasses import replace

from tradewake.analysis.structural.model import Model, Moment, Progress, Solution
from tradewake.analysis.structural.products.accuracy import accuracy
from tradewake.analysis.structural.products.counterfactuals import cost_of_a_stop
from tradewake.analysis.structural.products.ergodic import Ergodic, baseline
from tradewake.analysis.structural.products.events import Stops, event_study
from tradewake.analysis.structural.products.firm_panel import firm_regressions
from tradewake.analysis.structural.products.firm_sizes import Rates, firm_measure, size_exhibit, table_2
from tradewake.analysis.structural.products.parameters import DynamicsParameters
from tradewake.analysis.structural.products.policies import evaluate_policies
from tradewake.analysis.structural.products.steady_state import pricing_warnings
from tradewake.analysis.structural.products.variants import anticipation, solve_variants
from tradewake.core.sql import Connection

# Parameters that change only the moments whose names start so. Any other changes them all.
REACH = {
    "b_bar": ("tax_", "joint_"),
    "iota": ("tax_", "joint_"),
    "tau_s": ("subsidy_", "joint_"),
    "kappa_no_working_capital": ("no_working_capital_",),
    "psi_b": ("no_constraint_",),
    "b_bar_no_constraint": ("no_constraint_",),
}


def solve(given: DynamicsParameters, warehouse: Connection | None, progress: Progress) -> Solution:
    progress("Solving the model on its grid")
    parts = list(_experiments(baseline(given), given, progress))
    moved = tuple(start for name in given.changed() for start in REACH.get(name, ("",)))
    return Solution(
        [replace(m, paper=None) if m.name.startswith(moved) else m for part in parts for m in part.moments],
        {"tolerance": given.tolerance} | {name: value for part in parts for name, value in part.solver.items()},
        [exhibit for part in parts for exhibit in part.exhibits],
        [warning for part in parts for warning in part.warnings],
    )


def _experiments(found: Ergodic, given: DynamicsParameters, progress: Progress) -> Iterator[Solution]:
    p, years = found.rules.economy, found.history.years
    progress("Measuring Euler errors")
    yield accuracy(found)
    stops, rates = Stops.of(found.history, given.threshold), Rates.mean_of(p, years)
    measure = firm_measure(rates)
    moments = [
        Moment("sudden_stop_frequency", stops.frequency, 0.077),
        Moment("constrained_frequency", float((years.choice.premium > 0).mean())),
        Moment("bonds", float(years.choice.bonds.mean()), -0.12),
        Moment("domestic_innovation", rates.i_d, 0.23),
        Moment("export_innovation", rates.i_x, 0.02),
        *table_2(p, years, measure),
    ]
    yield Solution(moments, {}, [size_exhibit(MODEL.name, p, years, measure)], pricing_warnings(p, years))
    if not len(stops.years):
        warning = "No sudden stop was simulated, so all that starts from one is left out. Lower threshold."
        yield Solution([], {}, warnings=[warning])
        return
    yield event_study(found, stops)
    progress("Simulating firms")
    yield firm_regressions(found, stops, measure, given)
    progress("Costing a sudden stop")
    yield cost_of_a_stop(found, stops, given)
    yield anticipation(found, stops)
    if given.policies:
        progress("Solving with the tax and the subsidy")
        yield evaluate_policies(found, stops, given)
    if given.variants:
        progress("Solving without working capital, and without the constraint")
        yield solve_variants(found, stops, given)


MODEL: Model = Model(
    "product_dynamics",
    "Sudden stops with innovation on domestic and export lines, after Benguria, Matsumoto and Saffie (2021).",
    DynamicsParameters,
    solve,
)
