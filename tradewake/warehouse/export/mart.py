"""`tradewake export`: a mart or a query as Stata, Parquet or CSV. No format holds the whole mart in memory."""

import os
from collections import Counter
from collections.abc import Callable, Iterator
from pathlib import Path

import duckdb
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq

from tradewake.core.errors import TradewakeError
from tradewake.core.files import atomic_write
from tradewake.core.paths import Study
from tradewake.core.spreadsheet import NEEDS_MARK, as_text
from tradewake.core.sql import Connection, identifier
from tradewake.warehouse.connection import reading
from tradewake.warehouse.export.stata import write_stata
from tradewake.warehouse.marts import Column, Mart, find_mart

ROWS_AT_ONCE = 250_000
Written = tuple[int, list[str]]  # rows, and a sentence on each thing that the format made us change


def export(study: Study, name: str, path: Path, *, is_query: bool = False) -> Written:
    """`name` is that of a mart, or else the text of a query."""
    if path.suffix.lower() not in WRITERS or path.is_dir():
        raise TradewakeError(f"{path}: the file's ending chooses the format. Use one of {', '.join(WRITERS)}.")
    _check_place(study, path)
    with reading(study) as warehouse:
        mart = _result_of(warehouse, name) if is_query else find_mart(warehouse, name)
        try:
            with atomic_write(path) as draft:
                return WRITERS[path.suffix.lower()](warehouse, mart, draft)
        except (duckdb.Error, OSError) as error:  # DuckDB's errors come through Arrow as the second
            raise TradewakeError(
                f"{path} was not written: {str(error).splitlines()[0]}\n"
                "Check the path, its permissions, and the free disk and memory."
            ) from None


def _result_of(warehouse: Connection, query: str) -> Mart:
    """It is stored first, since a writer may read it twice, and a sample would differ. What does not fit spills."""
    try:
        kinds = [statement.type.name for statement in warehouse.extract_statements(query)]
        if kinds[-1:] not in (["SELECT"], ["MULTI"]):  # a PIVOT is the second
            raise TradewakeError("`--query` takes a query that gives rows, such as a SELECT.")
        warehouse.register("asked", warehouse.sql(query))
        warehouse.execute("create temp table query as from asked")
    except (duckdb.InterruptException, duckdb.IOException, duckdb.FatalException):
        raise
    except duckdb.Error as error:
        raise TradewakeError(f"The query failed, and nothing was written: {error}") from None
    columns = warehouse.execute("select column_name, column_type from (describe temp.main.query)").fetchall()
    return Mart("query", " ".join(query.split()), tuple(Column(name, kind, "") for name, kind in columns), "temp.main")


def _check_place(study: Study, path: Path) -> None:
    target = path.resolve()
    ours = (study.settings, study.warehouse, study.truth, study.work, study.estimates, study.tables)
    for place in (*_inputs(study), *ours, study.results / "data", study.analyses, study.root / "release"):
        if target.is_relative_to(place.resolve()) or (target.exists() and place.exists() and target.samefile(place)):
            raise TradewakeError(
                f"{path} would be written into {place}, which belongs to the study. "
                f"Export elsewhere, such as {study.root / 'exports' / path.name}."
            )


def _inputs(study: Study) -> Iterator[Path]:
    """Every file and folder, because any of them may be a link to another place."""
    yield study.extracts
    seen = set()
    for parent, folders, files in os.walk(study.extracts, followlinks=True):
        seen.add(Path(parent).resolve())
        folders[:] = [folder for folder in folders if Path(parent, folder).resolve() not in seen]
        yield from (Path(parent, name) for name in folders + files)


def write_parquet(warehouse: Connection, mart: Mart, path: Path) -> Written:
    # Parquet has no 128-bit integer, which is what DuckDB's sums are. The cast fails rather than round.
    columns = (
        f"{identifier(c.name)}{'::bigint' if c.sql_type == 'HUGEINT' else ''} as {identifier(c.name)}"
        for c in mart.columns
    )
    batches = warehouse.sql(f"select {', '.join(columns)} from {mart.relation}").to_arrow_reader(ROWS_AT_ONCE)
    fields = [
        f.with_metadata({"description": c.description}) for f, c in zip(batches.schema, mart.columns, strict=True)
    ]
    schema, rows = pa.schema(fields, {"description": mart.description}), 0
    with path.open("wb") as file, pq.ParquetWriter(file, schema, compression="zstd") as writer:
        for batch in batches:
            writer.write_batch(batch)
            rows += batch.num_rows
    return rows, []


def write_csv(warehouse: Connection, mart: Mart, path: Path) -> Written:
    columns = (
        f"{identifier(c.name)}{'::varchar' if c.sql_type.endswith(']') else ''} as {identifier(c.name)}"
        for c in mart.columns
    )
    batches = warehouse.sql(f"select {', '.join(columns)} from {mart.relation}").to_arrow_reader(ROWS_AT_ONCE)
    rows, marked = 0, Counter[str]()
    with path.open("wb") as file:
        as_text(pl.DataFrame(batches.schema.empty_table())).write_csv(file)
        for table in map(pl.DataFrame, batches):
            as_text(table).write_csv(file, include_header=False, quote_style="non_numeric")
            marked.update({c.name: int(c.str.contains(NEEDS_MARK).sum()) for c in table if c.dtype == pl.String})
            rows += table.height
    return rows, [
        f"{count:,} values of `{name}` got an apostrophe in front, so that a spreadsheet does not run them. "
        "Parquet and Stata keep them as they are."
        for name, count in marked.items()
        if count
    ]


WRITERS: dict[str, Callable[[Connection, Mart, Path], Written]] = {
    ".dta": write_stata,
    ".parquet": write_parquet,
    ".csv": write_csv,
}
