"""The regression on the six firm shocks, with standard errors that take the markets' shocks as what is random.

A term is a weighted sum of market-year shocks, so its product with the residuals is a sum over those shocks: each shock
times the exposure-weighted residuals (Borusyak, Hull and Jaravel 2022). One shock enters three terms, so the scores are
vectors. A shock has two parts. The common one is its flow's exposure-weighted mean in that year, which year fixed
effects do not absorb because firms differ in their total exposure. The rest is the market's own.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
import polars as pl

from tradewake.analysis.estimators import EstimationError, Results
from tradewake.analysis.estimators.regression.covariance import sum_by
from tradewake.analysis.estimators.regression.least_squares import least_squares, partial_out
from tradewake.analysis.estimators.regression.rank import compress, independent_columns
from tradewake.analysis.estimators.shift_share.markets import market_variance, term_results
from tradewake.analysis.estimators.shift_share.sample import Sample
from tradewake.analysis.estimators.shift_share.sectors import effective_number
from tradewake.analysis.network.exposure import FLOWS, SHOCKS, Exposure, Weights


@dataclass(frozen=True)
class Year:
    year: int
    rows: np.ndarray  # of the sample
    firms: np.ndarray  # of those rows, as the weights number them
    weights: Weights

    def by_firm(self, values: np.ndarray) -> np.ndarray:
        spread = np.zeros((self.weights.trade["import"].shape[0], *values.shape[1:]))
        spread[self.firms] = values[self.rows]
        return spread


@dataclass(frozen=True)
class ExposedSample:
    exposure: Exposure
    sample: Sample
    keys: pl.DataFrame  # the `firm` and `year` of its rows
    terms: Sequence[int]  # places in SHOCKS

    def years(self) -> Iterator[Year]:
        """Those in which a firm in the sample can have a shock."""
        year, firm = self.keys["year"].to_numpy(), self.keys["firm"].to_numpy()
        for one in sorted(set(np.unique(year).tolist()) & set(self.exposure.shocks)):
            rows = np.flatnonzero(year == one)
            yield Year(one, rows, firm[rows], self.exposure.weights(one))


@dataclass(frozen=True)
class ExposureRobust:
    design: ExposedSample
    same: Results  # the coefficients of least squares
    recentred: Results  # each term instrumented by its sum of the markets' own parts
    effective: pl.DataFrame  # a row for each term: its effective number of shocks, and of their clusters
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
    design = ExposedSample(exposure, sample, keys, [SHOCKS.index(term) for term in terms])
    weight_sums, common, own, instruments = _split_shocks(design)
    if not is_panel:
        sample.control_for(_sums_of_shares(design))

    net = np.hstack([sample.net_values(), sample.net(instruments)])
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
    sums = np.zeros((*weight_sums.shape, 3))
    for t, year in enumerate(design.years()):
        for k, term in enumerate(design.terms):
            sums[t, :, k] = year.weights.to_markets(term, year.by_firm(np.c_[residuals, partialled[:, k]]))

    product, country = (exposure.markets[name].rank("dense").to_numpy() - 1 for name in ("product", "country"))
    effective = pl.DataFrame([_effective(by_year, product, country) for by_year in np.moveaxis(weight_sums, 2, 0)])
    clusters = effective.select(pl.min_horizontal("products", "country_years")).to_series().to_numpy()
    results = []
    for i, fit in enumerate(fits):
        cov = market_variance(own[..., None] * sums[..., i] @ fit.loadings, product, country)
        yearly = (common[..., None] * sums[..., i]).sum(axis=1) @ fit.loadings
        if i:  # no instrument holds the common parts
            yearly[:] = 0
        results.append(term_results(sample, pd.Series(fit.params, terms, name="estimate"), cov, yearly, clusters))
    rotemberg = (own[..., None] * sums[..., 2]).sum(axis=0)
    return ExposureRobust(
        design, results[0], results[1], effective, weight_sums.sum(0) / weight_sums.sum((0, 1)), rotemberg
    )


def _split_shocks(design: ExposedSample) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    """Exposure; the common and the own part of the shocks, years by markets; and the terms made of the own parts."""
    sample, flow = design.sample, design.exposure.markets["flow"].to_numpy()
    in_flow = np.array([flow == name for name in FLOWS], dtype=float)
    weight_sums, means, own, known = [], [], [], []
    rebuilt = np.zeros((len(sample), len(design.terms), 2))
    for year in design.years():
        present = year.by_firm(np.ones(len(sample)))
        known.append(~np.isnan(design.exposure.shocks[year.year]))
        shocks = np.nan_to_num(design.exposure.shocks[year.year])
        weight_sums.append(
            np.column_stack([known[-1] * year.weights.to_markets(term, present) for term in design.terms])
        )
        weight = in_flow * weight_sums[-1].sum(axis=1)
        means.append(weight @ shocks / np.maximum(weight.sum(axis=1), 1e-9))
        own.append(known[-1] * (shocks - means[-1] @ in_flow))
        for k, term in enumerate(design.terms):
            rebuilt[year.rows, k] = year.weights.to_firms(term, np.c_[shocks, own[-1]])[year.firms]
    if not np.allclose(rebuilt[..., 0], sample.values[:, 1:], rtol=0, atol=1e-9):
        raise EstimationError("`firm_shocks` is not the weights times `market_shocks`. Run `tradewake build` again.")
    common = np.array(known) * ((np.array(means) - np.mean(means, axis=0)) @ in_flow)
    return np.array(weight_sums), common, np.array(own), rebuilt[..., 1]


def _sums_of_shares(design: ExposedSample) -> np.ndarray:
    """Rows by terms, over the markets that have a shock."""
    sums = np.zeros((len(design.sample), len(design.terms)))
    for year in design.years():
        known = 1.0 - np.isnan(design.exposure.shocks[year.year])
        sums[year.rows] = np.column_stack([year.weights.to_firms(term, known)[year.firms] for term in design.terms])
    return sums


def _effective(exposure: np.ndarray, product: np.ndarray, country: np.ndarray) -> dict[str, float]:
    """`exposure` is years by markets."""
    return {
        "shocks": effective_number(exposure.ravel()),
        "markets": effective_number(exposure.sum(axis=0)),
        "products": effective_number(exposure.sum(axis=0), product),
        "country_years": effective_number(sum_by(country, exposure.T).ravel()),
    }
