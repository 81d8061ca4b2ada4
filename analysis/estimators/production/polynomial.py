"""Polynomials, on rescaled variables so that cross-products lose few digits."""

from collections.abc import Sequence
from itertools import combinations_with_replacement

import numpy as np

from tradewake.analysis.estimators.regression.rank import inverse_root, spectrum
from tradewake.analysis.estimators.results import EstimationError

SINGULAR = 1e-11  # an eigenvalue of a correlation matrix below this counts as zero


def exponents(variables: int, degree: int) -> np.ndarray:
    """(terms, variables) for a full polynomial: the constant, then the linear terms, and so on up."""
    terms = (term for order in range(degree + 1) for term in combinations_with_replacement(range(variables), order))
    return np.array([[term.count(variable) for variable in range(variables)] for term in terms])


def monomials(x: np.ndarray, powers: np.ndarray) -> np.ndarray:
    """(rows, terms). Each term is one multiplication away from a lower one."""
    x = np.asfortranarray(x)
    terms = np.empty((len(x), len(powers)), order="F")
    made: dict[tuple[int, ...], int] = {}
    for column, power in enumerate(powers.tolist()):
        last = max((variable for variable, order in enumerate(power) if order), default=0)
        lower = made.get((*power[:last], power[last] - 1, *power[last + 1 :]))
        if lower is None:
            terms[:, column] = np.prod([x[:, variable] ** order for variable, order in enumerate(power)], axis=0)
        else:
            np.multiply(terms[:, lower], x[:, last], out=terms[:, column])
        made[tuple(power)] = column
    return terms


def mean_slopes(terms: np.ndarray, powers: np.ndarray) -> np.ndarray:
    """(variables, terms): each term's mean derivative. The derivative of a term must itself be among the terms."""
    means = dict(zip(map(tuple, powers.tolist()), terms.mean(axis=0), strict=True))
    steps = np.eye(powers.shape[1], dtype=int)
    return powers.T * np.array([[means.get(tuple(lower), 0.0) for lower in (powers - s).tolist()] for s in steps])


def whiten(x: np.ndarray, names: Sequence[str]) -> tuple[np.ndarray, np.ndarray]:
    """Uncorrelated columns of mean 0 and variance 1, and the matrix that makes them from centred `x`."""
    centred = x - x.mean(axis=0)
    cov = centred.T @ centred / len(x)
    deviation = np.sqrt(np.diag(cov))
    if (constant := deviation <= 1e-9 * np.maximum(abs(x[0]), 1)).any():
        raise EstimationError(f"{_listed(names, constant)} does not vary, so it is collinear with the constant.")
    _, values, vectors = spectrum(cov)
    if values[0] < SINGULAR:
        raise EstimationError(f"{_listed(names, abs(vectors[:, 0]) > 1e-4)} are collinear. Leave one of them out.")
    rotation = (vectors / np.sqrt(values)) @ vectors.T / deviation[:, None]
    return (rotation.T @ centred.T).T, rotation


def _listed(names: Sequence[str], chosen: np.ndarray) -> str:
    return ", ".join(dict.fromkeys(name for name, wanted in zip(names, chosen, strict=True) if wanted))


def basis(x: np.ndarray, names: Sequence[str], degree: int) -> np.ndarray:
    """Orthogonal columns of mean square 1 that span a full polynomial in `x`.

    A redundant higher term, such as the square of a dummy, is left out: it changes no fitted value.
    """
    terms = monomials(whiten(x, names)[0], exponents(x.shape[1], degree))
    products = terms.T @ terms / len(x)
    return (inverse_root(products, SINGULAR, np.maximum(products.diagonal(), SINGULAR)).T @ terms.T).T


def residual(values: np.ndarray, orthogonal: np.ndarray) -> np.ndarray:
    """What a `basis` leaves unexplained."""
    for _ in range(2):  # the second pass removes the rounding of the first
        values = (values.T - values.T @ orthogonal / len(values) @ orthogonal.T).T
    return values


def require_variation(before: np.ndarray, after: np.ndarray, names: Sequence[str], controls: str) -> None:
    """Refuse columns of which the controls leave nothing."""
    if (gone := after.var(axis=0) <= SINGULAR * before.var(axis=0)).any():
        raise EstimationError(f"{_listed(names, gone)} is collinear with {controls}, so it has no elasticity.")
