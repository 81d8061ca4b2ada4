"""Text in a CSV file, marked so that no spreadsheet runs it as a formula."""

from collections.abc import Collection

import polars as pl

# Text that starts with an apostrophe gets one too, so that taking one off always gives the text back.
NEEDS_MARK = r"^(\s*[=+@-]|['\t\r])"


def as_text(table: pl.DataFrame, but: Collection[str] = ()) -> pl.DataFrame:
    """With an apostrophe before each such text, in the header too. Numbers, and the columns in `but`, stay."""
    texts = (column for column in table if column.dtype == pl.String and column.name not in but)
    marked = table.with_columns(column.str.replace(NEEDS_MARK, "'$1") for column in texts)
    marked.columns = pl.Series(table.columns, dtype=pl.String).str.replace(NEEDS_MARK, "'$1").to_list()
    return marked
