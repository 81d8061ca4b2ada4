"""The columns that the source `firm_variables` adds to any rows of firms."""

from collections.abc import Collection

import polars as pl

from tradewake.core.sql import Connection
from tradewake.warehouse.connection import marts_of

SUFFIXES = ("boom", "bust", "change", "growth")


def possible_names(warehouse: Connection) -> set[str]:
    """Every name that `with_firm_variables` could add, without reading the values."""
    if "firm_variables" not in marts_of(warehouse):
        return set()
    names = warehouse.sql("select distinct variable from firm_variables").pl()["variable"]
    ends = ["", *(f"_{suffix}" for suffix in SUFFIXES)]
    return {f"{start}{name}{end}" for name in names for start in ("", "own_") for end in ends}


def with_firm_variables(warehouse: Connection, frame: pl.DataFrame, taken: Collection[str] = ()) -> pl.DataFrame:
    """Each variable with its four suffixes, and bare where the rows have years or it never changes within a firm.

    A name that is taken gets `own_` before it.
    """
    if "firm_variables" not in marts_of(warehouse):
        return frame
    taken = {*taken, *frame.columns}
    cells, changes = (warehouse.sql(f"from {mart}").pl() for mart in ("firm_variables", "firm_variable_changes"))

    def add(rows: pl.DataFrame, columns: dict[str, pl.Expr]) -> pl.DataFrame:
        keys = [key for key in ("firm_id", "year") if key in rows.columns]
        named = [value.alias(("own_" if name in taken else "") + name) for name, value in columns.items()]
        return frame.join(rows.select(*keys, *named), on=keys, how="left", maintain_order="left", validate="m:1")

    for (name,), rows in sorted(cells.partition_by("variable", as_dict=True).items()):
        is_text = rows["label"].count() > 0
        rows = rows.select(
            "firm_id", "year", cell=pl.coalesce("label", pl.col("value").cast(pl.String)) if is_text else "value"
        )
        if "year" in frame.columns and rows["year"].count():
            always = rows.filter(pl.col("year").is_null()).select("firm_id", always="cell")
            dated = frame.select("firm_id", "year").unique().join(rows, on=["firm_id", "year"], how="left")
            frame = add(dated.join(always, on="firm_id", how="left"), {name: pl.coalesce("cell", "always")})
        elif (fixed := rows.drop("year").unique())["firm_id"].is_unique().all():
            frame = add(fixed, {name: pl.col("cell")})
        if not is_text:
            frame = add(changes.filter(variable=name), {f"{name}_{suffix}": pl.col(suffix) for suffix in SUFFIXES})
    return frame
