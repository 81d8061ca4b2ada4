"""What an exhibit or an estimation declares about its data. Whatever is not declared is withheld."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import polars as pl

# Distinct firms; and of a magnitude, the two largest firms' amounts and the sum of all, each without its sign.
MEASURES = {"n_firms": pl.Int64, "largest": pl.Float64, "second_largest": pl.Float64, "all_amounts": pl.Float64}


@dataclass(frozen=True)
class Contributors:
    """The firms behind a table's rows. `counts` has the MEASURES, and keys that name columns of the table.

    Without keys it holds for every row. A row that matches several counts must pass with each.
    """

    counts: pl.DataFrame
    columns: Sequence[str] = ()  # those that it stands behind; by default all but the labels
    who: str = "firms"  # or sellers, or buyers
    is_part: bool = False  # some of a row's firms, like its entrants. There may be none, but not few

    @property
    def keys(self) -> list[str]:
        return [name for name in self.counts.columns if name not in MEASURES]


@dataclass(frozen=True)
class Total:
    """Among rows that agree in `by`, each of `columns` has a sum that a reader can know."""

    columns: Sequence[str]
    by: Sequence[str] = ()
    running: Sequence[str] = ()  # columns that tell the balance so far
    is_disjoint: bool = False  # no firm is in two of those rows


@dataclass(frozen=True)
class DisclosureMetadata:
    labels: Sequence[str] = ()  # columns that tell nothing about firms
    contributors: Sequence[Contributors] = ()
    totals: Sequence[Total] = ()
    quantiles: Sequence[str] = ()  # columns that can be one firm's own value
    hides_rows: bool = False  # a label tells something too, like the last bin's: a row that fails goes whole
    note: str | None = None  # for the release, where the exhibit's own note quotes the data
    public_rows: Mapping[str, Sequence[str]] = field(default_factory=dict)  # a label, and its values in those rows
    is_public: bool = False


PUBLIC = DisclosureMetadata(is_public=True)  # no firm's data went in


def read_disclosure(saved: Mapping[str, Any]) -> DisclosureMetadata:
    contributors = [Contributors(**{**one, "counts": pl.DataFrame(one["counts"])}) for one in saved["contributors"]]
    return DisclosureMetadata(
        **{**saved, "contributors": contributors, "totals": [Total(**total) for total in saved["totals"]]}
    )
