"""Absorbs fixed effects and group trends: the residuals of a regression on their dummies.

The dummies of the fixed effect with most levels are orthogonal, so it is eliminated exactly. Where the others have few
levels, as years and industries do, their normal equations are then solved directly, and nothing iterates. Otherwise
pyfixest iterates, or LSMR if there are trends, which pyfixest does not take.
"""

from collections.abc import Mapping, Sequence
from functools import cached_property

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.linalg import lsmr

from tradewake.analysis.estimators.results import EstimationError

DIRECT_LEVELS = 2_000  # beside those of the largest fixed effect
DIRECT_WORK = 100  # products for each row, to form the normal equations
TOLERANCE = 1e-13  # relative to a column's size
SWEEPS = 60  # of alternating projections, which are fastest where the levels are well connected
MAX_ITER = 20_000


class FixedEffects:
    """`effects` hold codes from 0 without gaps. `trends` gives, by an effect's place, a variable with a slope in each
    of its levels. `root_weights` are the square roots of the rows' weights."""

    def __init__(
        self,
        effects: Sequence[np.ndarray],
        trends: Mapping[int, np.ndarray] | None = None,
        root_weights: np.ndarray | None = None,
    ) -> None:
        self.effects, self._has_trends = effects, bool(trends)
        self._root_weights = np.ones(len(effects[0])) if root_weights is None else root_weights
        blocks = [self._blocks(codes, (trends or {}).get(i)) for i, codes in enumerate(effects)]
        widths = np.array([len(own) * (int(codes.max()) + 1) for own, codes in zip(blocks, effects, strict=True)])
        order = np.argsort(-widths, kind="stable")
        self._largest, self._starts = int(widths.max()), (np.cumsum(widths[order]) - widths[order])[np.argsort(order)]
        self._dummies = _side_by_side([block for i in order for block in blocks[i]])

    def _blocks(self, codes: np.ndarray, time: np.ndarray | None) -> list[tuple[np.ndarray, np.ndarray]]:
        """An effect's dummies and their products with centred time. Each column has length 1, or 0."""
        values, root = [self._root_weights], self._root_weights
        if time is not None:
            centred = time - (np.bincount(codes, root**2 * time) / np.bincount(codes, root**2))[codes]
            centred = np.where(abs(centred) > 1e-12 * abs(time), centred, 0)  # the rest is rounding
            centred -= (np.bincount(codes, root**2 * centred) / np.bincount(codes, root**2))[codes]
            values.append(root * centred)
        lengths = [np.sqrt(np.bincount(codes, value**2)) for value in values]
        return [
            (codes, value / np.where(size > 0, size, 1)[codes]) for value, size in zip(values, lengths, strict=True)
        ]

    @cached_property
    def _normal_equations(self) -> tuple[sparse.csr_array, np.ndarray, np.ndarray] | None:
        """The largest effect's products with the others; which of those are independent; their Cholesky factor."""
        if self._dummies.shape[1] - self._largest > DIRECT_LEVELS:
            return None
        others = self._dummies[:, self._largest :]
        products = (others.T.tocsr() @ self._dummies).tocsc()
        overlap = products[:, : self._largest].T
        if np.sum(np.diff(overlap.indptr).astype(float) ** 2) > DIRECT_WORK * max(others.shape[0], 1e5):
            return None
        net = (products[:, self._largest :] - overlap.T @ overlap).toarray()
        if not net.size or net.diagonal().max() <= TOLERANCE:
            return overlap, np.empty(0, int), np.empty((0, 0))
        factor, order, rank, _ = linalg.lapack.dpstrf(net, tol=TOLERANCE)
        return overlap, order[:rank] - 1, np.triu(factor[:rank, :rank])

    def absorb(self, columns: np.ndarray) -> np.ndarray:
        """Overwrites `columns`, rows by variables and already times `root_weights`, with what the effects leave."""
        if self._normal_equations is None:
            return self._by_lsmr(columns) if self._has_trends else self._by_pyfixest(columns)
        overlap, independent, factor = self._normal_equations
        # Normal equations lose digits where few rows connect the levels. A second pass wins them back.
        for _ in range(2 if (factor.diagonal() < 1e-2).any() else 1):
            for column in columns.T:
                of_largest, of_others = np.split(self._dummies.T @ column, [self._largest])
                right, slopes = of_others - overlap.T @ of_largest, np.zeros(len(of_others))
                slopes[independent] = linalg.cho_solve((factor, False), right[independent], check_finite=False)
                column -= self._dummies @ np.concatenate([of_largest - overlap @ slopes, slopes])
        return columns

    def estimates(self, column: np.ndarray, place: int) -> np.ndarray:
        """The fixed effects at `place` in a regression of `column`. Only their differences are identified."""
        first, lengths = self._starts[place], np.sqrt(np.bincount(self.effects[place], self._root_weights**2))
        return self._coefficients(column)[first : first + len(lengths)] / lengths

    def _coefficients(self, column: np.ndarray) -> np.ndarray:
        """On the dummies; the shortest, where several fit alike."""
        found, stopped = lsmr(self._dummies, column, atol=TOLERANCE, btol=TOLERANCE, conlim=0, maxiter=MAX_ITER)[:2]
        if stopped > 5:
            raise _not_converged()
        return found

    def _by_lsmr(self, columns: np.ndarray) -> np.ndarray:
        for column in columns.T:
            column -= self._dummies @ self._coefficients(column)
        return columns

    def _by_pyfixest(self, columns: np.ndarray) -> np.ndarray:
        from pyfixest.core.demean import demean, demean_within

        size = np.linalg.norm(columns, axis=0) / np.sqrt(len(columns))
        scale = np.outer(self._root_weights, np.where(size > 0, size, 1))  # pyfixest's tolerance is absolute
        codes, weights = np.column_stack(self.effects), self._root_weights**2
        left, converged = demean(columns / scale, codes, weights, tol=TOLERANCE, maxiter=SWEEPS)
        if not converged:
            left, converged, _ = demean_within(columns / scale, codes.astype(np.uint32), weights, TOLERANCE, MAX_ITER)
        if not converged:
            raise _not_converged()
        return np.multiply(left, scale, out=columns)


def _side_by_side(blocks: Sequence[tuple[np.ndarray, np.ndarray]]) -> sparse.csr_array:
    """Each row has one entry in each block."""
    starts = np.cumsum([0, *(int(codes.max()) + 1 for codes, _ in blocks)])
    rows, kind = len(blocks[0][0]), np.int32 if len(blocks) * len(blocks[0][0]) < 2**31 else np.int64
    places = np.stack([(codes + start).astype(kind) for (codes, _), start in zip(blocks, starts, strict=False)], axis=1)
    values = np.column_stack([value for _, value in blocks])
    ends = np.arange(rows + 1, dtype=kind) * len(blocks)
    return sparse.csr_array((values.ravel(), places.ravel(), ends), (rows, starts[-1]))


def _not_converged() -> EstimationError:
    return EstimationError(
        f"The fixed effects could not be absorbed in {MAX_ITER:,} iterations, because few rows connect their levels. "
        "Use fewer or coarser ones."
    )
