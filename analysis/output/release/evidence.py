"""One declaration, lined up with the rows of its table."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import polars as pl

from tradewake.analysis.results.disclosure import MEASURES, Contributors
from tradewake.settings.disclosure import Rules

ROUNDING = 1e-12  # a share of exactly the limit fails


@dataclass(frozen=True)
class Evidence:
    """Each array has an entry for each row."""

    columns: Sequence[str]
    who: str
    is_part: bool
    firms: np.ndarray
    tops: np.ndarray  # the amounts of as many largest firms as the rule looks at
    amounts: np.ndarray
    is_dominated: np.ndarray

    @property
    def is_idle(self) -> np.ndarray:
        """A part that has no firm has nothing to protect."""
        return np.logical_and(self.is_part, self.firms == 0)

    def has_enough(self, rows: np.ndarray, rules: Rules, *, is_disjoint: bool) -> bool:
        """Of these rows together. If they can share firms, assume that they do."""
        firms = self.firms[rows].sum() if is_disjoint else self.firms[rows].max()
        return bool(firms >= rules.fewest_firms or self.is_idle[rows].all())

    def dominates(self, rows: np.ndarray, rules: Rules, *, is_disjoint: bool) -> bool:
        """Whether the largest firms can dominate the sum of these rows."""
        tops = np.sort(self.tops[rows], axis=None)[-rules.largest_firms :] if is_disjoint else self.tops[rows]
        amount = self.amounts[rows].sum()
        return bool(amount > 0 and tops.sum() >= (rules.largest_share - ROUNDING) * amount)


def gather(table: pl.DataFrame, contributors: Contributors, columns: Sequence[str], rules: Rules) -> Evidence:
    """A row that the declaration does not name has no firms."""
    keys = [pl.col(name).cast(pl.String) for name in contributors.keys]  # stored results lose their columns' types
    measures = [
        (pl.col(name) if name in contributors.counts.columns else pl.lit(0)).cast(kind).alias(name)
        for name, kind in MEASURES.items()
    ]
    counts = contributors.counts.with_columns(*keys, *measures).with_columns(
        pl.col(list(MEASURES)).fill_null(0), _all=0
    )
    if contributors.is_part:
        counts = counts.filter(pl.col("n_firms") > 0)
    tops = ["largest", "second_largest"][: rules.largest_firms]
    share = (pl.sum_horizontal(tops) / pl.when(pl.col("all_amounts") != 0).then("all_amounts")).fill_null(0)
    on = [*contributors.keys, "_all"]
    worst = (
        counts.with_columns(_share=share.fill_nan(1))
        .sort("_share")
        .group_by(on)
        .agg(pl.min("n_firms"), pl.col(*tops, "all_amounts", "_share").last())
    )
    rows = table.with_columns(*keys, _all=0).select(on)
    rows = rows.join(worst, on, "left", nulls_equal=True, maintain_order="left").drop(on).fill_null(0)
    return Evidence(
        [name for name in contributors.columns or columns if name in columns],
        contributors.who,
        contributors.is_part,
        rows["n_firms"].to_numpy(),
        rows.select(tops).to_numpy(),
        rows["all_amounts"].to_numpy(),
        rows["_share"].to_numpy() >= rules.largest_share - ROUNDING,
    )
