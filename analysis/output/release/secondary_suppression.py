"""Hides further cells, so that no total gives a hidden one away."""

from collections.abc import Sequence

import numpy as np
import polars as pl

from tradewake.analysis.output.release.evidence import Evidence
from tradewake.analysis.results.disclosure import Total
from tradewake.settings.disclosure import Rules


def protect(
    table: pl.DataFrame, totals: Sequence[Total], hidden: np.ndarray, evidence: Sequence[Evidence], rules: Rules
) -> dict[str, np.ndarray]:
    """The rows to hide, by column. `totals` share their columns, and `hidden` marks the rows that failed in any.

    What a total leaves for its hidden cells is itself a cell that a reader knows, so it must pass the rules too.
    """
    values = table.select(pl.col(totals[0].columns).cast(pl.Float64).fill_nan(None).fill_null(0).abs()).to_numpy()
    counts = values.sum(axis=1) > 0  # a reader may know that a cell is empty, so that it hides nothing
    sizes = values[:, 0]
    groups = [(total, rows) for total in totals for rows in _groups(table, total.by)]
    sums = [(total, rows[counts[rows]]) for total, rows in groups]
    hidden = hidden.copy()

    def is_safe(total: Total, rows: np.ndarray, whole: np.ndarray | None = None) -> bool:
        """Where a firm dominates the `whole`, no cell could cover it, and the total itself cannot be released."""
        if len(rows) < 2:
            return not len(rows)
        how = {"is_disjoint": total.is_disjoint}
        return all(one.has_enough(rows, rules, **how) for one in evidence) and not any(
            one.dominates(rows, rules, **how) and (whole is None or not one.dominates(whole, rules, **how))
            for one in evidence
        )

    def next_cell() -> int | None:
        for total, rows in sums:
            gone, left = rows[hidden[rows]], rows[~hidden[rows]]
            if len(left) and not is_safe(total, gone, rows):
                left = left[np.argsort(sizes[left], kind="stable")]
                return int(next((row for row in left if is_safe(total, np.append(gone, row), rows)), left[-1]))
        # Two hidden cells in each row and column are not enough: several totals together can still solve for one.
        for cell in _solvable([rows for _, rows in sums], hidden & counts):
            beside = [row for _, rows in sums if cell in rows for row in rows[~hidden[rows]]]
            if beside:
                return int(min(beside, key=lambda row: sizes[row]))
        return None

    while (cell := next_cell()) is not None:
        hidden[cell] = True

    found = dict.fromkeys(totals[0].columns, hidden)
    for (total, rows), (_, summed) in zip(groups, sums, strict=True):
        gone = summed[hidden[summed]]
        # A balance between two hidden cells would split them. If nothing could protect them, no balance may show.
        between = rows[(rows >= gone.min()) & (rows <= gone.max())] if len(gone) else gone
        for name in total.running:
            found.setdefault(name, hidden & counts)[between if is_safe(total, gone) else rows] = True
    return found


def _groups(table: pl.DataFrame, by: Sequence[str]) -> list[np.ndarray]:
    numbered = table.with_row_index("_row").with_columns(_all=0)
    return [rows.to_numpy() for rows in numbered.group_by(*by, "_all", maintain_order=True).agg("_row")["_row"]]


def _solvable(sums: Sequence[np.ndarray], hidden: np.ndarray) -> np.ndarray:
    """The hidden cells that are a linear combination of the sums."""
    cells = np.flatnonzero(hidden)
    if not len(cells):
        return cells
    equations = np.array([np.isin(cells, rows) for rows in sums], float)
    leverage = np.einsum("ij,ji->i", np.linalg.pinv(equations, rcond=1e-10), equations)
    solvable: np.ndarray = cells[leverage > 1 - 1e-8]
    return solvable
