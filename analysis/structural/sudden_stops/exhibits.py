"""The model's tables and figures."""

from collections.abc import Mapping

import polars as pl

from tradewake.analysis.results.exhibit import Chart, Exhibit
from tradewake.analysis.structural.sudden_stops import outcomes
from tradewake.analysis.structural.sudden_stops.parameters import RegimeParameters
from tradewake.analysis.structural.sudden_stops.transition import Transition
from tradewake.analysis.structural.sudden_stops.two_country import (
    closed_foreign_cutoff,
    small_counterpart,
    two_countries,
)

NAME = "exchange_rate_regime"
OURS = "The calibration is ours, not the paper's."
YEARS_SHOWN = 20
HOME_SHARES = (0.5, 0.1, 1e-2, 1e-3, 1e-4, 1e-5, 1e-6)
TITLES = {
    "baseline": "the baseline",
    "capital": "with capital",
    "imported_inputs": "with imported inputs",
    "free_entry": "with free entry",
}

Runs = Mapping[tuple[str, str], Transition]  # by variant and regime


def _exhibit(name: str, title: str, note: str, table: pl.DataFrame, chart: Chart | None = None) -> Exhibit:
    return Exhibit(NAME, name, title, f"{note} {OURS}", table, chart)


def steady_states(runs: Runs) -> Exhibit:
    rows = [
        {"variant": variant, "regime": regime, **outcomes.steady_values(run)} for (variant, regime), run in runs.items()
    ]
    return _exhibit("steady_states", "Steady states", "Values are in home currency.", pl.DataFrame(rows))


def responses(runs: Runs, variant: str) -> Exhibit:
    rows = [
        (name, regime, year, values[year])
        for regime in ("union", "float")
        for name, values in outcomes.responses(runs[variant, regime]).items()
        for year in range(YEARS_SHOWN)
    ]
    note = (
        "Log changes from the steady state, by year since the shock. The interest rate's change is in points; those of "
        "the current account and of debt are shares of firms' steady-state sales."
    )
    table = pl.DataFrame(rows, ["variable", "regime", "year", "response"], orient="row")
    chart = Chart(
        "line", "year", "response", panel="variable", series="regime", percent=True, guide="zero", same_scale=False
    )
    return _exhibit(f"responses_{variant}", f"A sudden stop: {TITLES[variant]}", note, table, chart)


def channels(runs: Runs) -> Exhibit:
    rows = [
        (regime, name, year, values[year])
        for regime in ("union", "float")
        for name, values in outcomes.channels(runs["baseline", regime]).items()
        for year in range(YEARS_SHOWN)
    ]
    table = pl.DataFrame(rows, ["regime", "channel", "year", "response"], orient="row")
    chart = Chart(
        "line", "year", "response", panel="regime", series="channel", x_label="year", y_label="TFP", percent=True
    )
    return _exhibit("channels", "Why TFP moves", "In the baseline. They add up to the log change of TFP.", table, chart)


def decomposition(runs: Runs) -> Exhibit:
    rows = [(*key, *term) for key, run in runs.items() for term in outcomes.impact_terms(run)]
    table = pl.DataFrame(rows, ["variant", "regime", "term", "closed_form", "simulated_firms"], orient="row")
    chart = Chart("bars", "term", "closed_form", panel="regime", series="variant", percent=True, guide="zero")
    return _exhibit("decomposition", "The change of TFP on impact", "As shares of steady-state TFP.", table, chart)


def two_country_limit(p: RegimeParameters) -> Exhibit:
    rows = []
    for n in HOME_SHARES:
        world, small = two_countries(p, n), small_counterpart(p, n)
        pairs = {
            "wage": (world.wage, small.x.wage),
            "home_cutoff": (world.home_cutoff, small.home.cutoff),
            "foreign_cutoff": (world.foreign_cutoff, closed_foreign_cutoff(p)),
        }
        rows += [(n, name, large, limit, abs(large / limit - 1)) for name, (large, limit) in pairs.items()]
    table = pl.DataFrame(rows, ["home_share", "variable", "two_countries", "small_economy", "gap"], orient="row")
    chart = Chart(
        "line",
        "home_share",
        "gap",
        series="variable",
        x_label="Home's share of firms",
        y_label="relative gap",
        log=True,
    )
    note = "Steady states with balanced trade. The small economy faces the demand of a closed Foreign."
    return _exhibit("two_country_limit", "Two countries tend to the small economy", note, table, chart)
