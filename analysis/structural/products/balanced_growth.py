"""`tradewake solve balanced_growth`."""

from dataclasses import replace

from tradewake.analysis.structural.model import Model, Moment, Progress, Solution
from tradewake.analysis.structural.products.calibration import FITTED, calibrate
from tradewake.analysis.structural.products.firm_sizes import Rates, firm_measure, size_exhibit, table_2
from tradewake.analysis.structural.products.growth_sources import growth_shares
from tradewake.analysis.structural.products.parameters import GrowthParameters
from tradewake.analysis.structural.products.steady_state import TOLERANCE, path_at_exchange_rate, pricing_warnings
from tradewake.core.sql import Connection


def solve(given: GrowthParameters, warehouse: Connection | None, progress: Progress) -> Solution:
    p = given.economy()
    if given.calibrate:
        progress("Calibrating")
        p = calibrate(p, given.real_exchange_rate, given.targets)
    progress("Solving the balanced growth path")
    path = path_at_exchange_rate(p, given.real_exchange_rate)
    now = path.period
    rates = Rates.mean_of(p, now)
    measure = firm_measure(rates)
    growth, *firms = table_2(p, now, measure)
    moments = [
        growth,
        Moment("domestic_innovation", rates.i_d, 0.23),
        Moment("export_innovation", rates.i_x, 0.02),
        Moment("domestic_entry", rates.e_d),
        Moment("export_entry", rates.e_x),
        Moment("replacement_rate", rates.d),
        Moment("domestic_line_share", float(now.state.theta_d)),
        Moment("export_line_share", float(now.state.theta_x)),
        Moment("output", float(now.made.output)),
        Moment("consumption", float(now.consumption)),
        Moment("bonds", float(now.choice.bonds)),
        Moment("asset_price", float(now.choice.asset_price)),
        Moment("financing_premium", float(now.choice.premium)),
        *firms,
        *growth_shares(p, now),
    ]
    if given.changed() - {"targets"}:
        moments = [replace(moment, paper=None) for moment in moments]
    if given.calibrate:
        moments += [Moment(f"calibrated_{name}", getattr(p, name)) for name in FITTED]
    solver = {"largest_residual": path.residual, "tolerance": TOLERANCE, "evaluations": path.evaluations}
    return Solution(moments, solver, [size_exhibit(MODEL.name, p, now, measure)], pricing_warnings(p, now))


MODEL: Model = Model(
    "balanced_growth",
    "The balanced growth path of Benguria, Matsumoto and Saffie (2021), with its distribution of firms.",
    GrowthParameters,
    solve,
)
