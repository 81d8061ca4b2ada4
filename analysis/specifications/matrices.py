"""Weights from the warehouse, as sparse matrices."""

from collections.abc import Sequence

import polars as pl
from scipy import sparse

from tradewake.core.sql import Connection


def read_matrix(
    warehouse: Connection, query: str, values: Sequence[object], rows: pl.DataFrame, columns: pl.DataFrame
) -> sparse.csr_array:
    """`query` selects `of_row.number`, `of_column.number` and a weight. It joins the two frames under those names."""
    with warehouse.cursor() as cursor:
        cursor.register("of_row", _numbered(rows).to_arrow())
        cursor.register("of_column", _numbered(columns).to_arrow())
        row, column, weight = cursor.execute(query, values).fetchnumpy().values()
    return sparse.csr_array((weight, (row, column)), (rows.height, columns.height))


def _numbered(frame: pl.DataFrame) -> pl.DataFrame:
    return frame.with_columns(number=pl.int_range(pl.len(), dtype=pl.Int32))  # scipy then keeps 32-bit indices


def read_links(
    warehouse: Connection, mart: str, year_column: str, year: int, direction: str, firms: pl.DataFrame
) -> sparse.csr_array:
    """Firms by partners, both in the order of `firms`, which has the column `firm_id`."""
    query = f"""
        select of_row.number, of_column.number as partner, weight
        from {mart} as links
        join of_row on links.firm_id = of_row.firm_id join of_column on partner_id = of_column.firm_id
        where {year_column} = ? and direction = ?"""
    return read_matrix(warehouse, query, [year, direction], firms, firms)
