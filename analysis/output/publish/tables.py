"""Lays out regressions and exhibits as journals print them, in no format yet."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import polars as pl

from tradewake.analysis.results.confidence_sets import gap_columns, pieces_of
from tradewake.analysis.results.exhibit import Exhibit
from tradewake.analysis.results.ordering import labelled, shared, terms_in_order
from tradewake.analysis.results.store import Note
from tradewake.core.spreadsheet import as_text

MARK = "x"
WITHHELD = f"{MARK}: withheld, so that no firm is disclosed."
LEVELS = (0.10, 0.05, 0.01)
LEGEND = "Standard errors are in parentheses. * p < 0.10, ** p < 0.05, *** p < 0.01."
BRACKETS = "In brackets is the null-imposed 95% confidence set, whose test also gives the stars."
STATISTICS = ("estimate", "std_error", "p_value", "conf_low", "conf_high")
MOST_DECIMALS = 8


@dataclass(frozen=True)
class Number:
    value: float
    style: str  # as `format` reads it
    stars: int = 0
    is_error: bool = False  # stands in parentheses

    @property
    def digits(self) -> str:
        return format(self.value, "z" + self.style)


Cell = Number | str  # a blank is ""


@dataclass(frozen=True)
class Table:
    title: str
    header: Sequence[Sequence[str]]
    align: str  # l, c or r for each column
    body: Sequence[Sequence[Cell]]
    footer: Sequence[Sequence[Cell]]
    notes: Sequence[str]
    csv: str  # unrounded, and without stars or parentheses: a spreadsheet reads (0.02) as a negative number


def _number(value: float | None, style: str, *, withheld: bool, stars: int = 0, is_error: bool = False) -> Cell:
    if value is None or math.isnan(value):
        return MARK if withheld else ""
    return Number(value, style, stars, is_error)


def regression(title: str, notes: Sequence[Note], estimates: pl.DataFrame) -> Table:
    """A column for each note's specification. `estimates` holds their analysis's rows."""
    names = [note.specification for note in notes]
    rows = labelled(estimates.filter(pl.col("specification").is_in(names)), notes).fill_nan(None)
    # Without its estimate, an error or a p-value says nothing, or too much.
    statistics, bracketed = [*STATISTICS, *gap_columns(rows)], [note.is_null_imposed for note in notes]
    rows = rows.with_columns(pl.when(pl.col("estimate").is_not_null()).then(pl.col(name)) for name in statistics)
    found = {(row["specification"], row["term"]): row for row in rows.to_dicts()}
    body: list[list[Cell]] = []
    numbers = []
    for term in terms_in_order(rows):
        cells = [found.get((name, term), {}) for name in names]
        style = _style(cells)
        body += [[term, *(_estimate(cell, style) for cell in cells)]]
        body += [["", *(_error(cell, style) for cell in cells)]]
        if any(bracketed):
            body += [["", *(_set(cell, style) if shown else "" for cell, shown in zip(cells, bracketed, strict=True))]]
        numbers += [[term, statistic, *(_plain(cell, statistic) for cell in cells)] for statistic in statistics]
    totals = [_totals(note, rows.filter(specification=note.specification)) for note in notes]
    footer: list[list[Cell]] = []
    for key, label, style in (("nobs", "Observations", ",.0f"), ("r_squared", "R²", ".3f")):
        if key == "nobs" or any(total[key] is not None for total in totals):
            footer += [[label, *(_number(total[key], style, withheld=total["withheld"]) for total in totals)]]
            numbers += [[None, key, *(_plain(total, key) for total in totals)]]
    columns = [f"({i}) {name}" for i, name in enumerate(names, 1)]
    frame = pl.DataFrame(numbers, dict.fromkeys(["term", "statistic", *columns], pl.String), orient="row")
    marked = pl.Series([MARK in row[2:] for row in numbers], dtype=pl.Boolean)
    header = [["", *(f"({i})" for i in range(1, len(names) + 1))], ["", *(name.replace("_", " ") for name in names)]]
    said = [LEGEND, *([BRACKETS] if any(bracketed) else []), *([WITHHELD] if marked.any() else []), *_sentences(notes)]
    return Table(title, header, "l" + "c" * len(names), body, footer, said, _csv(frame, columns, marked))


def _style(cells: Sequence[Mapping[str, Any]]) -> str:
    """Three decimals, or more where an error would print as 0.000. Errors that are only rounding do not count."""
    errors = [cell["std_error"] for cell in cells if 10**-MOST_DECIMALS < (cell.get("std_error") or 0) < 0.001]
    return f",.{min(1 - math.floor(math.log10(min(errors))), MOST_DECIMALS) if errors else 3}f"


def _estimate(cell: Mapping[str, Any], style: str) -> Cell:
    stars = 0 if cell.get("p_value") is None else sum(cell["p_value"] < level for level in LEVELS)
    return _number(cell.get("estimate"), style, withheld=cell.get("withheld", False), stars=stars)


def _error(cell: Mapping[str, Any], style: str) -> Cell:
    return _number(cell.get("std_error"), style, withheld=cell.get("withheld", False), is_error=True)


def _set(cell: Mapping[str, Any], style: str) -> str:
    words = " and ".join(f"[{low:z{style}}, {high:z{style}}]" for low, high in pieces_of(cell))
    return words.replace("-", "−").replace("inf", "∞") or (MARK if cell.get("withheld") else "")


def _plain(cell: Mapping[str, Any], key: str) -> str | None:
    return repr(cell[key]) if cell.get(key) is not None else MARK if cell.get("withheld") else None


def _totals(note: Note, rows: pl.DataFrame) -> dict[str, Any]:
    nobs = rows["nobs"].max()
    withheld = nobs is None and "withheld" in rows.columns and rows["withheld"].any()
    return {"nobs": nobs, "r_squared": note.r_squared, "withheld": withheld}


def _sentences(notes: Sequence[Note]) -> list[str]:
    """Each once, after the numbers of the columns that it holds for."""
    columns = [f"({i})" for i in range(1, len(notes) + 1)]
    methods, samples = [[note.method] for note in notes], [[f"Sample: {note.sample}"] for note in notes]
    warnings = [[f"Warning: {warning}" for warning in note.warnings] for note in notes]
    parts = [part for texts in (methods, samples, warnings) for part in shared(columns, texts)]
    return [f"{where} {text}".strip() for where, text in parts if text]


def _csv(frame: pl.DataFrame, numbers: Sequence[str], marked: pl.Series) -> str:
    """`numbers` are columns of digits and marks. The note gets a column, since a line below would be read as a row."""
    if marked.any():
        frame = frame.with_columns(withheld_note=pl.when(marked).then(pl.lit(WITHHELD)))
    return as_text(frame, but=numbers).write_csv()


def exhibit_table(exhibit: Exhibit) -> Table:
    table = exhibit.table.fill_nan(None)
    withheld = pl.repeat(False, table.height, eager=True)
    if table.schema.get("withheld") == pl.Boolean:
        withheld, table = table["withheld"].fill_null(False), table.drop("withheld")
    errors = {f"{name}_error": name for name in table.columns if f"{name}_error" in table.columns}
    beside = {name: error for error, name in errors.items()}
    order = [n for name in table.columns if name not in errors for n in (name, beside.get(name)) if n is not None]
    columns = [_cells(table[name], exhibit.formats.get(name), withheld, is_error=name in errors) for name in order]
    gaps = [column.name for column in table if (column.is_null() & withheld).any()]
    numbers = table.with_columns(
        pl.when(withheld & pl.col(name).is_null())
        .then(pl.lit(MARK))
        .otherwise(pl.col(name).cast(pl.String))
        .alias(name)
        for name in gaps
    )
    notes = [exhibit.note, *([WITHHELD] if gaps else []), *(f"Warning: {warning}" for warning in exhibit.warnings)]
    header = ["" if name in errors else name.replace("_", " ") for name in order]
    align = "".join("l" if table[name].dtype == pl.String or name in errors else "r" for name in order)
    csv = _csv(numbers, [name for name in gaps if table[name].dtype.is_numeric()], withheld & bool(gaps))
    return Table(exhibit.title, [header], align, list(zip(*columns, strict=True)), [], notes, csv)


def _cells(column: pl.Series, style: str | None, withheld: pl.Series, *, is_error: bool) -> list[Cell]:
    if column.dtype == pl.Boolean:
        column = column.replace_strict({True: "yes", False: "no"}, return_dtype=pl.String)
    if not column.dtype.is_numeric():
        return [MARK * w if text is None else text for text, w in zip(column.cast(pl.String), withheld, strict=True)]
    style = style or (".0f" if column.name.split("_")[-1] == "year" else ",.0f" if column.dtype.is_integer() else None)
    return [
        _number(value, style or (",.0f" if abs(value or 0) >= 1000 else ".3f"), withheld=w, is_error=is_error)
        for value, w in zip(column, withheld, strict=True)
    ]
