"""The regression on the six firm shocks, with standard errors that take the markets' shocks as what is random."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
import polars as pl

from tradewake.analysis.estimators import EstimationError, Results
from tradewake.analysis.estimators.regression.least_squares import least_squares, partial_out
from tradewake.analysis.estimators.regression.rank import compress, independent_columns
from tradewake.analysis.estimators.shift_share.exposure import ExposedSample, Path
from tradewake.analysis.estimators.shift_share.markets import term_results
from tradewake.analysis.estimators.shift_share.sample import Sample
from tradewake.analysis.network.exposure import SHOCKS, TERMS, Exposure


@dataclass(frozen=True)
class ExposureRobust:
    design: ExposedSample
    terms: Sequence[str]
    firms: pl.Series  # of the sample's rows, as the weights number them
    same: Results  # the coefficients of least squares
    recentred: Results  # each term instrumented by its sum of the markets' own parts
    exposure: np.ndarray  # markets by terms: shares of the firms' weights, in the years with a shock
    rotemberg: np.ndarray  # markets by terms, of the own parts. What is missing from 1 is the common parts'


def regress(
    panel: pl.DataFrame,
    outcome: str,
    terms: Sequence[str],
    exposure: Exposure,
    controls: Sequence[str] = (),
    *,
    is_panel: bool = True,
) -> ExposureRobust:
    """One period has one draw of the common part, and so no variance for it. There the sums of shares absorb it."""
    sample = Sample(panel, [outcome, *terms], controls, ["firm_id", "year"] if is_panel else ["year"])
    numbers = pl.DataFrame({"firm_id": exposure.firms}).with_row_index("firm")
    keys = panel.select("firm_id", "year")[sample.position].join(numbers, "firm_id", "left", maintain_order="left")
    design = _design(sample, keys, terms, exposure)
    parts = design.parts
    if not np.allclose(parts.terms, sample.values[:, 1:], rtol=0, atol=1e-9):
        raise EstimationError("`firm_shocks` is not the weights times `market_shocks`. Run `tradewake build` again.")
    if not is_panel:
        sample.control_for(design.sums_of_shares())

    net = np.hstack([sample.net_values(), sample.net(parts.recentred)])
    small_y, small_x, small_z = np.hsplit(compress(net), [1, 1 + len(terms)])
    lengths = np.linalg.norm(small_x, axis=0)
    if not all(
        independent_columns(columns, lengths).all() for columns in (small_z, small_x - partial_out(small_x, small_z))
    ):
        raise EstimationError("Too few markets have shocks that differ from the year's mean to tell the terms apart.")
    fits = [least_squares(small_y[:, 0], small_x, z) for z in (None, small_z)]
    y, x = net[:, :1], net[:, 1 : 1 + len(terms)]
    residuals = y - x @ np.column_stack([fit.params for fit in fits])
    # Each term net of the other five, over its sum of squares: the Rotemberg weights of a multiple regression.
    partialled = x @ fits[0].loadings
    sums = design.market_sums(lambda term: np.c_[residuals, partialled[:, term]])

    results = []
    for i, fit in enumerate(fits):
        cov, yearly = design.variance(sums[..., i], fit.loadings)
        if i:  # no instrument holds the common parts
            yearly[:] = 0
        results.append(
            term_results(sample, pd.Series(fit.params, terms, name="estimate"), cov, yearly, design.clusters)
        )
    rotemberg = (parts.own[..., None] * sums[..., 2]).sum(axis=0)
    shares = parts.exposure.sum(0) / parts.exposure.sum((0, 1))
    return ExposureRobust(design, terms, keys["firm"], results[0], results[1], shares, rotemberg)


def _design(sample: Sample, keys: pl.DataFrame, terms: Sequence[str], exposure: Exposure) -> ExposedSample:
    """Its periods are the years in which a firm in the sample can have a shock."""
    year, firm = keys["year"].to_numpy(), keys["firm"].to_numpy()
    years = sorted(set(np.unique(year).tolist()) & set(exposure.shocks))

    def paths(period: int) -> list[Path]:
        rows, weights = np.flatnonzero(year == years[period]), exposure.weights(years[period])
        return [
            Path(k, flow, rows, firm[rows], [] if reach == "direct" else [weights.network[reach]], weights.trade[flow])
            for k, (flow, reach) in enumerate(TERMS[SHOCKS.index(term)] for term in terms)
        ]

    shocks = np.array([exposure.shocks[one] for one in years]).reshape(len(years), exposure.markets.height)
    return ExposedSample(sample, len(terms), exposure.markets, shocks, paths)
