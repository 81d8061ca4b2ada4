"""Steady states (section B.3), and the parameters that tie each extension to the baseline (section C)."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from scipy.optimize import brentq, root

from tradewake.analysis.structural.model import SolverError
from tradewake.analysis.structural.sudden_stops.equilibrium import (
    Allocation,
    Array,
    Economy,
    Regime,
    Shocks,
    Unknowns,
    cobb_douglas_cost,
    conditions,
    input_price,
)
from tradewake.analysis.structural.sudden_stops.markets import choke_price
from tradewake.analysis.structural.sudden_stops.parameters import Extension, RegimeParameters

TOLERANCE = 1e-10
LOG_WAGES = np.linspace(-15, 15, 61)


def balancing_wage(surplus: Callable[[float], float]) -> float:
    """The wage above which a surplus turns to a deficit. Only without bonds is it known to be unique, so we search."""
    try:
        positive = np.array([surplus(wage) > 0 for wage in np.exp(LOG_WAGES)])
    except ValueError:
        raise SolverError("No choke price clears the market. Bring the parameters nearer to the defaults.") from None
    crossings = np.flatnonzero(positive[:-1] & ~positive[1:])
    if len(crossings) != 1:
        found = "Several wages balance" if len(crossings) else "No wage balances"
        raise SolverError(
            f"{found} foreign payments, so there is no single steady state. "
            "Bring `b_bar` nearer to 0, or the other parameters nearer to the defaults."
        )
    low, high = LOG_WAGES[crossings[0] : crossings[0] + 2]
    return float(np.exp(brentq(lambda log_wage: surplus(np.exp(log_wage)), low, high, xtol=1e-14)))


def _at_wage(economy: Economy, wage: float) -> Allocation:
    """A union at rest, in which all but the balance of payments holds."""
    p = economy.p
    cost = wage**p.sigma
    if economy.variant == "imported_inputs":
        cost = cobb_douglas_cost(p.sigma, wage, input_price(p, wage, 1.0))
    lam = p.wage_markup / wage  # (55)
    choke = choke_price(p, lam, (p.m, cost), (p.m_star, p.tau))
    return Allocation(economy, Unknowns(choke, lam, wage, 1.0, cost, p.m, 1 / p.beta, p.b_bar), p.m)


def _interest_income(p: RegimeParameters) -> float:
    return (1 / p.beta - 1) * p.b_bar


def small_economy(p: RegimeParameters) -> Allocation:
    """The baseline in a union: (58) and (59)."""
    economy = Economy(p)
    return _at_wage(economy, balancing_wage(lambda wage: _at_wage(economy, wage).trade_balance + _interest_income(p)))


def _with_demand(p: RegimeParameters, choke: float, slope: float) -> RegimeParameters:
    return p.model_copy(update={"demand_a": float(choke * slope), "demand_b": float(slope)})


def _with_capital(p: RegimeParameters, base: Allocation) -> tuple[Economy, Unknowns]:
    rental = (1 - p.sigma) * p.sigma ** (p.sigma / (1 - p.sigma))  # at which (60) is W^sigma
    return Economy(p, "capital", capital=(1 - p.sigma) * base.costs / rental), base.x


def _with_imported_inputs(p: RegimeParameters, base: Allocation) -> tuple[Economy, Unknowns]:
    """A and B keep two of the baseline's ratios: of exports to home sales, and of their cutoffs."""
    economy, export_ratio = Economy(p, "imported_inputs"), base.exports.revenue / base.home.revenue
    choke_ratio = p.demand_a / p.demand_b / base.x.choke

    def matched(wage: float) -> Economy:
        at_home = _at_wage(economy, wage)
        choke = choke_ratio * at_home.x.choke
        per_slope = Allocation(replace(economy, p=_with_demand(p, choke, 1.0)), at_home.x, p.m).exports.revenue
        return replace(economy, p=_with_demand(p, choke, export_ratio * at_home.home.revenue / per_slope))

    wage = balancing_wage(lambda wage: _at_wage(matched(wage), wage).trade_balance + _interest_income(p))
    return matched(wage), _at_wage(matched(wage), wage).x


def _with_free_entry(p: RegimeParameters, base: Allocation) -> tuple[Economy, Unknowns]:
    """f_E keeps the baseline's firms. Its prices stay only if foreign demand grows to pay for entry's imports, (77)."""
    paid_abroad = (1 - p.rho) * p.beta  # of each unit of profit
    export_profits = base.exports.revenue - base.exports.cost
    growth = paid_abroad * base.profits / (base.exports.revenue - paid_abroad * export_profits)
    entry_cost = p.beta * (base.profits + growth * export_profits) / (cobb_douglas_cost(p.rho, base.x.wage, 1.0) * p.m)
    larger = _with_demand(p, p.demand_a / p.demand_b, p.demand_b * (1 + growth))
    return Economy(larger, "free_entry", entry_cost=entry_cost), base.x


EXTENSIONS = {"capital": _with_capital, "imported_inputs": _with_imported_inputs, "free_entry": _with_free_entry}


def steady_state(p: RegimeParameters, regime: Regime, extension: Extension | None = None) -> tuple[Economy, Unknowns]:
    base = small_economy(p)
    economy, in_union = EXTENSIONS[extension](p, base) if extension else (Economy(p), base.x)
    economy = replace(economy, regime=regime, wage_target=p.wage_target * in_union.wage)

    def residuals(row: Array) -> Array:
        return conditions(economy, np.tile(row, (3, 1)), Shocks.none(1))[0]

    # The unknowns are the gaps from the union, since MINPACK's steps are in proportion to them unless they are zero.
    start = in_union.packed()
    row = start + root(lambda gap: residuals(start + gap), np.zeros_like(start), tol=1e-14).x
    if not np.abs(residuals(row)).max() < TOLERANCE:
        raise SolverError("No steady state was found. Bring `wage_target` nearer to 1.")
    return economy, Unknowns.unpack(row)
