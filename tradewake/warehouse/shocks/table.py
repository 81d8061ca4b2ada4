"""The relation that a [[shock]] names: its columns, and which of them are its keys."""

from collections.abc import Collection
from dataclasses import dataclass

import duckdb

from tradewake.core.errors import TradewakeError, did_you_mean
from tradewake.core.sql import Connection, identifier
from tradewake.settings.shock import KEY_SETS, Shock

MARKETS, GROUPS, FIRMS = KEY_SETS
NUMBERS = ("INT", "FLOAT", "DOUBLE", "DECIMAL", "BOOLEAN")  # parts of the names of DuckDB's types


def about(block: Shock, text: str) -> str:
    return f'[[shock]] "{block.name}": {text}'


def refusal(block: Shock, text: str) -> TradewakeError:
    return TradewakeError(f"tradewake.toml, {about(block, text)}")


def in_words(names: Collection[str]) -> str:
    return ", ".join(f"`{name}`" for name in (sorted(names) if isinstance(names, set) else names))


@dataclass(frozen=True)
class ShockTable:
    connection: Connection
    block: Shock
    types: dict[str, str]  # by the column's name in lower case, as DuckDB matches it
    code_key: str | None
    place_key: str | None

    @property
    def keys(self) -> list[str]:
        return [key for key in (self.code_key, self.place_key) if key]

    @property
    def is_by_market(self) -> bool:
        return set(self.keys) <= MARKETS

    @property
    def rows(self) -> str:
        """For a `from` clause. A row without a flow holds for both."""
        relation = f"main.{identifier(self.block.table)}"
        if "flow" not in self.types or not self.block.flow:
            return relation
        return f"(from {relation} where flow is null or rtrim(lower(trim(flow::varchar)), 's') = '{self.block.flow}')"

    def is_number(self, column: str) -> bool:
        kind = self.types[column.lower()]
        return any(part in kind for part in NUMBERS) and "[" not in kind and kind != "INTERVAL"

    def text(self, key: str) -> str:
        """A key as text. A whole number loses its decimals."""
        as_text = f"{key}::varchar"
        return rf"regexp_replace({as_text}, '\.0+$', '')" if self.is_number(key) else f"nullif(trim({as_text}), '')"


def find_table(connection: Connection, block: Shock) -> ShockTable:
    types = _types(connection, block)
    for setting, column in [("value", block.value), ("cluster", block.cluster), *(("keys", k) for k in block.keys)]:
        if column and column.lower() not in types:
            raise refusal(
                block,
                f"`{setting}` names `{column}`, and `{block.table}` has no such column.{did_you_mean(column, types)} "
                f"It has {in_words(types)}.",
            )
    if "year" not in types:
        raise refusal(block, f"`{block.table}` has no `year`. Add one, under `columns` or `constants` if it is a file.")
    keys = set(block.keys) or _keys(
        block, set(types) - {block.value.lower(), (block.cluster or "").lower()}, set(types)
    )
    code, place = (next(iter(keys & names), None) for names in ({"product", "industry", *FIRMS}, {"country", "region"}))
    table = ShockTable(connection, block, types, code, place)
    if table.is_by_market and not block.flow:
        raise refusal(
            block,
            f'`{block.table}` is by {in_words(keys)}, so say whose trade weighs it: flow = "import" or "export".',
        )
    if not table.is_number(block.value):
        raise refusal(
            block,
            f"`{block.value}` in `{block.table}` is {types[block.value.lower()]}, and a shock must be a number. For a "
            f'file, set `types = {{ {block.value} = "number" }}` in an [[extract]] block to find the cells at fault.',
        )
    return table


def _types(connection: Connection, block: Shock) -> dict[str, str]:
    try:
        described = connection.execute(f"describe main.{identifier(block.table)}").fetchall()
    except duckdb.CatalogException:
        known = "select table_name from information_schema.tables where table_schema = 'main'"
        names = [name for (name,) in connection.execute(known).fetchall()]
        raise refusal(
            block,
            f"There is no table `{block.table}`.{did_you_mean(block.table, names)} Name a file in extracts/tables/ "
            "without its ending, a model of yours, or a mart that is not itself made from the [[shock]] blocks.",
        ) from None
    return {name.lower(): kind for name, kind, *_ in described}


def _keys(block: Shock, free: set[str], columns: set[str]) -> set[str]:
    """A firm's industry, region or country only describes it. So does the industry of a product."""
    markets, groups, firms = ((free & kind) or (columns & kind) for kind in KEY_SETS)
    if firms and not (block.flow and markets) and "product" not in markets:
        return firms
    if not firms and markets and (not groups or (block.flow and "product" in markets)):
        return markets
    if groups and not (firms or markets):
        return groups
    found = markets | groups | firms
    raise refusal(
        block,
        f'`{block.table}` has {in_words(found)}. Say which of them tell its units apart, like keys = ["{min(found)}"].'
        if found
        else f"`{block.table}` has no key. Besides `year` it needs `country`, `product` or both; `industry`, `region` "
        "or both; or `firm_id`. Rename a file's column under `columns` in an [[extract]] block.",
    )
