"""Rows of totals among the rows that they add up. Loaded, they would count everything twice."""

from tradewake.core.sql import literal
from tradewake.ingest.cells import Cells
from tradewake.ingest.reader.sheet import Sheet

_WORD = (
    "(grand |sub[- ]?|sous[- ])?tota(l|ls|le|li|les|al|lt|ux|is)|(gesamt|zwischen)summe|gesamt(ergebnis)?|insgesamt"
    "|eindtotaal|razem|ogółem|celkem|toplam|összesen|yhteensä|итого|всего|[合总總小][计計]|합계"
)
# A firm may be called Total Gas, but no region or industry is.
_ALONE = rf"(?i)^({_WORD}|sum|suma|summe|ensemble|all \pL+s)( (general|général|generale|geral|nacional|\d{{4}}))?\W*$"
_WITH_A_NAME = rf"(?i)^({_WORD})[ :]|\S ({_WORD})$"
# In these a total is a row that the models use or set aside.
_KEPT = ("comtrade", "wiod", "wiod_accounts", "deflators", "macro", "macro_regions", "concordances")


def _matches(text: str, *, is_alone: bool) -> str:
    if is_alone:
        return f"case when {text} >= 'A' then regexp_matches({text}, {literal(_ALONE)}) else false end"
    return f"coalesce(regexp_matches({text}, {literal(f'{_ALONE}|{_WITH_A_NAME}')}), false)"


def is_total(cells: Cells) -> str:
    """SQL for whether a row that may be readable calls itself a total, where a firm, place or the like should stand."""
    if cells.extract.keep_totals or cells.reading.table.name in _KEPT:
        return "false"
    tests = [
        _matches(f'"{name}"', is_alone=kind.role in ("firm", "product"))
        for name, kind in cells.text_kinds.items()
        if kind.role in ("firm", "product", "place", "industry", "sector") and _is_key(cells, name)
    ]
    if cells.period is not None:
        tests.append(_matches("period_cell", is_alone=True))
    return f"({' or '.join(tests)})" if tests else "false"


def _is_key(cells: Cells, name: str) -> bool:
    """A firm's row is no total because of what its industry is called."""
    return name not in ("industry", "region") or "firm_id" not in cells.columns


def is_faulty_total(cells: Cells) -> str:
    """The same for a judged row that cannot be read, or lacks its year or its firm."""
    if cells.extract.keep_totals:
        return "false"
    named = {
        name: _matches(f'"{name}"', is_alone=False) for name, kind in cells.text_kinds.items() if not kind.is_number
    }
    lacks = " or ".join(f"{name}_read is null" for name in (cells.anchor, "firm_id") if name in cells.columns)
    anywhere = " or ".join([_matches("first_cell", is_alone=False), *named.values()])
    at_fault = " or ".join(f"verdict = '{name}' and {sql}" for name, sql in named.items()) or "false"
    return f"case when {lacks} or verdict = 'fields' then {anywhere} else coalesce({at_fault}, false) end"


def notes(sheet: Sheet, rows: str) -> list[str]:
    count, first = sheet.context.connection.execute(f"select count(distinct line), min(line) from {rows}").fetchall()[0]
    if not count:
        return []
    which = f"{sheet.row_word} {first} was" if count == 1 else f"{count:,} rows, first {sheet.row_word} {first}, were"
    return [
        f"{which} taken for {'a total' if count == 1 else 'totals'}, and not loaded. If that is the name of a firm or "
        "a place, set `keep_totals = true` in an [[extract]] block."
    ]
