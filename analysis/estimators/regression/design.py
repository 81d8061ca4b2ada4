"""From a frame to regressions: its usable rows, with the fixed effects absorbed once for all of them."""

from collections.abc import Mapping, Sequence
from copy import copy
from functools import cached_property
from typing import Self

import numpy as np
import pandas as pd

from tradewake.analysis.estimators.panel import Frame
from tradewake.analysis.estimators.regression.absorption import FixedEffects
from tradewake.analysis.estimators.regression.covariance import (
    FEW_CLUSTERS,
    CovarianceEstimator,
    absorbed_parameters,
    is_nested,
)
from tradewake.analysis.estimators.regression.least_squares import LinearFit, least_squares, partial_out
from tradewake.analysis.estimators.regression.rank import COLLINEAR, compress, independent_columns, reference_length
from tradewake.analysis.estimators.regression.sample import RegressionSample, usable_rows
from tradewake.analysis.estimators.results import EstimationError, Regression

BEYOND = "beyond the fixed effects and the other terms"


class Design:
    """The `columns` are the variables, net of the fixed effects and times the roots of the weights.

    Without fixed effects they are net of their means, so that a variable like the year costs no digits, and the last
    is the `constant`, which every regression then has.
    """

    def __init__(
        self,
        data: Frame,
        variables: Sequence[str],
        absorb: Sequence[str] = (),
        clusters: Sequence[str] = (),
        *,
        trends: Mapping[str, str] | None = None,
        weights: str | None = None,
        robust: bool = True,
        small_sample: bool = True,
    ) -> None:
        if len(clusters) > (2 if robust else 0):
            raise EstimationError("Give at most two clusters, and none with robust=False.")
        self.names, self._trends = list(dict.fromkeys(variables)), trends or {}
        self._absorb, self._clusters = list(dict.fromkeys([*absorb, *self._trends])), clusters
        self._options = (robust, small_sample)
        sample = usable_rows(data, [*self.names, *self._trends.values()], self._absorb, clusters, weights)
        self.constant = [] if self._absorb else ["constant_" if "constant" in self.names else "constant"]
        self.names += self.constant
        self._load(sample)

    def on(self, sample: RegressionSample) -> Self:
        """The same design on other rows, weights or values."""
        other = copy(self)
        for cached in ("_effects", "_levels", "covariance"):
            vars(other).pop(cached, None)
        other._load(sample)
        return other

    def _load(self, sample: RegressionSample) -> None:
        self.sample, self._nesting = sample, dict[tuple[str, str], bool]()
        self.root_weights = np.ones(len(sample)) if sample.weights is None else np.sqrt(sample.weights)
        self.columns = sample.matrix(self.names[: len(self.names) - len(self.constant)], spare=len(self.constant))
        self._means = self._centre(self.columns)
        self._spreads = np.sqrt(np.einsum("ij,ij->j", self.columns, self.columns))
        self._lengths = reference_length(self._spreads, np.sqrt(len(self.sample)) * abs(self._means))
        if self._absorb:
            self._effects.absorb(self.columns)
        else:
            self.columns[:, -1] = self.root_weights
        self.columns[:, np.einsum("ij,ij->j", self.columns, self.columns) <= (COLLINEAR * self._lengths) ** 2] = 0
        self._compressed = compress(self.columns)

    def _centre(self, columns: np.ndarray) -> np.ndarray:
        """In place, and then times the roots of the weights. Returns the means."""
        means = np.zeros(columns.shape[1])
        for _ in range(2):  # the second pass removes the rounding of the first
            mean = self.root_weights**2 @ columns / len(columns)
            columns -= mean
            means += mean
        if self.sample.weights is not None:
            columns *= self.root_weights[:, None]
        return means

    @cached_property
    def _effects(self) -> FixedEffects:
        return self.weighted_effects(self.root_weights)

    def weighted_effects(self, root_weights: np.ndarray) -> FixedEffects:
        """Its fixed effects and trends, or else its constant, under any weights."""
        slopes = {self._absorb.index(group): self.sample.matrix([time])[:, 0] for group, time in self._trends.items()}
        return FixedEffects(self.effect_codes, slopes, root_weights)

    @property
    def effect_codes(self) -> list[np.ndarray]:
        return [self.sample.codes[name] for name in self._absorb] or [np.zeros(len(self.sample), np.intp)]

    def absorbed(self, values: np.ndarray) -> np.ndarray:
        """Further variables, rows by columns, as the `columns` are."""
        columns = np.array(values, dtype=float, order="F")
        self._centre(columns)
        return self._effects.absorb(columns) if self._absorb else columns

    def _places(self, names: Sequence[str]) -> list[int]:
        return [self.names.index(name) for name in names]

    def compressed(self, names: Sequence[str], net_of: Sequence[str] = ()) -> np.ndarray:
        """A few rows with the cross-products of these columns, or of their residuals on the columns `net_of`."""
        return partial_out(self._compressed[:, self._places(names)], self._compressed[:, self._places(net_of)])

    def combine(self, names: Sequence[str], loadings: np.ndarray) -> np.ndarray:
        """The named columns times `loadings`, without a copy of them."""
        spread = np.zeros((len(self.names), *loadings.shape[1:]))
        np.add.at(spread, self._places(names), loadings)
        return (spread.T @ self.columns.T).T

    def partialled(self, names: Sequence[str], controls: Sequence[str]) -> np.ndarray:
        """The named columns' residuals on `controls`, rows by names."""
        slopes = least_squares(self.compressed(names).T, self.compressed(controls)).params
        return self.combine([*names, *controls], np.vstack([np.eye(len(names)), -slopes.T]))

    def independent(self, names: Sequence[str], given: Sequence[str] = ()) -> list[str]:
        """Those of `names` that vary beyond the fixed effects, the `given` ones and the ones before them."""
        if not names:
            return []
        both = [*given, *names]
        kept = independent_columns(self.compressed(both), self._lengths[self._places(both)])
        return [name for name, varies in zip(names, kept[len(given) :], strict=True) if varies]

    def is_rounding(self, name: str, length: float) -> bool:
        """Whether nothing is left of a variable, if its residuals have this length."""
        return bool(length <= COLLINEAR * self._lengths[self.names.index(name)])

    def require_variation(self, outcome: str, controls: Sequence[str] = ()) -> None:
        if not self.independent([outcome], controls):
            raise EstimationError(
                f"{outcome} does not vary {BEYOND if controls or self._absorb else 'at all'} in "
                f"{len(self.sample):,} usable rows, so there is nothing to explain."
            )

    def require_relevance(self, x: Sequence[str], instruments: Sequence[str], controls: Sequence[str]) -> None:
        """The rank condition."""
        if not x:
            return
        endogenous = self.compressed(x, controls)
        fitted = endogenous - self.compressed(x, [*controls, *instruments])
        if not independent_columns(fitted, np.linalg.norm(endogenous, axis=0)).all():
            raise EstimationError(f"The instruments do not move {', '.join(x)}, or cannot tell them apart.")

    @cached_property
    def _levels(self) -> dict[str, int]:
        return {name: int(codes.max()) + 1 for name, codes in self.sample.codes.items()}

    def _is_nested(self, name: str, others: Sequence[str]) -> bool:
        for other in (other for other in others if (name, other) not in self._nesting):
            self._nesting[name, other] = name == other or is_nested(self.sample.codes[name], self.sample.codes[other])
        return any(self._nesting[name, other] for other in others)

    def absorbed_parameters(self, clusters: Sequence[str] = ()) -> int:
        """With the constant, and without the fixed effects that are nested in `clusters`."""
        effects = [(self._levels[name], self._is_nested(name, clusters)) for name in self._absorb]
        return absorbed_parameters(effects, sum(self._levels[name] for name in self._trends))

    @cached_property
    def covariance(self) -> CovarianceEstimator:
        for name in self._clusters:
            # The scores of two clusters that are also fixed effects cancel, and their variance with them.
            if self._levels[name] < (3 if name in self._absorb else 2):
                raise EstimationError(
                    f"{len(self.sample):,} usable rows in {self._levels[name]} clusters of {name} are too few for "
                    "clustered standard errors."
                )
        clusters = [self.sample.codes[name] for name in self._clusters]
        absorbed, *one_way = (
            self.absorbed_parameters(names) if self._absorb else 0  # the constant is then a term
            for names in (self._clusters, *([name] for name in self._clusters))
        )
        return CovarianceEstimator(len(self.sample), clusters, absorbed, *self._options, one_way)

    def require_rows(self, terms: int) -> None:
        """`terms` does not count the constant."""
        rows, needed = len(self.sample), terms + self.absorbed_parameters()
        if rows <= needed and self._clusters:  # that count may be too high, and their correction does not use it
            ordered = sorted(self._absorb, key=self._levels.__getitem__)
            redundant = [a for i, a in enumerate(ordered) if any(self._is_nested(b, [a]) for b in ordered[i + 1 :])]
            needed -= sum(self._levels[name] - 1 for name in redundant)
            needed = max(needed, terms + self.absorbed_parameters(self._clusters))
        if rows <= needed:
            raise EstimationError(f"{rows:,} usable rows are too few for {terms} terms and the fixed effects.")

    def cluster_warnings(self) -> list[str]:
        fewest = self.covariance.fewest_clusters
        if fewest is None or fewest >= FEW_CLUSTERS:
            return []
        warning = (
            f"There are only {fewest} clusters of {min(self._clusters, key=self._levels.__getitem__)}, so the standard "
            "errors are themselves imprecise."
        )
        advice = f" Use the intervals given, which take t with {fewest - 1} degrees of freedom, not 1.96."
        return [warning + advice if self.covariance.small_sample else warning]

    def regress(
        self,
        y: str,
        x: Sequence[str],
        z: Sequence[str] | None = None,
        *,
        fit: LinearFit | None = None,
        quiet: Sequence[str] = (),
    ) -> Regression:
        """OLS of `y` on the independent terms `x`, or 2SLS with the instruments `z`, which include the exogenous terms.

        Both get the `constant` at their end. `fit` is another linear estimator's, on the same columns. No warning is
        given for the `quiet` terms.
        """
        terms, z = [*x, *self.constant], [*z, *self.constant] if z else None
        fit = fit or least_squares(
            self.compressed([y])[:, 0], self.compressed(terms), self.compressed(z) if z else None
        )
        params, loadings, outcome = fit.params.copy(), fit.loadings.copy(), self.names.index(y)
        residuals = self.combine([y, *terms], np.r_[1, -params])
        if self.constant:
            means = self._means[self._places(terms)]
            params[-1] += self._means[outcome] - means @ params
            loadings[:, -1] -= loadings @ means
        cov, repaired = self.covariance.of_params(self.combine(z or terms, loadings), residuals, overwrite=True)

        warnings, squares = [], residuals @ residuals
        if named := [term for term, was in zip(terms, repaired, strict=True) if was and term not in quiet]:
            warnings.append(
                f"The two-way variance is not positive for {', '.join(named)}. The larger one-way standard error "
                "stands in for it."
            )
        if self.is_rounding(y, np.sqrt(squares)):
            warnings.append(f"The terms fit {y} exactly, so the standard errors and p-values are only rounding.")
        total, within = self._spreads[outcome] ** 2, np.sum(self.compressed([y]) ** 2)
        return Regression(
            pd.Series(params, terms, name="estimate"),
            pd.DataFrame(cov, terms, terms),
            len(self.sample),
            self.covariance.df(len(terms)),
            self.sample.dropped,
            tuple(warnings),
            r_squared=float(1 - squares / total) if total else np.nan,
            within_r_squared=float(1 - squares / within) if within else np.nan,
            positions=self.sample.positions,
            _residuals=self.sample.aligned(residuals / self.root_weights),
        )
