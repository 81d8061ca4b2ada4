"""The tables that a specification can read, and how one is matched to its rows."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Self

import duckdb
import polars as pl

from tradewake.analysis.specifications.formulas import Mistake
from tradewake.analysis.specifications.terms import Schema, is_number
from tradewake.core.sql import Connection, identifier

KEYS = ("firm_id", "year", "period", "region", "sector", "country", "industry", "product", "flow", "direction")
FIRM_KEYS = KEYS[:3]
# In these marts a row without such a key holds for every value that has no row of its own. The last key counts most.
BLANK_MEANS_ANY = {"tariffs": ("flow", "country")}
NUMBERS = re.compile(r"u?(tinyint|smallint|integer|bigint|hugeint)|float|double|decimal|boolean")


@dataclass(frozen=True)
class Relation:
    """A mart, a table, or what an analysis found."""

    name: str
    schema: Schema
    read: Callable[[Sequence[str]], pl.DataFrame]
    is_ordered: bool = False  # `read` gives its rows in the same order each time
    note: str = ""  # after a space, for the method of a regression that uses it
    warnings: tuple[str, ...] = ()

    @classmethod
    def in_warehouse(cls, warehouse: Connection, name: str) -> Self:
        """A column of any other type than numbers, such as dates or lists, is read as text."""
        try:
            rows = warehouse.sql(f"from {identifier(name)}")
        except duckdb.Error as error:
            raise _unreadable(name, error) from None
        casts = {
            column: identifier(column) + ("" if NUMBERS.fullmatch(kind.id) else "::varchar")
            for column, kind in zip(rows.columns, rows.types, strict=True)
        }

        def read(columns: Sequence[str], limit: str = "") -> pl.DataFrame:
            selected = ", ".join(f"{casts[column]} as {identifier(column)}" for column in columns)
            try:
                return warehouse.sql(f"select {selected} from {identifier(name)} {limit}").pl()
            except duckdb.Error as error:
                raise _unreadable(name, error) from None

        return cls(name, read(rows.columns, "limit 0").schema, read)

    @classmethod
    def of_frame(cls, name: str, frame: pl.DataFrame) -> Self:
        return cls(name, frame.schema, lambda columns: pl.DataFrame([frame[name] for name in columns]), True)

    def place(self, column: str) -> str:
        """A column's name once it is among those of other relations."""
        return f" {self.name}.{column}"

    def placed(self, columns: Sequence[str]) -> pl.DataFrame:
        return self.read(list(dict.fromkeys(columns))).rename(self.place)


def _unreadable(name: str, error: duckdb.Error) -> Mistake:
    return Mistake(f"`{name}` cannot be read. {str(error).splitlines()[0]}")


def relations_in(warehouse: Connection) -> set[str]:
    """The views and tables of the default schema."""
    names = """
        select view_name from duckdb_views() where schema_name = 'main' and not internal
        union select table_name from duckdb_tables() where schema_name = 'main' and not internal"""
    return {name for (name,) in warehouse.execute(names).fetchall()}


def has_repeats(keys: pl.DataFrame) -> bool:
    """A row with a missing key matches nothing, so it repeats nothing."""
    known = keys.drop_nulls()
    return known.n_unique() < known.height if keys.width else True


def choose_keys(relation: Relation, shared: Sequence[str], join_on: Sequence[str]) -> list[str]:
    """A relation with one row for a firm and year describes firms: its `country` is not that of a market."""
    own = [name.removeprefix(f"{relation.name}.") for name in join_on if name.startswith(f"{relation.name}.")]
    if absent := [name for name in own if name not in shared]:
        raise Mistake(
            f"`join_on` names `{absent[0]}`, which `{relation.name}` does not share with the marts before it."
        )
    named = own or [name for name in join_on if "." not in name]
    keys = [name for name in shared if name in (named or KEYS)]
    if not keys:
        raise Mistake(
            f"`{relation.name}` shares no key with the marts before it. Name the columns to match in `join_on`."
        )
    of_firms = [name for name in keys if name in FIRM_KEYS]
    if not named and "firm_id" in keys and of_firms != keys and not has_repeats(relation.read(of_firms)):
        return of_firms
    return keys


@dataclass(frozen=True)
class Join:
    relation: Relation
    keys: Mapping[str, str]  # each of its keys, and the place of the rows' column that must equal it

    @property
    def matched(self) -> str:
        """The place of a column that is true where a row found its match."""
        return f" matched in {self.relation.name}"

    def add_to(self, rows: pl.DataFrame, columns: pl.DataFrame) -> pl.DataFrame:
        """`columns` are the relation's, in their places."""
        pairs = {f"key {key}": (rows[place], columns[self.relation.place(key)]) for key, place in self.keys.items()}
        kinds = {key: _common_type(own.dtype, other.dtype) for key, (own, other) in pairs.items()}
        ours = pl.DataFrame({key: own.cast(kinds[key], strict=False) for key, (own, _) in pairs.items()})
        theirs = pl.DataFrame({key: other.cast(kinds[key], strict=False) for key, (_, other) in pairs.items()})
        open_keys = [f"key {key}" for key in BLANK_MEANS_ANY.get(self.relation.name, ()) if key in self.keys]
        found = []
        for blank in (some for count in range(len(open_keys) + 1) for some in combinations(open_keys, count)):
            lookup = theirs.with_row_index().filter(pl.lit(True), *(pl.col(key).is_null() for key in blank)).drop(blank)
            self.require_one_row(lookup.drop("index"))
            found.append(ours.join(lookup, on=lookup.columns[1:], how="left", maintain_order="left")["index"])
        places = pl.select(pl.coalesce(found)).to_series()
        return rows.hstack(columns.select(pl.all().gather(places))).with_columns(
            places.is_not_null().alias(self.matched)
        )

    def require_one_row(self, keys: pl.DataFrame) -> None:
        if has_repeats(keys):
            finer = [f"`{name}`" for name in self.relation.schema if name in KEYS and name not in self.keys]
            raise Mistake(
                f"`{self.relation.name}` has several rows for one {' and '.join(self.keys)}, which would count rows "
                f"twice.{f' It also has {finer[0]}.' if finer else ''} Put it first in `marts`, name more columns in "
                "`join_on`, or leave it one row for each."
            )


def _common_type(first: pl.DataType, second: pl.DataType) -> pl.DataType:
    """A code that one table holds as a number has lost its leading zeros, so the other's text is read as one too."""
    numeric = [kind for kind in (first, second) if is_number(kind) and kind != pl.Null]
    if first == second:
        return first
    return pl.String() if not numeric else pl.Int64() if all(kind.is_integer() for kind in numeric) else pl.Float64()
