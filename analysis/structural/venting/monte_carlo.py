"""How biased are OLS and IV estimates of the slope of exports on total sales, when firms choose their markets?"""

from typing import Annotated

import numpy as np
import polars as pl
from pydantic import Field

from tradewake.analysis.results.exhibit import Chart, Exhibit
from tradewake.analysis.structural.model import Model, Moment, Parameters, Progress, Solution, SolverError
from tradewake.analysis.structural.venting.many_markets import Design, Reading, draw_sample, estimate, regressors
from tradewake.core.sql import Connection

NAME = "slump_monte_carlo"
ESTIMATORS = ("ols", "iv_gravity", "iv_shares")
# Table E.1: each design, the means of its three estimates, and their standard deviations. Design 0 is ours.
TABLE_E1 = {
    1: (Design(True, 1, 1, 10), (0.337, -2.643, -3.053), (0.048, 0.153, 0.136)),
    2: (Design(False, 1, 1, 10), (0.500, -3.073, -2.684), (0.098, 0.368, 0.374)),
    3: (Design(True, 1, 5, 10), (0.657, -2.391, -2.485), (0.046, 0.137, 0.137)),
    4: (Design(False, 1, 5, 10), (0.827, -2.422, -2.501), (0.056, 0.177, 0.167)),
    5: (Design(True, 5, 1, 10), (0.386, -2.465, -3.163), (0.045, 0.097, 0.144)),
    6: (Design(False, 5, 1, 10), (0.338, -2.984, -3.024), (0.064, 0.138, 0.186)),
    7: (Design(True, 1, 1, 14), (0.328, -2.792, -3.293), (0.046, 0.164, 0.165)),
    8: (Design(False, 1, 1, 14), (0.514, -3.232, -2.985), (0.088, 0.348, 0.836)),
    9: (Design(True, 1, 5, 14), (0.697, -2.367, -2.461), (0.048, 0.152, 0.128)),
    10: (Design(False, 1, 5, 14), (0.880, -2.398, -2.498), (0.055, 0.162, 0.176)),
    11: (Design(True, 5, 1, 14), (0.426, -2.599, -3.311), (0.052, 0.099, 0.147)),
    12: (Design(False, 5, 1, 14), (0.376, -2.968, -3.156), (0.061, 0.132, 0.167)),
}
NO_FIXED_COSTS = Design(True, 1, None, 10)
PAPER_FIRMS = 8000


class MonteCarloParameters(Parameters):
    sigma: float = Field(6.0, gt=1, le=50, description="Elasticity of demand")
    lam: float = Field(0.904, ge=0, le=50, description="Elasticity of marginal cost to output, lambda")
    firms: int = Field(PAPER_FIRMS, ge=50, le=10**6, description="Firms in a sample")
    runs: int = Field(50, ge=2, description="Samples of each design; the paper draws 500")
    designs: tuple[Annotated[int, Field(ge=0, le=12)], ...] = Field(
        tuple(range(13)), min_length=1, description="Rows of Table E.1, and 0 for no fixed costs"
    )
    fixed_costs: Reading = Field("censored", description="How to read (E.21)")
    seed: int = Field(0, ge=0, description="Seed of the samples")

    @property
    def slope(self) -> float:
        return -self.lam * (self.sigma - 1) / (1 + self.lam)

    @property
    def are_the_papers(self) -> bool:
        return not {"sigma", "lam"} & set(self.model_dump(exclude_defaults=True))


def _summarise(p: MonteCarloParameters, number: int) -> pl.DataFrame:
    design, paper_means, paper_deviations = TABLE_E1.get(number, (NO_FIXED_COSTS, None, None))
    design, estimates, exporters = design._replace(reading=p.fixed_costs), [], []
    for run in range(p.runs):
        rng = np.random.default_rng([p.seed, number, run])  # so that a sample does not depend on which others are drawn
        changes = regressors(draw_sample(design, p.sigma, p.lam, p.firms, rng))
        estimates.append(estimate(changes))
        exporters.append(len(changes))
    if not np.isfinite(estimates).all():
        raise SolverError(f"Sales overflow in design {number}. Lower `sigma`, or raise `lam`.")
    deviations = np.std(estimates, axis=0, ddof=1)
    columns = {
        "design": number,
        **design._asdict(),
        "exporters": np.mean(exporters),
        "estimator": ESTIMATORS,
        "mean": np.mean(estimates, axis=0),
        "mean_error": deviations / np.sqrt(p.runs),
        "median": np.median(estimates, axis=0),
        "deviation": deviations,
        "paper_mean": paper_means if p.are_the_papers else None,
        "paper_deviation": paper_deviations if p.are_the_papers and p.firms == PAPER_FIRMS else None,
    }
    return pl.DataFrame(columns).with_columns(pl.col("variance_f", "paper_mean", "paper_deviation").cast(pl.Float64))


def _biases(table: pl.DataFrame, slope: float) -> Exhibit:
    rows = [
        table.select("design", "estimator", source=pl.lit(source), bias=pl.col(mean) - slope)
        for source, mean in [("ours", "mean"), ("paper", "paper_mean")]
    ]
    chart = Chart(
        "points", "design", "bias", panel="estimator", series="source", x_label="design", y_label="bias", guide="zero"
    )
    note = f"The mean estimate on simulated firms, less the true {slope:.3f}. Design 0 has no fixed costs."
    return Exhibit(NAME, "biases", "Bias of each estimator", note, pl.concat(rows).drop_nulls(), chart)


def solve(p: MonteCarloParameters, warehouse: Connection | None, progress: Progress) -> Solution:
    parts = []
    for number in sorted(set(p.designs)):
        progress(f"Simulating design {number}")
        parts.append(_summarise(p, number))
    table = pl.concat(parts)
    means = [
        Moment(f"{estimator}_design_{number}" if number else f"{estimator}_no_fixed_costs", mean, paper)
        for number, estimator, mean, paper in table.select("design", "estimator", "mean", "paper_mean").rows()
    ]
    note = f"Over {p.runs} samples of {p.firms:,} simulated firms. The paper's are those of its Table E.1."
    return Solution(
        moments=[Moment("true_elasticity", p.slope, -2.374 if p.are_the_papers else None), *means],
        solver={
            "method": "exact search over sets of markets",
            "runs": p.runs,
            "largest_standard_error_of_a_mean": max(table["mean_error"]),
        },
        exhibits=[Exhibit(NAME, "estimates", "Estimates by design", note, table), _biases(table, p.slope)],
        warnings=[
            f"The paper's fixed costs, equation (E.21), are undefined as printed. These are read as {p.fixed_costs}, "
            "so compare the signs of the biases with the paper's, not their digits."
        ],
    )


MODEL = Model(
    NAME,
    "Biases of OLS and IV when firms choose their markets (Almunia, Antràs, Lopez-Rodriguez and Morales, Table E.1).",
    MonteCarloParameters,
    solve,
)
