"""The user's own columns: all those of a table in `extracts/tables/`, and those of another source that `keep` names.

A raw table gains a column for each, whose name says its type, so that two files which disagree are found out.
"""

import re
import unicodedata
from collections.abc import Mapping
from copy import copy
from dataclasses import dataclass, replace

import duckdb

from tradewake.ingest.layout import Reading
from tradewake.ingest.reader.frames import register
from tradewake.ingest.sums import whole_of
from tradewake.ingest.values import (
    COUNTRY,
    DATE,
    FIRM,
    ID,
    INDUSTRY,
    NUMBER,
    PER_CENT,
    PRODUCT,
    REGION,
    TEXT,
    YEAR,
    words,
)

SAMPLE = 5000
TYPES = {
    "number": NUMBER,
    "percent": PER_CENT,
    # `none` and `missing` can be the levels of a category.
    "text": replace(
        TEXT, conventions={"": "case when not is_missing($x) or lower($x) in ('none', 'missing') then $x end"}
    ),
    "industry": INDUSTRY,
    "region": REGION,
    "date": DATE,
    "boolean": words("true or false", {"true": "yes y t 1", "false": "no n f 0"}, "boolean"),
    "id": ID,
    "firm": FIRM,
    "year": YEAR,
    "country": COUNTRY,
    "product": PRODUCT,
    "empty": TEXT,  # in this file. It yields to the type that another gives
}
_BY_NAME = {
    "firm": r"(seller|buyer|owner|supplier|customer|partner|parent)_id",
    "id": r"id|.*_id|.*_code|code|sector",
    "industry": "industry",
    "region": "region",
}
_STORED = re.compile(rf"kept_({'|'.join(TYPES)})_(.+)")
_NUMERIC = ("TINYINT", "SMALLINT", "INTEGER", "BIGINT", "HUGEINT", "FLOAT", "DOUBLE", "DECIMAL")


@dataclass(frozen=True)
class Kept:
    stored: str  # its column in the raw table
    type: str
    name: str


def kept_column(stored: str) -> Kept | None:
    parts = _STORED.fullmatch(stored)
    return Kept(stored, parts[1], parts[2]) if parts else None


def users_name(field: str) -> str:
    """A field as the settings name it."""
    kept = kept_column(whole_of(field))
    return kept.name if kept else whole_of(field)


def sql_name(heading: str) -> str:
    """In lower case, with underscores for spaces and punctuation."""
    return re.sub(r"[\W_]+", "_", unicodedata.normalize("NFC", heading).lower()).strip("_")


def with_kept(reading: Reading, columns: Mapping[str, int], constants: Mapping[str, str] = {}) -> Reading:
    """The reading with further columns and constants, each under our name for it."""
    extract = reading.sheet.context.extract
    types = dict(_types(reading, {name: i for name, i in columns.items() if name == whole_of(name)}))
    types |= {name: "number" if re.fullmatch(r"-?([1-9]\d*|0)(\.\d+)?", v) else "text" for name, v in constants.items()}
    types |= dict.fromkeys([*extract.sums, *extract.scale], "number") | extract.types
    stored = {name: f"kept_{types[whole_of(name)]}_{name}" for name in (*columns, *constants)}
    renamed = {
        setting: {stored.get(name, name): value for name, value in given.items()}
        for setting, given in extract
        if isinstance(given, dict) and setting != "drop"
    }
    sheet = copy(reading.sheet)
    sheet.context = replace(sheet.context, extract=extract.model_copy(update=renamed))
    fields = {stored[name]: TYPES[types[whole_of(name)]] for name in stored}
    return replace(
        reading,
        sheet=sheet,
        table=replace(reading.table, fields={**reading.table.fields, **fields}),
        columns={**reading.columns, **{stored[name]: i for name, i in columns.items()}},
        constants={**reading.constants, **{stored[name]: value for name, value in constants.items()}},
        optional=[*reading.optional, *fields],
    )


def _types(reading: Reading, columns: Mapping[str, int]) -> list[tuple[str, str]]:
    """By its name if that says it is a code, then by the file's own type, then by its first values."""
    context = reading.sheet.context
    open_ones = {name: i for name, i in columns.items() if name not in context.extract.types}
    found = [
        (name, kind)
        for kind, pattern in reversed(_BY_NAME.items())
        for name in open_ones
        if re.fullmatch(pattern, name)
    ]
    unnamed = {name: i for name, i in open_ones.items() if name not in dict(found)}
    if not unnamed:
        return found
    rows = _sampled(reading, list(unnamed.values()))
    relation = context.connection.sql(rows)
    held = {name: str(kind).split("(")[0] for name, kind in zip(relation.columns, relation.types, strict=True)}
    for name, i in unnamed.items():
        cell = f"l{i}" if f"l{i}" in held and not _labels_few(reading, rows, i) else f"c{i}"
        query = (
            f"select x from (select tidy({cell}::varchar) as x from ({rows})) where not is_missing(x) limit {SAMPLE}"
        )
        recoded = {a.strip().lower(): b for a, b in context.extract.values.get(name, {}).items()}
        texts = [recoded.get(x.lower(), x) for (x,) in context.connection.execute(query).fetchall()]
        texts = [text for text in texts if text and text != reading.header[i]]
        is_date = name == "date" and texts and not any(re.search(r"(?i)\d\W?[qh]\d", text) for text in texts)
        found.append((name, "date" if is_date else _type_of(held[cell], texts)))
    return found


def _labels_few(reading: Reading, rows: str, i: int) -> bool:
    """Labels on some values of an amount, such as 'not stated', make no category of it."""
    query = f"select bool_or(l{i} is null and c{i} is not null) from (from ({rows}) limit {SAMPLE})"
    return bool(reading.sheet.context.connection.execute(query).fetchall()[0][0])


def _sampled(reading: Reading, positions: list[int]) -> str:
    """A query for the rows. Text is parsed once, and to its end only if a column starts out empty."""
    sheet = reading.sheet
    if sheet.named_columns:
        return sheet.rows(reading.start).query
    head = sheet.head[reading.start :]
    filled = all(sum(row[i : i + 1] not in ([], [""], ["NA"], ["."]) for row in head) >= 10 for i in positions)
    if filled:
        try:
            first = sheet.context.connection.sql(f"from ({sheet.quick_rows(reading.start).query}) limit {SAMPLE}").pl()
            return register(sheet.context, first)
        except (duckdb.InvalidInputException, duckdb.ConversionException):
            pass  # an irregular file
    return sheet.rows(reading.start).query


def _type_of(held: str, texts: list[str]) -> str:
    def most(pattern: str) -> bool:
        return 2 * sum(bool(re.fullmatch(pattern, text, re.I)) for text in texts) > len(texts)

    if not texts:
        return "empty"
    if held.startswith(("DATE", "TIMESTAMP")):
        return "date"
    if all(re.fullmatch("true|false|yes|no", text, re.I) for text in texts):
        return "boolean"
    if any(re.fullmatch(r"\d{16,}", text) or (held == "VARCHAR" and re.fullmatch(r"0\d+", text)) for text in texts):
        return "id"  # a number would lose its zeros or its last digits
    if held.removeprefix("U") in _NUMERIC:
        return "number"
    if most(r"(\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.]\d{4})([ T]00:00.*)?"):
        return "date"
    if most(r"[-+−]?[\d.,]+\s*%"):
        return "percent"
    # A stray word among numbers is then refused, and not allowed to make text of them all.
    return "number" if most(r"[-+−(]?\s*[$€£]?\s*[\d.,' \xa0\u202f]*\d[.,]?(e[-+]?\d+)?\s*[)€-]?") else "text"
