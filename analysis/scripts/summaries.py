"""Sums, means and medians of a user's rows, with the firms behind each cell."""

from collections.abc import Collection, Mapping, Sequence

import polars as pl

from tradewake.analysis.results.contributors import count_firms, read_counts
from tradewake.analysis.results.disclosure import Contributors, DisclosureMetadata, Total
from tradewake.analysis.specifications.formulas import Mistake
from tradewake.analysis.specifications.terms import NoColumn, is_number

COUNTS = {"firm_id": "firms", "seller_id": "sellers", "buyer_id": "buyers", "partner_id": "partners"}
STATISTICS = {"sum": "{}", "mean": "mean_{}", "median": "median_{}"}  # and the names of their columns
HARMLESS = ("year", "period", "flow", "industry", "sector", "region")  # as labels of a row that is withheld
FIRM = " firm"  # a copy of the id, which may itself be among `by`

Wanted = Mapping[str, Sequence[str]]  # for each statistic, its columns


def columns_of(wanted: Wanted) -> dict[str, tuple[str, str]]:
    """Each column of the table, with its statistic and the rows' column."""
    return {STATISTICS[how].format(name): (how, name) for how, names in wanted.items() for name in names}


def usable(rows: pl.DataFrame, by: Sequence[str], wanted: Wanted) -> pl.DataFrame:
    """The columns that count, with amounts as doubles. What is not a number is missing."""
    amounts = list(dict.fromkeys(name for names in wanted.values() for name in names))
    for name in (*by, *amounts):
        if name not in rows.columns:
            raise NoColumn(name, rows.columns)
    ids = [name for name in COUNTS if name in rows.columns]
    named = [*by, *columns_of(wanted), *(COUNTS[name] for name in ids), "rows", "withheld"]
    if twice := [name for name in named if named.count(name) > 1] or [name for name in amounts if name in (*by, *ids)]:
        raise Mistake(f"`{twice[0]}` would have two roles in the table. Rename it in the rows, or list it once.")
    for name in amounts:
        if not is_number(rows.schema[name]):
            raise Mistake(f"`{name}` holds no numbers. It can be among `by`.")
        if rows[name].cast(pl.Float64).is_infinite().any():
            raise Mistake(f"`{name}` is infinite in some rows. Make those null, or leave them out.")
    labels = [rows[name] for name in dict.fromkeys([*by, *ids])]
    labels = [
        label.cast(pl.String) if label.dtype.is_temporal() or label.dtype.is_object() else label for label in labels
    ]
    labels = [label.cast(pl.String) if label.dtype in (pl.Categorical, pl.Enum) else label for label in labels]
    return pl.DataFrame([*labels, *(rows[name].cast(pl.Float64).fill_nan(None) for name in amounts)])


def summarise(rows: pl.DataFrame, by: Sequence[str], wanted: Wanted) -> pl.DataFrame:
    """A sum of nothing but missing values is missing. The rows are sorted first, so that sums repeat to the digit."""
    counts = {count: pl.col(name).drop_nulls().n_unique() for name, count in COUNTS.items() if name in rows.columns}
    values = {
        column: pl.when(pl.col(name).count() > 0).then(getattr(pl.col(name).sort(), how)())
        for column, (how, name) in columns_of(wanted).items()
    }
    cells = {name: count.cast(pl.Int64) for name, count in (counts or {"rows": pl.len()}).items()} | values
    return rows.group_by(by).agg(**cells).sort(by, nulls_last=True) if by else rows.select(**cells)


def disclosure_of(
    rows: pl.DataFrame, table: pl.DataFrame, by: Sequence[str], wanted: Wanted, margins: Collection[str]
) -> DisclosureMetadata | None:
    """`margins` are those of `by` over which a reader may know the total. None if the rows name no firm."""
    ids = {name: count for name, count in COUNTS.items() if name in rows.columns}
    if not ids:
        return None
    columns, contributors = columns_of(wanted), []
    for firm, who in ids.items():
        contributors.append(read_counts(table, by, who, who=who))
        for column, (how, name) in columns.items():
            contributors += _behind(rows, by, column, how, name, firm, who)
    medians = [column for column, (how, _) in columns.items() if how == "median"]
    adding = [name for name in table.columns if name not in (*by, *medians)]
    totals = []
    for margin in margins:
        others = [name for name in by if name != margin]
        is_disjoint = all(rows.n_unique(list({firm, *others})) == rows.n_unique(list({firm, *by})) for firm in ids)
        totals += [Total([name], others, is_disjoint=is_disjoint) for name in adding]
    # Any other label can be one firm's id, market or amount.
    tells = [name for name in by if name not in HARMLESS and rows.schema[name] != pl.Boolean]
    return DisclosureMetadata(by, contributors, totals, medians, hides_rows=bool(tells))


def _behind(
    rows: pl.DataFrame, by: Sequence[str], column: str, how: str, name: str, firm: str, who: str
) -> list[Contributors]:
    """A hundred firms' zeros do not hide the few that have some; nor, in a dummy, do ones hide the few zeros."""
    known = rows.filter(pl.col(name).is_not_null()).with_columns(pl.col(firm).alias(FIRM))
    if how == "median":
        return [count_firms(known, by, None, FIRM, columns=[column], who=who)]
    sides = [(known.filter(pl.col(name) != 0), name)]
    if known[name].is_in([0.0, 1.0]).all():
        sides.append((known.filter(pl.col(name) == 0), ""))
    return [
        count_firms(side, by, value or None, FIRM, columns=[column], who=who, is_part=True) for side, value in sides
    ]
