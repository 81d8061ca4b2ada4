"""The user's shares, shocks and sector clusters, checked against each other."""

from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from scipy import sparse

from tradewake.analysis.estimators.results import EstimationError

Shares: TypeAlias = np.ndarray | sparse.csr_array  # rows by sectors. Sparse ones stay sparse


def read_shares(shares: Any, rows: int) -> Shares:
    if isinstance(shares, pd.DataFrame) and hasattr(shares, "sparse"):
        shares = shares.sparse.to_coo()
    try:
        matrix = sparse.csr_array(shares, dtype=float) if sparse.issparse(shares) else np.asarray(shares, dtype=float)
    except (TypeError, ValueError):
        raise EstimationError("`shares` must be a matrix of numbers, dense or from scipy.sparse.") from None
    if matrix.ndim != 2 or matrix.shape[0] != rows:
        raise EstimationError(
            f"`shares` has the shape {matrix.shape}. It needs a row for each of the data's {rows:,}, in their order, "
            "and a column for each sector."
        )
    return matrix


def shares_of(shares: Shares, position: np.ndarray) -> Shares:
    """Those of the rows in the sample. The others may hold anything."""
    used = shares if len(position) == shares.shape[0] else shares[position]
    entries = used.data if sparse.issparse(used) else used
    if not np.isfinite(entries).all():
        raise EstimationError("`shares` holds missing or infinite values. Write 0 where a row has no exposure.")
    if not np.any(entries):
        raise EstimationError("`shares` is 0 in every usable row.")
    return used


def by_sector(values: Any, name: str, sectors: int) -> np.ndarray:
    """Sectors by columns."""
    try:
        numbers = np.asarray(values, dtype=float)
    except (TypeError, ValueError):
        raise EstimationError(f"`{name}` must hold numbers. Turn labels into dummies.") from None
    if numbers.ndim not in (1, 2) or len(numbers) != sectors:
        raise EstimationError(f"`{name}` needs a row for each of the {sectors:,} columns of `shares`.")
    if not np.isfinite(numbers).all():
        raise EstimationError(f"`{name}` holds missing or infinite values. Write 0 for a shock that adds nothing.")
    return numbers.reshape(sectors, -1)


def cluster_codes(labels: Any, sectors: int) -> np.ndarray:
    """0, 1, ... in order of appearance. Without labels each sector stands alone."""
    if labels is None:
        return np.arange(sectors)
    if isinstance(labels, str) or not hasattr(labels, "__len__") or len(labels) != sectors:
        raise EstimationError(f"`sector_clusters` needs a label for each of the {sectors:,} columns of `shares`.")
    codes, _ = pd.factorize(pd.Series([tuple(label) if np.ndim(label) else label for label in labels]))
    if (codes < 0).any():
        raise EstimationError("`sector_clusters` has missing labels. Give such a sector a label of its own.")
    return codes


def effective_number(exposure: np.ndarray, codes: np.ndarray | None = None) -> float:
    """The inverse Herfindahl index of the sectors' exposure, or of its sums by `codes`."""
    parts = np.abs(exposure) if codes is None else np.bincount(codes, np.abs(exposure))
    return float(parts.sum() ** 2 / (parts**2).sum())
