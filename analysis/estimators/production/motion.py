"""The second stage of OP, LP, ACF and GNR: omega = phi - x b, and omega = g(omega the year before) + xi.

A polynomial in lagged omega is, whatever b, a combination of the monomials in lagged phi and x. So one pass over the
data gathers their cross-products, and trying a value of b then costs the same for a million rows as for a hundred.
"""

from collections.abc import Sequence

import numpy as np
from scipy import special

from tradewake.analysis.estimators.production.polynomial import SINGULAR, exponents, monomials, whiten
from tradewake.analysis.estimators.production.sample import Sample
from tradewake.analysis.estimators.results import EstimationError

CHUNK = 4096  # rows whose monomials are held at once


class LawOfMotion:
    """Its methods take a `shift`: b less the least-squares b, in units that make every direction alike.

    `extra` has a row for each of `sample.later`, and holds the columns whose products with xi are wanted.
    """

    def __init__(
        self,
        sample: Sample,
        phi: np.ndarray,
        x: np.ndarray,
        names: Sequence[str],
        extra: np.ndarray,
        degree: int,
        survival: np.ndarray | None = None,
    ) -> None:
        standard, rotation = whiten(x, names)
        slopes = standard.T @ (phi - phi.mean()) / len(phi)
        omega = phi - phi.mean() - standard @ slopes
        if omega.var() <= SINGULAR * phi.var():
            raise EstimationError("The inputs leave no variation in productivity. Is the proxy or the output wrong?")
        self.unit = float(omega.std())
        self.least_squares = rotation @ slopes
        self._rotation = rotation * self.unit

        current = np.vstack([omega / self.unit, standard.T])
        lagged = current.take(sample.later - 1, axis=1)
        if survival is not None:
            lagged = np.vstack([lagged, whiten(survival[:, None], ["The probability of survival"])[0].T])
        powers = exponents(len(lagged), degree)
        self._powers = powers[:, : len(current)]
        # The multinomial theorem gives each monomial's place in a term omega^i P^j of g.
        order = self._powers.sum(axis=1)
        term = np.unique(order * (degree + 1) + powers[:, len(current) :].sum(axis=1), return_inverse=True)[1]
        ways = special.factorial(order) / special.factorial(self._powers).prod(axis=1)
        self._expansion = np.eye(term.max() + 1)[term] * ways[:, None]
        sample.require(x.shape[1] + term.max() + 1, lagged=True)

        others = np.vstack([current.take(sample.later, axis=1), extra.T])
        products = np.zeros((len(powers) + len(others),) * 2)
        for first in range(0, len(sample.later), CHUNK):
            rows = slice(first, first + CHUNK)
            block = np.vstack([monomials(lagged[:, rows].T, powers).T, others[:, rows]])
            products += block @ block.T
        self._products = products / len(sample.later)
        self._extra = len(powers) + len(current)

    def coefficients(self, shift: np.ndarray) -> np.ndarray:
        return self.least_squares + self._rotation @ shift

    def shift(self, coefficients: np.ndarray) -> np.ndarray:
        return np.linalg.solve(self._rotation, coefficients - self.least_squares)

    def innovation(self, shift: np.ndarray) -> tuple[float, np.ndarray]:
        """The mean of xi squared, and of xi times each extra column, with xi in `unit`s."""
        omega = np.concatenate([[1.0], -shift])
        # Rescaling lagged omega changes no fitted value, and keeps its powers near one.
        terms = self._expansion * ((omega / np.sqrt(omega @ omega)) ** self._powers).prod(axis=1)[:, None]
        lags, extra = len(terms), self._extra
        moments = terms.T @ self._products[:lags, :extra]
        try:
            g = np.linalg.solve(moments[:, :lags] @ terms, moments[:, lags:] @ omega)
        except np.linalg.LinAlgError:
            return np.nan, np.full(len(self._products) - extra, np.nan)
        xi = np.concatenate([-terms @ g, omega])
        products = self._products[:, :extra] @ xi
        return float(xi @ products[:extra]), products[extra:]
