"""Firms' ids: one spelling in every source with `normalise_ids`, and the signs that a column of them lost digits."""

from collections.abc import Mapping, Sequence

from tradewake.ingest.layout import Reading
from tradewake.ingest.values import FIRM, ID, Kind

# An id of nothing but punctuation stays as it is, and one of nothing but zeros becomes 0.
_STEPS = {
    "punctuation": r"coalesce(nullif(regexp_replace($x, '[^\pL\pN]+', '', 'g'), ''), $x)",
    "zeros": r"regexp_replace($x, '^0+(.)', '\1')",
    "case": "upper($x)",
}


def normal_id(text: str, steps: Sequence[str]) -> str:
    for step in steps:
        text = _STEPS[step].replace("$x", text)
    return text


def _firm_fields(reading: Reading, values: Mapping[str, str]) -> list[str]:
    return [name for name in values if reading.table.fields.get(name) is FIRM]


def normalised(reading: Reading, values: Mapping[str, str]) -> dict[str, str]:
    """Each field's SQL, with the firms' ids normalised."""
    steps = reading.sheet.context.study.normalise_ids
    return {**values, **{name: normal_id(values[name], steps) for name in _firm_fields(reading, values)}}


def merged(reading: Reading, values: Mapping[str, str], source: str) -> list[str]:
    """A note if ids that differ within a year of the file become one. `values` is the SQL for them as spelt."""
    context, firms = reading.sheet.context, _firm_fields(reading, values)
    if not (context.study.normalise_ids and firms):
        return []
    found = context.connection.execute(f"""
        with spelt as (
            select distinct year, id from (
                select {values.get("year", "null")} as year, is_dropped,
                    unnest([{", ".join(values[name] for name in firms)}]) as id
                from {source})
            where not is_dropped),
        merged as (
            select {normal_id("id", context.study.normalise_ids)} as normal, min(id) as one, max(id) as other
            from spelt group by year, normal having count(*) > 1)
        select one, other, normal, count(distinct normal) over () from merged order by all limit 1""").fetchall()
    return [
        f"`normalise_ids` makes one firm, {normal}, of '{one}' and '{other}', which this file keeps apart in one year "
        f"({count:,} such {'firm' if count == 1 else 'firms'}). If they are different firms, list fewer steps in it."
        for one, other, normal, count in found
    ]


def longest(reading: Reading, kinds: Mapping[str, Kind], seen: str) -> dict[str, int]:
    """For each field of identifiers, the most digits that one has in the rows `seen`."""
    names = [name for name, kind in kinds.items() if kind.conventions == ID.conventions]
    if not names:
        return {}
    lengths = ", ".join(f"""max(strlen("{name}")) filter (ltrim("{name}", '0123456789') = '')""" for name in names)
    found = reading.sheet.context.connection.execute(f"select {lengths} from {seen}").fetchall()[0]
    return {name: length for name, length in zip(names, found, strict=True) if length}


def note_rounded(reading: Reading, lengths: Mapping[str, int], seen: str) -> None:
    """An id that has been a number ends in zeros after 15 digits, or is one of the few that a float can hold."""
    for name in (name for name, length in lengths.items() if length > 15):
        example, zeros, floats = reading.sheet.context.connection.execute(f"""
            select
                min(id),
                bool_and(rtrim(id[16:], '0') = '') and sum(strlen(id) - 15) >= 3,
                bool_and(id::hugeint::double::hugeint = id::hugeint) and sum(strlen(id) - 16) >= 4
            from (select distinct "{name}" as id from {seen} and regexp_full_match("{name}", '[1-9]\\d{{15,29}}'))
            """).fetchall()[0]
        if zeros or floats:
            reading.sheet.note(
                f"the long ids in `{reading.header[reading.columns[name]]}`, such as {example}, seem to have been "
                "rounded as numbers, which merges firms. Export the file again with this column as text."
            )
