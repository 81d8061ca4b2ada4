"""The moments A.9 and the weights of A.10, from each cell's cross-products. A draw of clusters only reweights them."""

from dataclasses import dataclass

import numpy as np
from scipy import linalg, sparse

from tradewake.analysis.estimators.regression.rank import inverse_root
from tradewake.analysis.estimators.spillovers.algebra import TOLERANCE, solve
from tradewake.analysis.estimators.spillovers.equations import Equations, Layout, equations
from tradewake.analysis.estimators.spillovers.sample import Sample
from tradewake.analysis.estimators.spillovers.shares import StepOne, share_sums


@dataclass(frozen=True)
class CellSums:
    """All that both steps need of the rows. The first axis of each array is the cell."""

    shares: np.ndarray
    levels: np.ndarray  # cross-products of year dummies, instruments and variables
    differences: np.ndarray  # likewise, but with Z'HZ in the place of Z'Z
    firms: np.ndarray  # with an equation


@dataclass(frozen=True)
class Moments:
    """With the residual written as variables @ c, the moments summed over firms are `cross` @ c."""

    layout: Layout
    cross: np.ndarray  # instruments (for differences, then for levels) by variables
    root: np.ndarray  # root'root is the inverse of Z'HZ
    squares: np.ndarray  # variables by variables, for least squares
    firms: float


def cell_sums(sample: Sample, row_weights: np.ndarray) -> CellSums:
    """The weights say how often each row's firm is drawn."""
    cells = len(sample.cell_industry)
    drawn = np.flatnonzero(row_weights)
    sizes = [_products(part, row_weights).shape for part in equations(sample, drawn[:1])]
    levels, differences, firms = np.zeros((cells, *sizes[0])), np.zeros((cells, *sizes[1])), np.zeros(cells)
    for rows in np.split(drawn, np.flatnonzero(np.diff(sample.cell[drawn])) + 1):
        cell = sample.cell[rows[0]]
        level, difference = equations(sample, rows)
        levels[cell], differences[cell] = _products(level, row_weights), _products(difference, row_weights)
        z = slice(len(sample.years), len(sample.years) + difference.instruments.shape[1])
        differences[cell, z, z] = _weigh_differences(difference, row_weights)
        firms[cell] = row_weights[level.rows[np.unique(sample.panel.firm[level.rows], return_index=True)[1]]].sum()
    return CellSums(share_sums(sample, row_weights), levels, differences, firms)


def _products(part: Equations, row_weights: np.ndarray) -> np.ndarray:
    columns = np.column_stack([part.years, part.instruments, part.variables])
    columns *= np.sqrt(row_weights[part.rows])[:, None]
    return columns.T @ columns


def _weigh_differences(part: Equations, row_weights: np.ndarray) -> np.ndarray:
    """Z'DD'Z. DD' has 2 on the diagonal, and -1 between a firm's consecutive years: not across a gap."""
    z = part.instruments * np.sqrt(row_weights[part.rows])[:, None]
    follows = np.diff(part.rows) == 1  # a row with an equation always comes right after its firm's previous year
    neighbours = z[1:][follows].T @ z[:-1][follows]
    return 2 * z.T @ z - neighbours - neighbours.T


def make_moments(
    sample: Sample, sums: CellSums, cell_weights: np.ndarray, step_one: StepOne, technology: np.ndarray | None
) -> Moments:
    """The fixed effects are their own instruments in levels only, so they are least squares on the levels' residual."""
    layout = Layout.of(sample)
    z, v = slice(-layout.variables), slice(-layout.variables, None)
    dd, dx, gross = _pool(sample, layout, sums.levels, cell_weights, step_one, technology)
    on_effects = solve(dd, dx)
    levels = gross - dx.T @ on_effects

    dd, dx, differences = _pool(sample, layout, sums.differences, cell_weights, step_one, None)
    fitted = on_effects[:, v]
    cross = np.r_[differences[z, v] - dx[:, z].T @ fitted, levels[z, v]]
    shared = dx[:, v].T @ fitted
    squares = levels[v, v] + differences[v, v] - shared - shared.T + fitted.T @ dd @ fitted

    # Of a variable that the effects explain, only rounding error is left. It must not pass for variation.
    varies = np.diag(levels[v, v]) > TOLERANCE * np.diag(gross[v, v])
    roots = inverse_root(differences[z, z], TOLERANCE), inverse_root(levels[z, z], TOLERANCE, np.diag(gross[z, z]))
    root = linalg.block_diag(*roots).T
    return Moments(layout, cross * varies, root, squares * np.outer(varies, varies), float(cell_weights @ sums.firms))


def _pool(
    sample: Sample,
    layout: Layout,
    products: np.ndarray,
    cell_weights: np.ndarray,
    step_one: StepOne,
    technology: np.ndarray | None,
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """d'd, d'X and X'X over all cells, where d are the fixed effects and X the instruments and variables."""
    cells, years = len(products), len(sample.years)
    loadings = [layout.loading(step_one, j, products.shape[1] - years, technology) for j in range(layout.industries)]
    positions, width = layout.positions(loadings[0].shape[1])
    xx, by_year = np.zeros((width, width)), np.zeros((cells, years, width))
    bounds = np.searchsorted(sample.cell_industry, np.arange(layout.industries + 1))
    for j, (loading, place) in enumerate(zip(loadings, positions, strict=True)):
        own = slice(bounds[j], bounds[j + 1])
        weights = cell_weights[own]
        xx[np.ix_(place, place)] += loading.T @ np.tensordot(weights, products[own], 1)[years:, years:] @ loading
        by_year[own, :, place] = weights[:, None, None] * products[own, :years, years:] @ loading
    blocks = cell_weights[:, None, None] * products[:, :years, :years]
    counts = sparse.bsr_array((blocks, np.arange(cells), np.arange(cells + 1))).tocsr()
    d = sample.effects
    return (d.T @ counts @ d).toarray(), d.T @ by_year.reshape(-1, width), xx
