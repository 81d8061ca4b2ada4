"""Does the exchange-rate regime decide how TFP responds to a sudden stop?"""

from itertools import product

import numpy as np
import polars as pl

from tradewake.analysis.structural.model import Model, Moment, Progress, Solution, SolverError
from tradewake.analysis.structural.sudden_stops import exhibits, outcomes
from tradewake.analysis.structural.sudden_stops.equilibrium import Regime
from tradewake.analysis.structural.sudden_stops.parameters import Extension, RegimeParameters
from tradewake.analysis.structural.sudden_stops.steady_state import TOLERANCE, steady_state
from tradewake.analysis.structural.sudden_stops.transition import Transition, respond
from tradewake.core.sql import Connection

REGIMES: tuple[Regime, ...] = ("union", "float")
STEADY = ("wage", "exchange_rate", "home_cutoff", "export_share", "import_share")
ON_IMPACT = ("tfp", "output", "employment", "wage", "exchange_rate", "current_account")
CALIBRATION = (
    "The calibration is ours, not the paper's: its appendix prints only `chi`, `rho` and the size of the shocks. "
    "No moment has a published value to stand beside."
)


def _run(p: RegimeParameters, regime: Regime, extension: Extension | None) -> Transition:
    try:
        return respond(*steady_state(p, regime, extension))
    except SolverError as error:
        remedy = " Or leave it out of `extensions`." if extension else ""
        raise SolverError(f"`{extension or 'baseline'}` cannot be solved under a {regime}. {error}{remedy}") from None


def _moments(variant: str, regime: str, run: Transition) -> list[Moment]:
    impact = {name: values[0] for name, values in outcomes.responses(run).items()}
    if variant != "baseline":
        return [Moment(f"{variant}_{regime}_tfp_impact", impact["tfp"])]
    steady = outcomes.steady_values(run)
    return [
        *(Moment(f"{regime}_steady_{name}", steady[name]) for name in STEADY),
        *(Moment(f"{regime}_{name}_impact", impact[name]) for name in ON_IMPACT),
        *(Moment(f"{regime}_{name}_channel", values[0]) for name, values in outcomes.channels(run).items()),
    ]


def _derived_parameters(run: Transition) -> list[Moment]:
    economy = run.economy
    demand = {"demand_a": economy.p.demand_a, "demand_b": economy.p.demand_b}
    derived = {
        "capital": {"stock": economy.capital},
        "imported_inputs": demand,
        "free_entry": {"cost": economy.entry_cost, **demand},
    }
    return [Moment(f"{economy.variant}_{name}", value) for name, value in derived[economy.variant].items()]


@np.errstate(all="ignore")  # trial steps may overflow; what is returned has met its tolerance
def solve(p: RegimeParameters, warehouse: Connection | None, progress: Progress) -> Solution:
    extensions, runs = list(dict.fromkeys(p.extensions)), dict[tuple[str, str], Transition]()
    for extension, regime in product([None, *extensions], REGIMES):
        progress(f"Solving {extension or 'the baseline'} under a {regime}")
        runs[extension or "baseline", regime] = _run(p, regime, extension)
    decomposition, limit = exhibits.decomposition(runs), exhibits.two_country_limit(p)
    simulation_gap = (pl.col("closed_form") - pl.col("simulated_firms")).abs().max()
    smallest = limit.table.filter(home_share=min(exhibits.HOME_SHARES))
    return Solution(
        moments=[
            *(moment for key, run in runs.items() for moment in _moments(*key, run)),
            *(moment for extension in extensions for moment in _derived_parameters(runs[extension, "union"])),
            Moment("decomposition_gap", decomposition.table.select(simulation_gap).item()),
            Moment("two_country_gap", max(smallest["gap"])),
        ],
        solver={
            "method": "Newton's, on all years of a perfect-foresight path",
            "tolerance": TOLERANCE,
            "largest_residual": max(run.residual for run in runs.values()),
            "most_iterations": max(run.iterations for run in runs.values()),
        },
        exhibits=[
            exhibits.steady_states(runs),
            *(exhibits.responses(runs, variant) for variant in ["baseline", *extensions]),
            exhibits.channels(runs),
            decomposition,
            limit,
        ],
        warnings=[CALIBRATION],
    )


MODEL = Model(
    exhibits.NAME,
    "TFP after a sudden stop, in a currency union and under a float (Castillo-Martinez), on a calibration of our own.",
    RegimeParameters,
    solve,
)
