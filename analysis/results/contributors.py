"""Counts the firms behind a table, in a frame or in the warehouse."""

from collections.abc import Sequence
from typing import Any

import polars as pl
from duckdb import DuckDBPyRelation

from tradewake.analysis.results.disclosure import MEASURES, Contributors

Rows = pl.DataFrame | DuckDBPyRelation


def count_firms(
    rows: Rows, by: Sequence[str] = (), value: str | None = None, firm: str = "firm_id", **how: Any
) -> Contributors:
    """The distinct firms in each group of `rows`. With `value`, those that have one, and the largest ones' sums."""
    count = _in_frame if isinstance(rows, pl.DataFrame) else _in_warehouse
    counts = count(rows, list(by), value, firm)
    return Contributors(counts if value else counts.select(*by, "n_firms"), **how)


def _in_frame(rows: Any, by: list[str], value: str | None, firm: str) -> pl.DataFrame:
    own = rows.select(*by, firm, _amount=pl.col(value).cast(pl.Float64).fill_nan(None) if value else 0.0)
    own = own.drop_nulls([firm, "_amount"]).group_by(*by, firm).agg(pl.sum("_amount").abs())
    amount = pl.col("_amount")
    second = amount.top_k(2).min() * (pl.len() > 1)
    measures = dict(zip(MEASURES, (pl.len(), amount.max(), second, amount.sum()), strict=True))
    counts: pl.DataFrame = own.group_by(by).agg(**measures).sort(by) if by else own.select(**measures)
    return counts


def _in_warehouse(rows: Any, by: list[str], value: str | None, firm: str) -> pl.DataFrame:
    keys, amount = [f'"{name}"' for name in by], f'"{value}"' if value else "0"
    own = rows.filter(f"{firm} is not null and {amount} is not null").aggregate(
        ", ".join([*keys, f"abs(sum({amount}))::double as _amount"]), ", ".join([*keys, firm])
    )
    measures = ("count(*)", "max(_amount)", "coalesce(max(_amount, 2)[2], 0)", "sum(_amount)")
    named = [f"{sql} as {name}" for name, sql in zip(MEASURES, measures, strict=True)]
    counts: pl.DataFrame = own.aggregate(", ".join([*keys, *named]), ", ".join(keys)).pl()
    return counts.sort(by) if by else counts


def count_sellers_and_buyers(
    links: Rows, by: Sequence[str] = (), value: str | None = None, **how: Any
) -> list[Contributors]:
    """Sellers and buyers apart: a thousand buyers do not hide their one seller."""
    return [count_firms(links, by, value, f"{end}_id", who=f"{end}s", **how) for end in ("seller", "buyer")]


def read_counts(
    table: pl.DataFrame, by: Sequence[str] = (), firms: str | pl.Expr = "firms", **how: Any
) -> Contributors:
    """From a column that already counts distinct firms."""
    return Contributors(table.select(*by, n_firms=firms) if table.height else pl.DataFrame({"n_firms": [0]}), **how)


def count_with_and_without(
    table: pl.DataFrame, by: Sequence[str], some: pl.Expr, of: pl.Expr, columns: Sequence[str]
) -> Contributors:
    """For a count or share of firms. That all but two did something tells as much as that two did."""
    sides = [table.select(*by, n_firms=side.cast(pl.Float64).round().cast(pl.Int64)) for side in (some, of - some)]
    return Contributors(pl.concat(sides), columns, is_part=True)


def unknown_contributors(*columns: str) -> Contributors:
    """For columns whose firms are not known."""
    return Contributors(pl.DataFrame({"n_firms": [0]}), columns)
