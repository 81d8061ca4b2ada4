"""The columns that a specification names, from the marts that it names."""

from collections.abc import Collection, Sequence

import polars as pl

from tradewake.analysis.specifications.terms import Mistake, NoColumn
from tradewake.core.errors import did_you_mean
from tradewake.core.sql import Connection, identifier, scalar
from tradewake.warehouse.connection import marts_of

KEYS = ("firm_id", "year", "period", "region", "sector", "country", "industry", "product", "flow", "direction")
ENDS = ("seller_id", "buyer_id", "partner_id")  # read so that a release can count them
SUFFIXES = ("boom", "bust", "change", "growth")


def read(warehouse: Connection, marts: Sequence[str], wanted: Sequence[str], join_on: Sequence[str]) -> pl.DataFrame:
    """The first mart gives the rows, and the others add only columns. `mart.column` picks among namesakes."""
    known = {
        name
        for (name,) in warehouse.execute(
            "select view_name from duckdb_views() where schema_name = 'main' and not internal"
        ).fetchall()
    }
    for mart in marts:
        if mart not in known:
            raise Mistake(f"There is no mart `{mart}`.{did_you_mean(mart, known)} The manual lists them.")
    schemas = {mart: warehouse.sql(f"from {identifier(mart)} limit 0").pl().schema for mart in marts}
    first, *others = schemas
    holders = {name: [first] for name in schemas[first]}
    tables = identifier(first)
    for mart in others:
        keys = _keys(warehouse, mart, [name for name in schemas[mart] if name in holders], join_on)
        same = (
            f"{identifier(holders[key][0])}.{identifier(key)} = {identifier(mart)}.{identifier(key)}" for key in keys
        )
        tables += f" left join {identifier(mart)} on {' and '.join(same)}"
        for name in schemas[mart]:
            holders[name] = holders.get(name, []) + ([mart] if name not in keys else [])
    places = {f"{mart}.{name}": (mart, name) for mart, schema in schemas.items() for name in schema}
    places |= {name: (held[0], name) for name, held in holders.items()}
    for name in wanted:
        if len(holders.get(name, [])) > 1:
            raise Mistake(f"`{name}` is in {' and '.join(holders[name])}. Say which, like `{holders[name][0]}.{name}`.")
    chosen = [name for name in dict.fromkeys(["firm_id", "year", *wanted, *ENDS]) if name in places]
    selected = ", ".join(f"{'.'.join(map(identifier, places[name]))} as {identifier(name)}" for name in chosen)
    frame = warehouse.sql(f"select {selected} from {tables} order by all").pl() if chosen else pl.DataFrame()
    if absent := [name for name in wanted if name not in places]:
        if "firm_id" in chosen:
            frame = with_firm_variables(warehouse, frame, places)
        if absent := [name for name in absent if name not in frame.columns]:
            raise NoColumn(absent[0], {name: pl.Null() for name in holders} | dict(frame.schema))
    return frame


def _keys(warehouse: Connection, mart: str, shared: Sequence[str], join_on: Sequence[str]) -> list[str]:
    keys = [name for name in shared if name in (join_on or (KEYS[:3] if "firm_id" in shared else KEYS))]
    if not keys:
        raise Mistake(f"`{mart}` shares no key with the marts before it. Name the columns to match in `join_on`.")
    listed = ", ".join(map(identifier, keys))
    if scalar(warehouse, f"select 1 from {identifier(mart)} group by {listed} having count(*) > 1 limit 1"):
        raise Mistake(
            f"`{mart}` has several rows for one {' and '.join(keys)}, which would count rows twice. "
            "Put it first in `marts`, or name more columns in `join_on`."
        )
    return keys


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
