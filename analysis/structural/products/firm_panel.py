"""Simulated firms, and the paper's regressions on them (Tables 3 to 7)."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import polars as pl

from tradewake.analysis.estimators.fixed_effects import fixed_effects
from tradewake.analysis.estimators.results import EstimationError
from tradewake.analysis.results.exhibit import Exhibit
from tradewake.analysis.structural.model import Moment, Solution
from tradewake.analysis.structural.products.equations import replacement
from tradewake.analysis.structural.products.ergodic import Ergodic
from tradewake.analysis.structural.products.events import Stops
from tradewake.analysis.structural.products.firm_sizes import Rates, line_accounts, mean_accounts
from tradewake.analysis.structural.products.parameters import DynamicsParameters

CRISIS_YEARS = range(-2, 2)  # two before the stop and two from it on, as in the Chilean panel


@dataclass(frozen=True)
class Specification:
    name: str
    y: str
    x: str
    paper: float
    standardized: Sequence[str] = ()
    absorb: Sequence[str] = ()
    controls: Sequence[str] = ()


# The text has the outcome standardized. The errors in Table 3 are those of a probability on a standardized count.
CALM = [
    Specification(f"{move}_on_{count}", move, f"{count}_before", paper, [f"{count}_before"])
    for move, count, paper in [
        ("adds_domestic", "products", 0.175),
        ("starts_export", "domestic_products", 0.022),
        ("drops_domestic", "domestic_products", 0.266),
        ("stops_export", "exported_products", 0.027),
    ]
]
CROSS_SECTION = [
    Specification("employment_on_products", "log_employment", "products", 0.880, ["log_employment", "products"]),
    *(
        Specification(f"exporter_premium_{y}", f"log_{y}", "exporter", paper, [f"log_{y}"])
        for y, paper in {"revenue": 1.02, "employment": 0.92, "productivity": 2.19}.items()
    ),
]
CRISIS = [
    Specification("adds_domestic_in_stop", "adds_domestic", "stop", -0.091, absorb=["firm"]),
    Specification("starts_export_in_stop", "starts_export", "stop", -0.003, absorb=["firm"]),
    # Equation (38) has no term for being an exporter, so its slope also holds the premium of firms that switch.
    # Table 7 is near the slopes with that term.
    *(
        Specification(
            f"exporter_{y}_in_stop{suffix}",
            f"log_{y}",
            "stop_exporter",
            paper,
            [f"log_{y}"],
            ["firm", "year"],
            controls,
        )
        for y, paper in {"revenue": 0.115, "profit": 0.120, "productivity": 0.091}.items()
        for suffix, controls in {"": [], "_given_status": ["exporter"]}.items()
    ),
]


def draw_firms(measure: np.ndarray, count: int, random: np.random.Generator) -> np.ndarray:
    """(2, count): domestic and export lines."""
    cells = random.choice(measure.size, count, p=measure.ravel() / measure.sum())
    return np.array(np.unravel_index(cells, measure.shape))


def next_lines(
    lines: np.ndarray, rates: Rates, random: np.random.Generator
) -> tuple[np.ndarray, dict[str, np.ndarray]]:
    """A year of (A.61), and which transitions each firm made."""
    n_d, n_x = lines
    added, lost = random.binomial(n_d + n_x, rates.i_d), random.binomial(n_d, rates.d)
    promoted, demoted = random.binomial(n_d - lost, rates.i_x), random.binomial(n_x, rates.i_fx)
    return np.array([n_d + added - lost - promoted + demoted, n_x + promoted - demoted]), {
        "adds_domestic": added > 0,
        "starts_export": promoted > 0,
        "drops_domestic": lost > 0,
        "stops_export": np.where(n_x > 0, demoted > 0, np.nan),
        "products_before": n_d + n_x,
        "domestic_products_before": n_d,
        "exported_products_before": np.where(n_x > 0, n_x, np.nan),
    }


def firm_regressions(found: Ergodic, stops: Stops, measure: np.ndarray, given: DynamicsParameters) -> Solution:
    p, years, random = found.rules.economy, found.history.years, given.random("firms")
    lines, accounts = draw_firms(measure, given.firms, random), mean_accounts(p, years)
    later, moves = next_lines(lines, Rates.mean_of(p, years), random)
    samples = [
        (CALM, _rows(later, moves, accounts)),
        (CROSS_SECTION, _rows(lines, {}, accounts)),
        (CRISIS, _crisis_panel(found, stops, lines, random)),
    ]
    rows, moments, warnings = [], [], []
    for specifications, sample in samples:
        for spec in specifications:
            data = sample.with_columns(_standard(name) for name in spec.standardized)
            try:
                # Nonexporters share one productivity, so the constant's variance can round to below zero.
                with np.errstate(invalid="ignore"):
                    fit = fixed_effects(data, spec.y, [spec.x], spec.absorb, spec.absorb[:1], controls=spec.controls)
                    slope, slope_error = float(fit.params[spec.x]), float(fit.std_errors[spec.x])
            except EstimationError as error:
                warnings.append(f"{spec.name} is left out. {error}")
                continue
            rows.append((spec.name, slope, slope_error, fit.nobs))
            moments.append(Moment(spec.name, slope, spec.paper))
    exhibit = Exhibit(
        "product_dynamics",
        "firm_regressions",
        "Regressions on simulated firms",
        f"{given.firms:,} simulated firms. Errors are robust, and clustered by firm in the panel around a stop.",
        pl.DataFrame(rows, ["regression", "slope", "slope_error", "observations"], orient="row"),
    )
    return Solution(moments, {}, [exhibit], warnings)


def _crisis_panel(found: Ergodic, stops: Stops, lines: np.ndarray, random: np.random.Generator) -> pl.DataFrame:
    """A cohort lives through the average stop. A transition is dated by the year of the innovation behind it."""
    p, years, new = found.rules.economy, found.history.years, found.history.years.new
    series = (new.e_d, new.e_x, new.i_d, new.i_x, replacement(p, years.state, new.i_d, new.e_d + new.e_x))
    frames, by_line = [], line_accounts(p, years)
    moves: dict[str, np.ndarray] = {}
    for year in CRISIS_YEARS:
        if year > CRISIS_YEARS[0]:
            e_d, e_x, i_d, i_x, d = (float(stops.mean(rate, year)) for rate in series)
            lines, moves = next_lines(lines, Rates(e_d, e_x, i_d, i_x, d, p.i_fx), random)
        accounts = {name: stops.mean(np.moveaxis(values, 0, -1), year) for name, values in by_line.items()}
        frames.append(_rows(lines, moves, accounts).with_columns(year=year, stop=float(year >= 0)))
    return pl.concat(frames, how="diagonal").with_columns(stop_exporter=pl.col("stop") * pl.col("exporter"))


def _rows(lines: np.ndarray, moves: Mapping[str, np.ndarray], accounts: Mapping[str, np.ndarray]) -> pl.DataFrame:
    """The firms that still have a line. Factor shares are common, so productivity is revenue per hour."""
    columns = {"products": lines.sum(axis=0), "exporter": lines[1] > 0, **moves}
    columns |= {name: values @ lines for name, values in accounts.items()}
    return (
        pl.DataFrame(columns)
        .cast(pl.Float64)
        .with_row_index("firm")
        .filter(pl.col("products") > 0)
        .with_columns(pl.col(*accounts).log().name.prefix("log_"))
        .with_columns(log_productivity=pl.col("log_revenue") - pl.col("log_employment"))
        .fill_nan(None)
    )


def _standard(name: str) -> pl.Expr:
    return (pl.col(name) - pl.col(name).mean()) / pl.col(name).std()
