"""Which columns are linearly independent, judged from their rows or, where those are not kept, from cross-products."""

from typing import TypeVar

import numpy as np

Length = TypeVar("Length", float, np.ndarray)
COLLINEAR = 1e-7  # of a column's length: the other columns leave less than this of one that they explain
WELL_CONDITIONED = 1e-4  # above this eigenvalue of the correlations, cross-products still give twelve digits
BLOCK = 8_192  # rows that are decomposed at a time


def compress(columns: np.ndarray) -> np.ndarray:
    """A square triangular matrix with the cross-products of `columns`. Least squares cannot tell the two apart."""
    count = columns.shape[1]
    gram, factor = columns.T @ columns, np.zeros((count, count))
    filled = np.flatnonzero(gram.diagonal())
    scale = np.sqrt(gram.diagonal()[filled])
    correlations = gram[np.ix_(filled, filled)] / np.outer(scale, scale)
    if np.linalg.eigvalsh(correlations).min(initial=1) > WELL_CONDITIONED:
        factor[np.ix_(filled, filled)] = np.linalg.cholesky(correlations).T * scale
        return factor
    blocks = (np.linalg.qr(columns[first : first + BLOCK], mode="r") for first in range(0, len(columns), BLOCK))
    return np.asarray(np.linalg.qr(np.vstack([*blocks, factor]), mode="r"))


def reference_length(deviations: Length, level: Length) -> Length:
    """What a column is judged against, from the lengths of its deviations from the mean and of the mean itself.

    A column that varies only in its last digits must not pass for one that varies.
    """
    return np.maximum(deviations, 1e-6 * level)


def independent_columns(columns: np.ndarray, lengths: np.ndarray, tolerance: float = COLLINEAR) -> np.ndarray:
    """True for each column of which those before it leave more than `tolerance` times its entry in `lengths`.

    Lengths are taken before anything is absorbed, so that what is left of an absorbed column is known for rounding.
    """
    basis, kept = np.empty((len(columns), 0)), np.zeros(columns.shape[1], dtype=bool)
    for i, column in enumerate(columns.T):
        for _ in range(2):  # the second pass removes the rounding of the first
            column = column - basis @ (basis.T @ column)
        if (left := np.linalg.norm(column)) > tolerance * lengths[i]:
            basis, kept[i] = np.column_stack([basis, column / left]), True
    return kept


def spectrum(gram: np.ndarray, squares: np.ndarray | None = None) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The scale that frees cross-products of their units, and then their eigenvalues, rising, and eigenvectors.

    Where something has been partialled out, `squares` gives the columns' sums of squares from before.
    """
    squares = gram.diagonal() if squares is None else squares
    scale = np.divide(1, np.sqrt(abs(squares)), out=np.zeros(len(gram)), where=squares > 0)
    values, vectors = np.linalg.eigh(gram * np.outer(scale, scale))
    return scale, values, vectors


def inverse_root(
    gram: np.ndarray, tolerance: float, squares: np.ndarray | None = None, *, is_relative: bool = False
) -> np.ndarray:
    """R with R' gram R = I and a column for each independent direction, so that RR' is a generalised inverse.

    An eigenvalue of the `spectrum` below `tolerance`, or below that share of the largest, counts as zero. How much
    rounding a caller's cross-products carry depends on how it summed them, so there is no default.
    """
    scale, values, vectors = spectrum(gram, squares)
    kept = values > tolerance * (values.max(initial=0) if is_relative else 1)
    return scale[:, None] * vectors[:, kept] / np.sqrt(values[kept])


def independent_in(gram: np.ndarray, tolerance: float) -> np.ndarray:
    """`independent_columns` from cross-products. `tolerance` is a share of a column's sum of squares."""
    scale, values, vectors = spectrum(gram)
    rows = np.sqrt(np.where(values > tolerance, values, 0))[:, None] * vectors.T * (scale > 0)
    return independent_columns(rows, np.ones(len(gram)), np.sqrt(tolerance))
