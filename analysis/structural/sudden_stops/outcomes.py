"""What is reported of a steady state and of a response."""

import numpy as np

from tradewake.analysis.structural.sudden_stops.decomposition import (
    Year,
    aggregate_tfp,
    closed_form,
    on_simulated_firms,
)
from tradewake.analysis.structural.sudden_stops.equilibrium import Array
from tradewake.analysis.structural.sudden_stops.transition import Transition


def _levels(transition: Transition) -> dict[str, Array]:
    economy, years = transition.economy, transition.years
    p, x = economy.p, years.x
    levels = {
        "tfp": aggregate_tfp(p.k, years.home.cutoff, years.z),
        "home_cutoff": years.home.cutoff,
        "output": years.home.quantity + p.tau * years.exports.quantity,
        "consumption": years.home.quantity + years.imports.quantity,
        "employment": years.labour,
        "exports": years.exports.revenue,
        "imports": years.exports.revenue - years.trade_balance,  # with inputs, and what entry buys abroad
        "wage": x.wage,
        "exchange_rate": x.exchange_rate,
        "unit_cost": x.unit_cost,
        "price_level": years.home.prices + years.imports.prices,
        "varieties": years.home.number + years.imports.number,
    }
    if economy.variant == "capital":
        levels["rental_price"] = years.rental
    if economy.variant == "imported_inputs":
        levels |= {"home_inputs": years.home_inputs, "imported_inputs": years.imported_inputs}
    if economy.variant == "free_entry":
        levels["potential_firms"] = years.potential
    return levels


def steady_values(transition: Transition) -> dict[str, float]:
    years = transition.years
    ratios = {
        "export_share": years.exports.revenue / years.sales,
        "import_share": years.imports.revenue / (years.home.revenue + years.imports.revenue),
        "exporters_per_home_seller": years.exports.number / years.home.number,
    }
    return {name: float(values[0]) for name, values in (_levels(transition) | ratios).items()}


def _log_change(values: Array) -> Array:
    return np.log(values[1:] / values[0])


def responses(transition: Transition) -> dict[str, Array]:
    """From the year of impact. Log changes, but for the last three."""
    x, sales = transition.years.x, transition.years.sales[0]
    return {name: _log_change(values) for name, values in _levels(transition).items()} | {
        "interest_rate": x.interest[1:] - x.interest[0],
        "current_account": x.exchange_rate[1:] * np.diff(x.bonds) / sales,
        "debt": x.exchange_rate[0] * (x.bonds[0] - x.bonds[1:]) / sales,
    }


def channels(transition: Transition) -> dict[str, Array]:
    """By (56), TFP is in proportion to c * lambda * (gamma + eta N / (2k + 2)), which is c / choke."""
    x = transition.years.x
    return {
        "competition": -_log_change(x.lam * x.choke),
        "cost": _log_change(x.unit_cost),
        "demand": _log_change(x.lam),
    }


def impact_terms(transition: Transition) -> list[tuple[str, float, float]]:
    """Each term's name, closed form and value on simulated firms, as shares of steady-state TFP."""
    p, years = transition.economy.p, transition.years
    old, new = (Year(years.home.cutoff[t], years.z[t]) for t in (0, 1))
    exact, simulated = closed_form(p.k, old, new), on_simulated_firms(p.k, old, new, p.firms, p.seed)
    tfp = aggregate_tfp(p.k, *old)
    return [(name, a / tfp, b / tfp) for name, a, b in zip(exact._fields, exact, simulated, strict=True)]
