"""The stationary measure of firms by their domestic and export lines (appendix A.4), and the moments of Table 2."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from tradewake.analysis.results.exhibit import Chart, Exhibit
from tradewake.analysis.structural.model import Moment, SolverError
from tradewake.analysis.structural.products.equations import Economy, Period, replacement

TOLERANCE = 1e-7  # of the share of lines that the table of firms may miss
LINEAR_WITHIN = 1e-6  # of one, where a generating function is as good as linear
MAX_CELLS, MAX_PERSISTENCE = 2**17, 0.997
SHOWN = 10  # the last bar holds this size and more

TABLE_2 = {
    "growth": 0.025,
    "nonexporter_relative_profit": 0.278,
    "single_product_nonexporter_share": 0.371,
    "exporter_share_of_single_product_firms": 0.209,
    "products_per_nonexporter": 2.24,
    "exported_products_per_exporter": 1.05,
    "exporters_export_revenue_share": 0.305,
}


@dataclass(frozen=True)
class Rates:
    e_d: float
    e_x: float
    i_d: float
    i_x: float
    d: float
    i_fx: float

    @classmethod
    def mean_of(cls, p: Economy, years: Period) -> "Rates":
        new = years.new
        d = replacement(p, years.state, new.i_d, new.e_d + new.e_x)
        return cls(*(float(np.mean(rate)) for rate in (new.e_d, new.e_x, new.i_d, new.i_x, d, p.i_fx)))


def firm_measure(rates: Rates) -> np.ndarray:
    """The measure of firms with [domestic, export] lines: the fixed point of (A.66).

    Lines fare independently, so a firm is a branching process. We add up the generating functions of all cohorts of
    entrants at the roots of unity, and read the measure off by a Fourier transform.
    """
    r = rates
    offspring = np.array([[r.i_d + (1 - r.d) * (1 - r.i_x), r.i_d + r.i_fx], [(1 - r.d) * r.i_x, 1 - r.i_fx]])
    if np.abs(np.linalg.eigvals(offspring)).max() > MAX_PERSISTENCE:
        raise SolverError("Firms gain lines about as fast as they lose them, so their sizes have no stationary limit.")
    lines = np.linalg.solve(np.eye(2) - offspring, [r.e_d, r.e_x])
    shape = np.array([128, 8])
    while shape.prod() <= MAX_CELLS:
        turns = np.meshgrid(np.fft.fftfreq(shape[0]), np.fft.rfftfreq(shape[1]), indexing="ij")
        u, v = np.exp(-2j * np.pi * np.array(turns))
        total = np.zeros_like(u)
        while np.abs(v - 1).max() > LINEAR_WITHIN or np.abs(u - 1).max() > LINEAR_WITHIN:
            total += r.e_d * (u - 1) + r.e_x * (v - 1)
            spin_off = 1 - r.i_d + r.i_d * u
            u, v = (
                spin_off * (r.d + (1 - r.d) * ((1 - r.i_x) * u + r.i_x * v)),
                spin_off * (r.i_fx * u + (1 - r.i_fx) * v),
            )
        total += lines[0] * (u - 1) + lines[1] * (v - 1)  # all older cohorts, as a geometric series
        measure = np.fft.irfft2(total)
        measure[0, 0] = 0  # firms that have lost every line
        # Firms beyond the table wrap around to small sizes, and their lines go missing.
        short = np.abs((np.indices(measure.shape) * measure).sum(axis=(1, 2)) / lines - 1) > TOLERANCE
        if not short.any():
            return np.maximum(measure, 0)
        shape *= 1 + short
    raise SolverError("The largest firms have too many lines to tabulate. Raise entry, or lower eta_d.")


def line_accounts(p: Economy, years: Period) -> dict[str, np.ndarray]:
    """Revenue, operating profit and hours of a domestic line and of an export line: (2, ...) each."""
    made = years.made
    revenue = np.array([made.line_sales, made.line_sales + made.line_exports])
    profit = np.array([made.profit_d, made.profit_x + made.profit_abroad])
    return {"revenue": revenue, "profit": profit, "employment": (1 - p.alpha) * (revenue - profit) / made.wage}


def mean_accounts(p: Economy, years: Period) -> dict[str, np.ndarray]:
    return {name: values.reshape(2, -1).mean(axis=1) for name, values in line_accounts(p, years).items()}


def table_2(p: Economy, years: Period, measure: np.ndarray) -> list[Moment]:
    lines = np.indices(measure.shape)
    n_d, n_x = lines[0], lines[1]
    accounts = mean_accounts(p, years)
    profit, revenue = (np.tensordot(accounts[name], lines, 1) for name in ("profit", "revenue"))

    def mean(values: np.ndarray, among: np.ndarray) -> float:
        return np.average(values[among], weights=measure[among])

    values = [
        np.mean(years.growth),
        mean(profit, n_x == 0) / mean(profit, n_x > 0),
        measure[1, 0] / measure.sum(),
        measure[0, 1] / (measure[0, 1] + measure[1, 0]),
        mean(n_d, n_x == 0),
        mean(n_x, n_x > 0),
        mean(n_x, n_x > 0) * np.mean(years.made.line_exports) / mean(revenue, n_x > 0),
    ]
    return [Moment(name, float(value), paper) for (name, paper), value in zip(TABLE_2.items(), values, strict=True)]


def size_exhibit(model: str, p: Economy, years: Period, measure: np.ndarray) -> Exhibit:
    lines = np.indices(measure.shape)
    n_d, n_x = lines[0], lines[1]
    hours = mean_accounts(p, years)["employment"]
    sizes: dict[str, tuple[np.ndarray, np.ndarray]] = {
        "products of exporters": (n_d + n_x, n_x > 0),
        "products of nonexporters": (n_d, n_x == 0),
        "employment, over the smallest firm's": (np.tensordot(hours / hours.min(), lines, 1).astype(int), n_d >= 0),
    }
    rows = []
    for panel, (size, among) in sizes.items():
        shares = np.bincount(np.minimum(size[among], SHOWN), measure[among], SHOWN + 1) / measure[among].sum()
        rows += [(panel, f"{n}{'+' if n == SHOWN else ''}", shares[n]) for n in range(1, SHOWN + 1)]
    return Exhibit(
        model,
        "firm_sizes",
        "The stationary distribution of firms",
        "In the model, at its mean rates of entry and innovation. Employment is rounded down.",
        pl.DataFrame(rows, ["measure", "size", "share"], orient="row"),
        Chart("bars", "size", "share", panel="measure", y_label="share of firms", percent=True),
    )
