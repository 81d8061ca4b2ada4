"""Reads a study's `excluded_firms` and `excluded_links` into their feeds."""

import re
from collections.abc import Sequence

from tradewake.core.errors import TradewakeError
from tradewake.core.sql import Connection, identifier, literal, scalar
from tradewake.ingest.ids import normal_id
from tradewake.ingest.sources import RAW_TABLES
from tradewake.ingest.sources.firm_to_firm import ENDS
from tradewake.settings import Settings
from tradewake.warehouse.study_project import project_files

COMMON_RULES = ("read", "kept", "unreadable", "copy of another file", "dropped by the settings")
MOST_REASONS = 50
LIKE_A_YEAR = re.compile(r"(^|_)(years?|yr|date|period|anio|ano|año|annee|jahr)(_|$)")
LINKS = f"select {ENDS['seller_id']} as seller_id, {ENDS['buyer_id']} as buyer_id, year from raw.firm_to_firm"


def fill_firms(connection: Connection, settings: Settings) -> list[str]:
    found = []
    for table in RAW_TABLES.values():
        if "firm_id" in table.fields and table.name != "tables":
            # The year of Amadeus's accounts is worked out later.
            year = "year" if "year" in table.fields and table.name != "amadeus" else "null"
            found.append(f"select firm_id, {year} as year from raw.{table.name}")
    found.append(f"select unnest([seller_id, buyer_id]), year from ({LINKS})")
    return _fill(connection, settings, "excluded_firms", ["firm_id"], " union all ".join(found))


def fill_links(connection: Connection, settings: Settings) -> list[str]:
    return _fill(connection, settings, "excluded_links", ["seller_id", "buyer_id"], LINKS)


def ledger_rules() -> set[str]:
    texts = (path.read_text(encoding="utf-8") for path in project_files() if path.suffix == ".yml")
    return {*COMMON_RULES, *(rule for text in texts for rule in re.findall(r"(?m)^ +- rule: (.+)$", text))}


def _fill(connection: Connection, settings: Settings, name: str, ids: Sequence[str], data: str) -> list[str]:
    """`data` selects the ids and the year of every row that the rule could take."""
    warnings = _read(connection, name, ids)
    if scalar(connection, "select count(*) from given_rule"):
        keys = ", ".join(ids)
        listed = ", ".join(f"({literal(rule)})" for rule in ledger_rules())
        _spell_as_in_the_data(connection, settings, ids, data)
        # A reason that the ledger has already would add its rows to another rule's.
        connection.execute(f"""
            insert into raw.{name} by name
            select distinct {keys}, year, if(reason in (values {listed}), reason || ' (excluded)', reason) as reason
            from given_rule""")
        warnings += _unmatched(connection, name, ids, data)
    connection.execute("drop table given_rule")
    return warnings


def _read(connection: Connection, name: str, ids: Sequence[str]) -> list[str]:
    """Into `given_rule`, with ids as text, and `is_number_ID` for those that came as numbers."""
    relation = connection.sql(f"from main.{name}")
    types = {column.lower(): kind.id for column, kind in zip(relation.columns, relation.types, strict=True)}
    if lacking := [column for column in (*ids, "reason") if column not in types]:
        raise TradewakeError(
            f"`{name}` has no column `{lacking[0]}`, so the last warehouse was kept. A sample rule has "
            f"{', '.join(f'`{column}`' for column in ids)}, `reason` and perhaps `year`. This has {', '.join(types)}."
        )
    selected = []
    for column in ids:
        text = f"trim({identifier(column)}::varchar)"
        is_number = "int" in types[column] or types[column] in ("double", "float", "decimal")
        text = rf"regexp_replace({text}, '\.0*$', '')" if is_number else text
        selected.append(f"nullif({text}, '') as {column}, {is_number} as is_number_{column}")
    year = "nullif(trim(year::varchar), '')" if "year" in types else "null::varchar"
    connection.execute(rf"""
        create temporary table given_rule as
        select distinct {", ".join(selected)}, {year} as given_year,
            try_cast(regexp_extract(given_year, '^([12]\d\d\d)(\.0*)?$', 1) as integer) as year,
            nullif(trim(regexp_replace(rule.reason::varchar, '\s+', ' ', 'g')), '') as reason
        from main.{name} as rule""")
    odd_year, blank, reasons = connection.execute("""
        select min(given_year) filter (year is null), count(*) filter (reason is null), count(distinct reason)
        from given_rule""").fetchall()[0]
    for is_wrong, fault in (
        (odd_year, f"'{odd_year}' is no `year`. Give four digits, or null for every year"),
        (blank, "some rows have no `reason`. Give each one, for it is their rule's name in `sample_ledger`"),
        (reasons > MOST_REASONS, f"it has {reasons:,} reasons. Each is a rule of the ledger, so give at most 50"),
    ):
        if is_wrong:
            raise TradewakeError(f"`{name}`: {fault}. The last warehouse was kept.")
    warnings = [
        f"`{name}` has no column `year`, so it acts in every year, whatever is in `{column}`."
        for column in types
        if "year" not in types and LIKE_A_YEAR.search(column)
    ]
    if scalar(connection, f"delete from given_rule where {' or '.join(f'{column} is null' for column in ids)}"):
        warnings.append(f"`{name}` has rows with no {' or no '.join(f'`{c}`' for c in ids)}, which exclude nothing.")
    return warnings


def _spell_as_in_the_data(connection: Connection, settings: Settings, ids: Sequence[str], data: str) -> None:
    """An id that no source has is normalised. One that came as a number may also have lost its leading zeros."""
    connection.execute(
        f"create temporary table known as select distinct unnest([{', '.join(ids)}]) as id from ({data})"
    )
    for column in ids:
        unknown = f"not exists (from known where id = given_rule.{column})"
        connection.execute(f"""
            update given_rule set {column} = {normal_id(column, settings.normalise_ids)} where {unknown};
            update given_rule set {column} = padded
            from (select ltrim(id, '0') as bare, min(id) as padded from known group by bare having count(*) = 1)
            where is_number_{column} and {column} = bare and {unknown}""")
    connection.execute("drop table known")


def _unmatched(connection: Connection, name: str, ids: Sequence[str], data: str) -> list[str]:
    keys = ", ".join(ids)
    found = connection.execute(f"""
        with seen as (select distinct {keys}, year from ({data}) semi join raw.{name} using ({keys}))
        select {keys}, count(*) over ()
        from raw.{name} as rule left join (select *, true as is_seen from seen) as seen using ({keys})
        group by {keys}
        having not bool_or(is_seen is not null and coalesce(rule.year = seen.year, true))
        order by {keys} limit 3""").fetchall()
    if not found:
        return []
    count, what = found[0][-1], "firm" if len(ids) == 1 else "link"
    examples = ", ".join(" to ".join(f"'{one}'" for one in row[:-1]) for row in found)
    order = "" if len(ids) == 1 else " and which of them sells"
    return [
        f"`{name}` names {count:,} {what}{'s' if count > 1 else ''} that no source has in the years given: {examples}"
        f"{', ...' if count > len(found) else ''}. Check the ids' spelling{order}."
    ]
