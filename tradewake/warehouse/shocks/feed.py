"""Fills the two raw tables, and refuses what would give a wrong shock."""

from collections.abc import Collection
from dataclasses import replace

import pyarrow as pa

from tradewake.core.sql import Connection, identifier, literal, scalar
from tradewake.settings import Settings
from tradewake.settings.shock import Shock
from tradewake.warehouse.shocks.codes import Codes, match_codes
from tradewake.warehouse.shocks.table import ShockTable, about, find_table, in_words, refusal

AS_GIVEN = {
    "change": "varchar",
    "missing": "varchar",
    "winsorize": "double",
    "base_year": "integer",
    "weight_lag": "integer",
    "max_distance": "integer",
    "min_coverage": "double",
}
BLOCK_COLUMNS = dict.fromkeys(["shock", "source_table", "source_column", "flow", "code_key", "place_key"], "varchar")
BLOCK_COLUMNS |= {"digits": "integer", **AS_GIVEN}
VALUE_COLUMNS = {"shock": "varchar", "year": "integer"}
VALUE_COLUMNS |= {"code": "varchar", "place": "varchar", "cluster_label": "varchar", "value": "double"}


def needs(settings: Settings, own: Collection[str]) -> list[str]:
    """Each block's table, and the marts that hold the study's own codes."""
    named = [block.table if block.table in own else block.table.lower() for block in settings.shock]
    return [*dict.fromkeys([*named, "firm_panel", "firm_trade", "firm_degrees", "study_settings"])] if named else []


def fill_blocks(connection: Connection, settings: Settings) -> list[str]:
    for block in settings.shock:
        table, codes = _read(connection, block)
        digits = codes[table.code_key].digits if table.code_key else None
        flow = block.flow if table.is_by_market else None
        row = [block.name, block.table, block.value, flow, table.code_key, table.place_key, digits]
        row += [getattr(block, name) for name in AS_GIVEN]
        connection.execute(f"insert into raw.shocks values ({', '.join('?' * len(row))})", row)
    return []


def fill_values(connection: Connection, settings: Settings) -> list[str]:
    warnings = []
    for block in settings.shock:
        table, codes = _read(connection, block)
        warnings += [warning for found in codes.values() for warning in found.warnings]
        warnings += [about(block, text) for text in (*_unused(table), *_insert(table, codes), *_check(table))]
    return warnings


def _read(connection: Connection, block: Shock) -> tuple[ShockTable, dict[str, Codes]]:
    table = find_table(connection, block)
    if not scalar(connection, f"select count({identifier(block.value)}) from {table.rows}"):
        of_flow = f' whose `flow` is "{block.flow}"' if block.flow and "flow" in table.types else ""
        raise refusal(block, f"`{block.table}` has no row with a `{block.value}`{of_flow}. Load or correct the table.")
    if table.keys == ["product", "country"] and not scalar(connection, f"select count(country) from {table.rows}"):
        table = replace(table, place_key=None)  # every value holds for all partners
    return table, {key: match_codes(table, key) for key in table.keys}


def _unused(table: ShockTable) -> list[str]:
    block = table.block
    idle = ["flow"] if block.flow and not table.is_by_market and "flow" not in table.types else []
    idle += ["hs_revision"] if block.hs_revision and table.code_key != "product" else []
    return [f"`{name}` has no effect, for `{block.table}` is by {in_words(table.keys)}. Remove it." for name in idle]


def _insert(table: ShockTable, codes: dict[str, Codes]) -> list[str]:
    block, connection = table.block, table.connection
    year, value = "try_cast(year as double)", f"{identifier(block.value)}::double"
    is_year = f"coalesce({year} = floor({year}) and {year} between 1000 and 9999, false)"
    if odd := scalar(connection, f"select min(year::varchar) from {table.rows} where not {is_year}"):
        raise refusal(block, f"`year` in `{block.table}` holds {odd}. Make it a calendar year, like 2008.")
    needed = ["year", *(key for key in table.keys if key != "country")]
    lacks_key = " or ".join(f"{table.text(key)} is null" for key in needed)
    keyless, infinite = connection.execute(
        f"select count(*) filter ({lacks_key}), count(*) filter (not isfinite({value})) from {table.rows}"
    ).fetchall()[0]

    given = {"code": table.code_key, "place": table.place_key}
    selected = ", ".join(f"{table.text(key) if key else 'null::varchar'} as {role}" for role, key in given.items())
    label = f"{identifier(block.cluster)}::varchar" if block.cluster else "null"
    for role, key in given.items():
        spelt = codes[key].spelt if key else {}
        columns = {"theirs": list(spelt), "ours": list(spelt.values())}
        connection.register(f"shock_{role}s", pa.table(columns, pa.schema(dict.fromkeys(columns, pa.string()))))
    connection.execute(f"""
        insert into raw.shock_values
        select {literal(block.name)}, year, codes.ours, places.ours, label, case when isfinite(value) then value end
        from (
            select {year} as year, {selected}, {label} as label, {value} as value
            from {table.rows} where not ({lacks_key})
        )
        left join shock_codes as codes on code = codes.theirs
        left join shock_places as places on place = places.theirs
        where (code is null) = (codes.ours is null) and (place is null) = (places.ours is null)""")
    connection.unregister("shock_codes").unregister("shock_places")
    remarks = [
        (keyless, f"rows of `{block.table}` lack one of {in_words(needed)}, and are not used. Fill or remove them."),
        (infinite, f"values of `{block.value}` are infinite or not a number, and count as missing. Correct them."),
    ]
    return [f"{count:,} {text}" for count, text in remarks if count]


def _check(table: ShockTable) -> list[str]:
    """The rows as they were inserted."""
    block, connection = table.block, table.connection
    rows = f"(from raw.shock_values where shock = {literal(block.name)})"
    unit = "coalesce(nullif(concat_ws(' and ', code, place), ''), 'every other country')"
    twice = f"select {unit} || ' in ' || year from {rows} group by code, place, year having count(*) > 1"
    if example := scalar(connection, f"{twice} order by 1 limit 1"):
        used = {"year", block.value.lower(), *table.keys, *(["flow"] if block.flow else [])}
        others = [name for name in table.types if name not in used]
        raise refusal(
            block,
            f"`{block.table}` has several rows for {example}, and needs one for each {in_words(table.keys)} and year. "
            + (f"It also has {in_words(others[:8])}. " if others else "")
            + "Keep one with `drop` in an [[extract]] block, or average them in a model and name that in `table`.",
        )
    unclear = f"select {unit} from {rows} group by code, place having count(distinct cluster_label) != 1"
    if block.cluster and (example := scalar(connection, f"{unclear} order by 1 limit 1")):
        raise refusal(
            block,
            f"`{block.cluster}` has no value, or several, for {example}. Give each unit one `cluster` for all years.",
        )
    remarks = []
    if block.change == "log" and (count := scalar(connection, f"select count(*) from {rows} where value <= 0")):
        remarks.append(
            f"{count:,} values of `{block.value}` are not positive, so the changes to and from them are unknown. Use "
            'change = "difference", or give a rate as one plus the rate.'
        )
    gaps = f"""
        select count(*) from (
            from {rows} select code, place group by code, place
            having count(*) < (select count(distinct year) from {rows})
        ) as units
        where not exists (from {rows} as others where others.place is null and units.place is not null
            and others.code is not distinct from units.code)"""
    if block.missing == "zero" and block.change != "none" and (count := scalar(connection, gaps)):
        remarks.append(
            f"{count:,} units have a row in some years of `{block.table}` only, so the changes as they enter or leave "
            "it are unknown. Give them a row in every year, with 0 where that is their value."
        )
    return remarks
