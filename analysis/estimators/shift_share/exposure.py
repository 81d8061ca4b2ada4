"""Standard errors that take the markets' shocks as what is random, for terms that reach firms along several paths.

A term is a weighted sum of market-year shocks, so its product with the residuals is a sum over those shocks: each shock
times the exposure-weighted residuals (Borusyak, Hull and Jaravel 2022). One shock enters several terms, so the scores
are vectors. A shock has two parts. The common one is its flow's exposure-weighted mean in that year, which year fixed
effects do not absorb because firms differ in their total exposure. The rest is the market's own.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
import polars as pl
from scipy import sparse

from tradewake.analysis.estimators.regression.covariance import sum_by
from tradewake.analysis.estimators.shift_share.markets import market_variance
from tradewake.analysis.estimators.shift_share.sample import Sample
from tradewake.analysis.estimators.shift_share.sectors import effective_number


@dataclass(frozen=True)
class Path:
    """How one flow's shocks in one period reach a term. The product of its matrices is never formed."""

    term: int
    flow: str
    rows: np.ndarray  # of the sample
    firms: np.ndarray  # of those rows, as the matrices number them
    links: Sequence[sparse.csr_array]  # firms by partners, once for each link on the way
    shares: sparse.csr_array  # firms by markets
    factors: np.ndarray | None = None  # for each of the rows, what the shock is multiplied by

    @cached_property
    def _placing(self) -> sparse.csr_array:
        """Its rows by firms."""
        factors = np.ones(len(self.rows)) if self.factors is None else self.factors
        return sparse.csr_array(
            (factors, self.firms, np.arange(len(factors) + 1)), (len(factors), self.shares.shape[0])
        )

    def to_rows(self, shocks: np.ndarray) -> np.ndarray:
        """From a row for each market to one for each of its `rows`."""
        values = self.shares @ shocks
        for links in self.links:
            values = links @ values
        return self._placing @ values

    def to_traders(self, values: np.ndarray) -> np.ndarray:
        """From a row for each of the sample's to one for each firm, as a firm with shares."""
        sums = self._placing.T @ values[self.rows]
        for links in self.links:
            sums = links.T @ sums
        return sums

    def to_markets(self, values: np.ndarray) -> np.ndarray:
        """The sum of the sample's values, weighted by its exposure to each market."""
        return self.shares.T @ self.to_traders(values)

    def unsigned(self) -> Self:
        return self if self.factors is None else replace(self, factors=abs(self.factors))


@dataclass(frozen=True)
class ShockParts:
    exposure: np.ndarray  # periods by markets by terms, where there is a shock
    common: np.ndarray  # periods by markets, net of the flow's mean over the periods
    own: np.ndarray  # periods by markets
    terms: np.ndarray  # rows by terms, from the whole shocks
    recentred: np.ndarray  # the same, from the own parts


@dataclass(frozen=True)
class ExposedSample:
    sample: Sample
    terms: int
    markets: pl.DataFrame  # a `flow` shares a common part. Own parts cluster by `product`, and by `country` and period
    shocks: np.ndarray  # periods by markets; NaN where there is none
    paths: Callable[[int], Sequence[Path]]  # by period, so that one period's matrices are in memory at a time

    def all_paths(self) -> Iterator[tuple[int, Path]]:
        return ((period, path) for period in range(len(self.shocks)) for path in self.paths(period))

    @cached_property
    def _clusters(self) -> tuple[np.ndarray, np.ndarray]:
        product, country = (self.markets[name].rank("dense").to_numpy() - 1 for name in ("product", "country"))
        return product, country

    @cached_property
    def parts(self) -> ShockParts:
        flows = self.markets["flow"].unique().sort().to_list()
        in_flow = np.array([(self.markets["flow"] == name).to_numpy() for name in flows], dtype=float)
        known, shocks = ~np.isnan(self.shocks), np.nan_to_num(self.shocks)
        exposure, own = np.zeros((*shocks.shape, self.terms)), np.zeros(shocks.shape)
        means, is_used = np.zeros((2, len(shocks), len(flows)))
        rebuilt = np.zeros((len(self.sample), self.terms, 2))
        for t in range(len(shocks)):
            for path in (paths := self.paths(t)):
                exposure[t, :, path.term] += known[t] * path.unsigned().to_markets(self.sample.weights)
                is_used[t, flows.index(path.flow)] = 1
            weight = in_flow * exposure[t].sum(axis=1)
            means[t] = weight @ shocks[t] / np.maximum(weight.sum(axis=1), np.finfo(float).tiny)
            own[t] = known[t] * (shocks[t] - means[t] @ in_flow)
            for path in paths:
                rebuilt[path.rows, path.term] += path.to_rows(np.c_[shocks[t], own[t]])
        usual = means.sum(axis=0) / np.maximum(is_used.sum(axis=0), 1)
        return ShockParts(exposure, known * ((means - usual) @ in_flow), own, rebuilt[..., 0], rebuilt[..., 1])

    def sums_of_shares(self) -> np.ndarray:
        """Rows by terms, over the markets that have a shock."""
        sums = np.zeros((len(self.sample), self.terms))
        for t, path in self.all_paths():
            sums[path.rows, path.term] += path.to_rows(1.0 - np.isnan(self.shocks[t]))
        return sums

    def market_sums(self, values: Callable[[int], np.ndarray]) -> np.ndarray:
        """Periods by markets by terms by columns: the exposure-weighted sums of a term's `values`, rows by columns."""
        sums = np.zeros((*self.shocks.shape, self.terms, values(0).shape[1]))
        for t, path in self.all_paths():
            sums[t, :, path.term] += path.to_markets(values(path.term))
        return sums

    def variance(self, sums: np.ndarray, loadings: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """That from the own parts, and each period's score from the common ones.

        `sums` are the residuals', periods by markets by terms, and `loadings` those of a fit with the terms as its
        instruments.
        """
        own = market_variance(self.parts.own[..., None] * sums @ loadings, *self._clusters)
        return own, (self.parts.common[..., None] * sums).sum(axis=1) @ loadings

    @cached_property
    def effective(self) -> pl.DataFrame:
        """A row for each term: its effective number of shocks, and of their clusters."""
        product, country = self._clusters
        return pl.DataFrame(
            {
                "shocks": effective_number(exposure.ravel()),
                "markets": effective_number(exposure.sum(axis=0)),
                "products": effective_number(exposure.sum(axis=0), product),
                "country_years": effective_number(sum_by(country, exposure.T).ravel()),
            }
            for exposure in np.moveaxis(self.parts.exposure, 2, 0)
        )

    @property
    def clusters(self) -> np.ndarray:
        """For each term, the smaller effective number."""
        return self.effective.select(pl.min_horizontal("products", "country_years")).to_series().to_numpy()
