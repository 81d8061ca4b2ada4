"""Absorbs fixed effects and group trends: the residuals of a regression on their dummies.

The dummies of the fixed effect with most levels are orthogonal, so it is eliminated exactly. That leaves normal
equations for the other levels. Where those are few, as years and industries are, they are solved directly, and
otherwise by conjugate gradients. Where few rows connect many levels, that is slow, and pyfixest's preconditioned solver
takes over, or LSMR if there are trends, which pyfixest does not take.
"""

from collections.abc import Mapping, Sequence
from functools import cached_property

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.linalg import LinearOperator, cg, lsmr

from tradewake.analysis.estimators.results import EstimationError

DIRECT_LEVELS = 2_000  # beside those of the largest fixed effect
DIRECT_WORK = 100  # products for each row, to form the normal equations
TOLERANCE = 1e-13  # relative to a column's size
GRADIENT_STEPS = 150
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
    def _products(self) -> tuple[sparse.csr_array, sparse.csr_array]:
        """Of the other levels' dummies with the largest effect's, and with each other."""
        products = self._dummies[:, self._largest :].T.tocsr() @ self._dummies
        return products[:, : self._largest], products[:, self._largest :]

    @cached_property
    def _cholesky(self) -> tuple[np.ndarray, np.ndarray] | None:
        """The other levels that are independent, and their normal equations' factor. None if that is too costly."""
        overlap, own = self._products
        work = np.sum(np.bincount(overlap.indices).astype(float) ** 2)
        if own.shape[0] > DIRECT_LEVELS or work > DIRECT_WORK * max(len(self._root_weights), 1e5):
            return None
        net = own.toarray() - (overlap @ overlap.T).toarray()
        for codes, start in zip(self.effects, self._starts - self._largest, strict=True):
            if start >= 0:  # each effect's dummies add up to the constant, so one level is its reference
                reference = start + np.bincount(codes, self._root_weights**2).argmax()
                net[reference, :] = net[:, reference] = 0
        if net.diagonal().max(initial=0) <= TOLERANCE:
            return np.empty(0, int), np.empty((0, 0))
        factor, order, rank, _ = linalg.lapack.dpstrf(net, tol=TOLERANCE)
        return order[:rank] - 1, np.triu(factor[:rank, :rank])

    def _solve(self, right: np.ndarray, length: float) -> np.ndarray | None:
        """The other levels' coefficients, for a column of this length. None if they are too slow to converge."""
        if self._cholesky is not None:
            (independent, factor), found = self._cholesky, np.zeros(len(right))
            found[independent] = linalg.cho_solve((factor, False), right[independent], check_finite=False)
            return found
        overlap, own = self._products
        net = LinearOperator(own.shape, lambda x: own @ x - overlap @ (x @ overlap), dtype=float)
        found, failed = cg(net, right, rtol=0, atol=100 * TOLERANCE * length, maxiter=GRADIENT_STEPS)
        return None if failed else found

    def absorb(self, columns: np.ndarray) -> np.ndarray:
        """Overwrites `columns`, rows by variables and already times `root_weights`, with what the effects leave."""
        # Normal equations lose digits where few rows connect the levels. A second pass wins them back.
        is_weak = self._cholesky is not None and (self._cholesky[1].diagonal() < 1e-2).any()
        for i, column in enumerate(columns.T):
            for _ in range(2 if is_weak else 1):
                of_largest, of_others = np.split(self._dummies.T @ column, [self._largest])
                others = self._solve(of_others - self._products[0] @ of_largest, float(np.linalg.norm(column)))
                if others is None:
                    self._absorb_slowly(columns[:, i:])
                    return columns
                column -= self._dummies @ np.concatenate([of_largest - others @ self._products[0], others])
        return columns

    def _absorb_slowly(self, columns: np.ndarray) -> None:
        if self._has_trends:
            for column in columns.T:
                column -= self._dummies @ self._coefficients(column)
            return
        from pyfixest.core.demean import demean_within

        size = np.linalg.norm(columns, axis=0) / np.sqrt(len(columns))
        scale = np.outer(self._root_weights, np.where(size > 0, size, 1))
        codes = np.column_stack(self.effects).astype(np.uint32)
        left, converged, _ = demean_within(columns / scale, codes, self._root_weights**2, TOLERANCE, MAX_ITER)
        if not converged:
            raise _not_converged()
        np.multiply(left, scale, out=columns)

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
