"""Writes every table and figure of some results into a folder, with a list of them."""

import math
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import polars as pl

from tradewake.analysis.output.publish.excel import excel
from tradewake.analysis.output.publish.latex import document, latex
from tradewake.analysis.output.publish.tables import Table, exhibit_table, regression
from tradewake.analysis.output.report import charts
from tradewake.analysis.output.report.canvas import for_print
from tradewake.analysis.results.exhibit import Exhibit
from tradewake.analysis.results.ordering import analyses_in, labelled
from tradewake.analysis.results.store import Note, StoredResults
from tradewake.core.files import retry_while_locked, write_atomically
from tradewake.core.spreadsheet import as_text

WIDEST = 6  # specifications in one table
LONGEST_NAME = 80  # Windows limits a whole path to 260 letters
CONTENTS = dict.fromkeys(["file", "analysis", "title", "exhibit"], pl.String)


@dataclass(frozen=True)
class Output:
    name: str
    table: Table
    draw: Callable[[], object] | None
    exhibit: str | None = None  # its name; None for regressions


def publish(
    stored: StoredResults,
    folder: Path,
    cautions: Mapping[str, Sequence[str]] | None = None,
    progress: Callable[[str], None] = lambda step: None,
) -> pl.DataFrame:
    """Returns the rows of `contents.csv`. `cautions` has sentences that go first under an analysis's tables.

    Files that an earlier call listed and this one lacks are removed. Other files stay.
    """
    files: dict[str, bytes] = {}  # all are made before any is written, so an error leaves the folder as it was
    rows, names = [], list[str]()
    for analysis in analyses_in(stored):
        for output in _outputs(stored, analysis):
            name = _file_name(f"{analysis}_{output.name}", names)
            names.append(name)
            progress(f"Writing {name}")
            made = _files(name, output, (cautions or {}).get(analysis, ()))
            rows += [(file, analysis, output.table.title, output.exhibit) for file in made]
            files |= made
    contents = pl.DataFrame(rows, CONTENTS, orient="row")
    for path in _listed(folder) - {folder / file for file in files}:
        retry_while_locked(path.unlink)
    write_atomically(folder / "contents.csv", as_text(contents).write_csv())  # first, so that no file is ever unlisted
    for file, content in (files | {"tables.tex": document(names).encode()}).items():
        write_atomically(folder / file, content)
    return contents


def _files(name: str, output: Output, cautions: Sequence[str]) -> dict[str, bytes]:
    table = replace(output.table, notes=[*cautions, *output.table.notes])
    with for_print() as figure:
        if output.draw:
            output.draw()
    return {
        f"tables/{name}.tex": latex(table, name).encode(),
        f"tables/{name}.xlsx": excel(table),
        f"tables/{name}.csv": table.csv.encode(),
        **{f"figures/{name}.{form}": content for form, content in figure.items()},
    }


def _outputs(stored: StoredResults, analysis: str) -> Iterator[Output]:
    """In the report's order."""
    exhibits = stored.sections[analysis].exhibits if analysis in stored.sections else {}
    groups: dict[str, list[Note]] = {}
    for note in stored.notes:
        if note.analysis == analysis and note.is_shown:
            groups.setdefault(note.group or note.specification, []).append(note)
    estimates = stored.estimates.filter(analysis=analysis)
    drawn = {exhibit.title for exhibit in exhibits.values()}  # an exhibit with a group's title is its figure
    placed = [(place, [_exhibit(exhibit)]) for place, exhibit in exhibits.items()]
    placed += [(notes[0].place, _group(title, notes, estimates, title in drawn)) for title, notes in groups.items()]
    for _, outputs in sorted(placed, key=lambda pair: pair[0]):
        yield from outputs


def _exhibit(exhibit: Exhibit) -> Output:
    draw = partial(charts.draw, exhibit.chart, exhibit.table) if exhibit.chart else None
    return Output(exhibit.name, exhibit_table(exhibit), draw, exhibit.name)


def _group(title: str, notes: Sequence[Note], estimates: pl.DataFrame, is_drawn: bool) -> list[Output]:
    """The figure of all its specifications goes with the first table."""
    rows = estimates.filter(pl.col("specification").is_in([note.specification for note in notes]))
    terms = [term for note in notes for term in (rows["term"] if note.plotted is None else note.plotted)]
    plotted = rows.filter(pl.col("term").is_in(terms), pl.col("estimate").is_not_nan())
    plotted = labelled(plotted, notes).with_columns(planted=pl.lit(None, pl.Float64))
    draw = partial(charts.coefficients, plotted) if plotted.height and not is_drawn else None
    width = math.ceil(len(notes) / math.ceil(len(notes) / WIDEST))
    outputs = []
    for start in range(0, len(notes), width):
        table = regression(title + (" (continued)" if start else ""), notes[start : start + width], rows)
        outputs.append(Output(f"regression_{title}", table, None if start else draw))
    return outputs


def _file_name(words: str, taken: Sequence[str]) -> str:
    """Safe on every system, and as a label in LaTeX."""
    stem = "_".join(re.findall(r"[a-z0-9]+", words.lower()))[:LONGEST_NAME]
    return next(name for i in range(1, len(taken) + 2) if (name := f"{stem}_{i}" if i > 1 else stem) not in taken)


def _listed(folder: Path) -> set[Path]:
    with suppress(FileNotFoundError, pl.exceptions.PolarsError):
        listed = pl.read_csv((folder / "contents.csv").read_bytes(), infer_schema=False)["file"].drop_nulls()
        return {folder / file for file in listed} & {*folder.glob("tables/*"), *folder.glob("figures/*")}
    return set()
