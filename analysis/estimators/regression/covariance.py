"""The sandwich: homoskedastic, heteroskedasticity-robust, or clustered one way or two (Cameron, Gelbach and Miller
2011), with fixest's small-sample correction."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from tradewake.analysis.estimators.regression.rank import spectrum

FEW_CLUSTERS = 20


def sum_by(codes: np.ndarray, columns: np.ndarray) -> np.ndarray:
    """Codes by columns."""
    return np.column_stack([np.bincount(codes, column) for column in columns.T])


def meat(scores: np.ndarray, cluster: np.ndarray | None = None) -> np.ndarray:
    """The cross-products of `scores`, rows by terms, after they are summed within each cluster."""
    sums = scores if cluster is None else sum_by(cluster, scores)
    return sums.T @ sums


def intersection(first: np.ndarray, second: np.ndarray) -> np.ndarray | None:
    """Codes for the pairs of two clusters, or None if each row has a pair of its own."""
    pairs = first.astype(np.int64) * (int(second.max()) + 1) + second
    return None if np.diff(np.sort(pairs)).all() else np.unique(pairs, return_inverse=True)[1]


def is_nested(inner: np.ndarray, outer: np.ndarray) -> bool:
    holder = np.empty(inner.max() + 1, outer.dtype)
    holder[inner] = outer
    return bool((holder[inner] == outer).all())


def absorbed_parameters(effects: Iterable[tuple[int, bool]], slopes: int = 0) -> int:
    """As fixest counts them, from each fixed effect's number of levels and whether it is nested in a cluster.

    There is one constant, and each effect adds its levels but one, unless it is nested in a cluster. That holds also
    for an effect that another makes redundant, like regions beside their firms. Group trends count in full.
    """
    return 1 + slopes + sum(levels - 1 for levels, nested in effects if not nested)


def small_sample_factor(nobs: int, parameters: int, clusters: int | None = None) -> float:
    """For the variance. With two-way clustering, `clusters` is the smaller number."""
    return (nobs if clusters is None else clusters / (clusters - 1) * (nobs - 1)) / (nobs - parameters)


def degrees_of_freedom(nobs: int, parameters: int, clusters: int | None = None) -> int:
    """Of the t distribution behind intervals and p-values."""
    return nobs - parameters if clusters is None else clusters - 1


@dataclass(frozen=True)
class CovarianceEstimator:
    nobs: int
    clusters: Sequence[np.ndarray] = ()  # codes from 0 without gaps
    absorbed: int = 0  # parameters beside the terms, from `absorbed_parameters`
    robust: bool = True
    small_sample: bool = True
    absorbed_one_way: Sequence[int] = ()  # with two clusters, what `absorbed` would be with each alone

    @cached_property
    def fewest_clusters(self) -> int | None:
        return min((int(codes.max()) + 1 for codes in self.clusters), default=None)

    @cached_property
    def _groups(self) -> list[np.ndarray | None]:
        return [*self.clusters, intersection(*self.clusters)] if len(self.clusters) == 2 else [*self.clusters] or [None]

    def df(self, terms: int) -> float:
        return (
            degrees_of_freedom(self.nobs, self.absorbed + terms, self.fewest_clusters) if self.small_sample else np.inf
        )

    def correction(self, terms: int) -> float:
        return small_sample_factor(self.nobs, self.absorbed + terms, self.fewest_clusters) if self.small_sample else 1

    def _parts(self, influence: np.ndarray, residuals: np.ndarray, *, overwrite: bool = False) -> list[np.ndarray]:
        """`residuals` can have a column for each of several equations. The result then runs equation by equation."""
        residuals = residuals.reshape(self.nobs, -1)
        if not self.robust:
            return [np.kron(residuals.T @ residuals / self.nobs, influence.T @ influence)]
        if overwrite:
            scores = np.multiply(influence, residuals, out=influence)
        else:
            scores = (residuals.T[:, None, :] * influence.T).reshape(-1, self.nobs).T
        return [meat(scores, codes) for codes in self._groups]

    def of_params(
        self, influence: np.ndarray, residuals: np.ndarray, *, overwrite: bool = False
    ) -> tuple[np.ndarray, np.ndarray]:
        """The estimates' covariance, and for which of them the two-way variance, a difference, was not positive.

        Those get the larger one-way variance and no covariances, as in MacKinnon, Nielsen and Webb (2024). With
        `overwrite`, the scores take the place of `influence` in memory.
        """
        parts, terms = self._parts(influence, residuals, overwrite=overwrite), influence.shape[1]
        if len(parts) == 1:
            return parts[0] * self.correction(terms), np.zeros(terms, bool)
        cov = (parts[0] + parts[1] - parts[2]) * self.correction(terms)
        repaired = ~(cov.diagonal() > 0)
        if not repaired.any():
            return cov, repaired
        one_way = [
            part.diagonal() * replace(self, clusters=[codes], absorbed=absorbed).correction(terms)
            for part, codes, absorbed in zip(parts[:2], self.clusters, self.absorbed_one_way, strict=True)
            if absorbed + terms < self.nobs
        ]
        cov[repaired, :] = cov[:, repaired] = 0
        cov[repaired, repaired] = np.max(one_way or [np.full(terms, np.nan)], axis=0)[repaired]
        return cov, repaired

    def of_moments(self, instruments: np.ndarray, residuals: np.ndarray) -> np.ndarray:
        """Uncorrected. A test needs a positive definite matrix; if a two-way one is not, it gets the cautious sum."""
        parts = self._parts(instruments, residuals)
        if len(parts) == 1:
            return parts[0]
        both = parts[0] + parts[1] - parts[2]
        return both if spectrum(both, parts[0].diagonal())[1][0] > 0 else parts[0] + parts[1]
