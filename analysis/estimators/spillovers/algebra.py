"""Normal equations that may be singular, as dummies and bootstrap samples make them."""

import numpy as np

from tradewake.analysis.estimators.regression.rank import inverse_root, spectrum

# A column counts as explained when less than this share of its sum of squares is left. The cells' sums are pooled and
# then partialled out, which costs them more digits than a regression's.
TOLERANCE = 1e-10


def solve(gram: np.ndarray, right: np.ndarray) -> np.ndarray:
    """One solution of the normal equations."""
    root = inverse_root(gram, TOLERANCE)
    return root @ (root.T @ right)


def identified(gram: np.ndarray) -> np.ndarray:
    """Which coefficients are the same in all solutions of the normal equations."""
    _, values, vectors = spectrum(gram)
    return (vectors[:, values > TOLERANCE] ** 2).sum(axis=1) > 1 - 1e-6
