"""Ordinary and two-stage least squares on arrays."""

from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True)
class LinearFit:
    """An estimator of the form `loadings`' z'y. For OLS, z is x."""

    params: np.ndarray  # (terms,)
    loadings: np.ndarray  # (instruments, terms): z @ loadings is each row's influence on the estimates


def least_squares(y: np.ndarray, x: np.ndarray, z: np.ndarray | None = None) -> LinearFit:
    """OLS of `y` (rows,) on `x` (rows, terms), or 2SLS with the instruments `z` (rows, instruments).

    The columns of `x` must be independent, and so must those of `z`. Any rows with the same cross-products give the
    same fit, so many rows are best passed through `rank.compress` first. `y` (outcomes, rows) fits several at once.
    """
    basis, triangle = np.linalg.qr(x if z is None else z)
    weights = np.linalg.inv(triangle).T  # from the basis to the estimates
    if z is not None:
        fitted, fitted_triangle = np.linalg.qr(basis.T @ x)
        weights = fitted @ np.linalg.inv(fitted_triangle).T
    return LinearFit(y @ basis @ weights, np.linalg.solve(triangle, weights))


def partial_out(columns: np.ndarray, controls: np.ndarray) -> np.ndarray:
    """The residuals of `columns` on the independent columns `controls`."""
    if not controls.size:
        return columns
    basis = np.linalg.qr(controls)[0]
    return columns - basis @ (basis.T @ columns)
