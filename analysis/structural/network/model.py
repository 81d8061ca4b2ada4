"""`tradewake solve network`: estimate if asked, solve the steady state, and replay the Great Recession."""

import math
from collections.abc import Mapping

from tradewake.analysis.structural.model import Model, Moment, Progress, Solution, SolverError
from tradewake.analysis.structural.network import exhibits, published, targets
from tradewake.analysis.structural.network.checks import imbalances
from tradewake.analysis.structural.network.contributors import count_inputs
from tradewake.analysis.structural.network.dynamics import FEW_LINKS, first_guess, steady_state
from tradewake.analysis.structural.network.economy import MARGINS, draw_economy
from tradewake.analysis.structural.network.estimation import RELATED, estimate, moments_to_match
from tradewake.analysis.structural.network.moments import PROPAGATION, cross_section, regressions, sluggishness
from tradewake.analysis.structural.network.parameters import NetworkParameters
from tradewake.analysis.structural.network.recession import Recession, run_recession, variants
from tradewake.analysis.structural.network.targets import Target
from tradewake.core.errors import TradewakeError, did_you_mean
from tradewake.core.sql import Connection

FROM_A_STUDY = ("alpha_l", "alpha_i", *(f"{name}_{margin}" for name in ("nu", "delta") for margin in MARGINS))
KNOWN = dict.fromkeys([*(moment for related in RELATED.values() for moment in related), *published.MOMENTS])
MATCHABLE = [name for name in KNOWN if name != "links_three_to_one"]


def _targets(p: NetworkParameters, warehouse: Connection | None) -> tuple[NetworkParameters, dict[str, Target]]:
    """With a study, `estimate` defaults to the weights and link parameters that it can tell and the user left alone."""
    given = {name: Target(value) for name, value in p.targets}
    for name in (*given, *p.match):
        if name not in MATCHABLE:
            raise TradewakeError(
                f"There is no moment `{name}` to match.{did_you_mean(name, MATCHABLE)} "
                f"There are: {', '.join(MATCHABLE)}."
            )
    if warehouse is None:
        if (given or p.match) and not p.estimate:
            raise TradewakeError("`targets` and `match` need `estimate`, such as --set 'estimate=[\"alpha_l\"]'.")
        return p, {name: Target(value) for name, value in published.IN_DATA.items()} | given
    with_regression = bool(set(moments_to_match(p.estimate, p.match)) & set(PROPAGATION))
    found = targets.from_study(warehouse, with_regression=with_regression) | given
    names = p.estimate or [
        name for name in FROM_A_STUDY if RELATED[name][0] in found and name not in p.model_fields_set
    ]
    if not names or "home_log_density" not in found:
        raise TradewakeError(
            "There is nothing to estimate from this study. The model needs the source `firm_to_firm`, with links in "
            "`facts_year`, and a parameter that is not set or is named in `estimate`."
        )
    markets = p.markets if "markets" in p.model_fields_set else targets.export_markets(warehouse) or p.markets
    return p.but(estimate=names, markets=markets), found


def _values(found: Mapping[str, Target], matched: list[str], source: str) -> dict[str, float]:
    if missing := [name for name in matched if name not in found]:
        raise TradewakeError(
            f"{source} gives no target for {', '.join(missing)}. Leave the related parameter out of `estimate`, or "
            f"give one, as in --set 'targets=[[\"{missing[0]}\", 0.5]]'."
        )
    return {name: found[name].value for name in matched}


def _cautions(p: NetworkParameters, ours: Mapping[str, float], solver: Mapping[str, float]) -> list[str]:
    cautions: list[str] = []
    if p.is_published:
        cautions.append(
            f"At the paper's parameters, its equations give labour {ours['labour_share']:.0%} of costs, where it "
            f"reports 67%, and imports are {ours['imports_to_gdp']:.2%} of GDP. Its losses of output are not "
            "reproduced: see docs/models-network.md."
        )
    cautions.append(
        "The moments `sales_on_...` and `buyers_on_...` change with `seed`, even in sign, because types differ little "
        "in their shocks. Compare seeds before using them, or an estimate that was matched to them."
    )
    if p.closure == "foreign_demand":
        cautions.append(
            "As in the paper, total foreign demand moves to hold the trade surplus, which undoes any fall in demand "
            "that is common to all markets. With `closure=wage`, the wage moves instead."
        )
    if (worst := max(value for name, value in solver.items() if name.endswith("link_error"))) > 0.02:
        cautions.append(f"Links are off by up to {worst:.1%} on some margin. Use a smaller `step`, or smaller shocks.")
    if abs(gap := solver["few_links_output_gap"]) > 100 * p.tolerance:
        cautions.append(
            f"There is more than one steady state. We use one with many links; in one with few, output differs by "
            f"{gap:.4%}. A shock can tip firms from one to another, so read effects of that size with care."
        )
    return cautions


def _recessions(p: NetworkParameters, progress: Progress) -> tuple[dict[str, Recession], list[str]]:
    """A variant that has no equilibrium is left out, with a warning."""
    progress("Replaying the Great Recession")
    found, warnings = {"full": run_recession(p)}, []
    for name, parameters in variants(p).items() if p.variants else ():
        progress(f"Replaying the Great Recession: {name.replace('_', ' ')}")
        try:
            found[name] = run_recession(parameters)
        except SolverError as error:
            warnings.append(f"The variant `{name}` is left out. {error}")
    return found, warnings


def solve_network(p: NetworkParameters, warehouse: Connection | None, progress: Progress) -> Solution:
    p, found = _targets(p, warehouse)
    matched, solver = moments_to_match(p.estimate, p.match), dict[str, float]()
    warnings = targets.doubts(warehouse) if warehouse else []
    if p.estimate:
        fit = estimate(p, p.estimate, _values(found, matched, "The study" if warehouse else "The paper"), progress)
        p, warnings = fit.parameters, [*warnings, *fit.warnings]
        solver |= {"estimation_distance": fit.distance, "estimation_steady_states": fit.evaluations}
    if warehouse and (kept := [name for name in FROM_A_STUDY if name not in p.estimate]):
        warnings.append(f"These were not estimated from the study: {', '.join(kept)}.")

    progress("Solving the steady state")
    state = steady_state(draw_economy(p))
    ours = cross_section(state) | regressions(state) | sluggishness(state)
    solver |= {"tolerance": p.tolerance, "steady_iterations": state.iterations, "steady_residual": state.residual}
    solver |= {f"steady_{name}_gap": gap for name, gap in imbalances(state).items()}
    sparse = steady_state(state.economy, first_guess(state.economy, FEW_LINKS))
    solver["few_links_output_gap"] = float(sparse.output[0] / state.output[0] - 1)

    recessions, omitted = _recessions(p, progress)
    for variant, recession in recessions.items():
        solver |= {f"{variant}_{name}": value for name, value in recession.solver.items()}
    losses = exhibits.losses(recessions, p)

    paper = published.IN_MODEL if p.is_published else {}
    moments = [Moment(name, getattr(p, name)) for name in p.estimate]
    moments += [
        Moment(name, value if math.isfinite(value) else math.nan, paper.get(name)) for name, value in ours.items()
    ]
    for variant, run, output, _, percent, paper_output, paper_percent in losses.rows():
        name = run if variant == "full" else f"{variant}_{run}"
        if variant == "full" or run == "sticky":
            moments.append(Moment(f"{name}_output", output, paper_output))
        if run in published.TABLE_8.get(variant, {}):
            moments.append(Moment(f"{name}_percent", math.nan if percent is None else percent, paper_percent))
    shown = [exhibits.fit_exhibit(found, matched, ours)] if p.estimate else []
    shown += exhibits.recession_exhibits(losses, recessions["full"])
    return Solution(moments, solver, shown, warnings + omitted + _cautions(p, ours, solver))


MODEL = Model(
    "network",
    'Sticky production links and the Great Recession, after Huneeus (2020), "Production Network Dynamics and the '
    'Propagation of Shocks". Its results are simulated.',
    NetworkParameters,
    solve_network,
    reads="firm_degrees",
    contributors=count_inputs,
)
