"""Lays out each analysis's results: its specifications side by side, its exhibits, and its line in the summary."""

import json
import math
from collections.abc import Collection, Sequence
from typing import Any

import polars as pl

from tradewake.analysis.output.report import charts
from tradewake.analysis.output.report.numbers import MARK, cells
from tradewake.analysis.results.exhibit import Exhibit
from tradewake.analysis.results.ordering import OVERVIEW, analyses_in, labelled, shared, terms_in_order
from tradewake.analysis.results.store import Note, Section, StoredResults
from tradewake.core.errors import TradewakeError
from tradewake.core.paths import Study

KEYS = ["analysis", "specification", "term"]
WIDEST = 6  # specifications in one table
MOST_TERMS = 6  # of an analysis, in the summary
ERRORS = "Standard errors are in parentheses."
BRACKETS = "In brackets is the null-imposed 95% confidence set."
WITHHELD = f"{MARK}: withheld, so that no firm is disclosed."
Block = dict[str, Any]


def sections(study: Study, stored: StoredResults, stale: Collection[str]) -> list[Block]:
    truth = _truth(study)
    estimates = stored.estimates.join(truth, on=KEYS, how="left", maintain_order="left")
    if "withheld" not in estimates.columns:
        estimates = estimates.with_columns(withheld=False)
    laid_out = []
    for name in sorted(analyses_in(stored), key=OVERVIEW.__contains__):
        section, own = stored.sections.get(name, Section("")), estimates.filter(analysis=name)
        notes = [note for note in stored.notes if note.analysis == name and note.is_shown]
        groups: dict[str, list[Note]] = {}
        for note in notes:
            groups.setdefault(note.group or note.specification, []).append(note)
        for exhibit in section.exhibits.values():  # one with a group's title stands for that group
            groups.pop(exhibit.title, None)
        placed = [(place, _exhibit(exhibit, truth)) for place, exhibit in section.exhibits.items()]
        placed += [(group[0].place, _group(title, group, own)) for title, group in groups.items()]
        blocks = [block for _, block in sorted(placed, key=lambda pair: pair[0])]
        laid_out.append(
            {
                "name": name,
                "title": section.title or OVERVIEW.get(name, name.replace("_", " ").capitalize()),
                "is_overview": name in OVERVIEW,
                "stale": name in stale,
                "blocks": blocks,
                "omitted": section.omitted,
                "headline": _headline(notes[0], own) if notes else None,
                "warnings": list(dict.fromkeys(text for block in blocks for _, text in block["warnings"])),
            }
        )
    return laid_out


def _truth(study: Study) -> pl.DataFrame:
    schema = {**dict.fromkeys(KEYS, pl.String), "value": pl.Float64}
    try:
        planted = json.loads(study.truth.read_bytes()) if study.truth.exists() else []
        return pl.DataFrame([[row[name] for name in schema] for row in planted], schema, orient="row").rename(
            {"value": "planted"}
        )
    except (ValueError, TypeError, KeyError, pl.exceptions.PolarsError):
        raise TradewakeError(
            f"{study.truth} must be a JSON list with {', '.join(schema)} in each entry. Mend or remove it."
        ) from None


def _headline(note: Note, estimates: pl.DataFrame) -> Block | None:
    """An analysis gives its main specification first."""
    rows = estimates.filter(specification=note.specification)
    rows = rows.filter(pl.col("term").is_in(note.plotted) if note.plotted else pl.col("term") != "constant")
    terms = labelled(rows.head(MOST_TERMS), [note]).to_dicts()
    about = {"group": note.group, "name": note.specification, "is_warned": bool(note.warnings)}
    return about | {"terms": terms} if terms else None


def _group(title: str, notes: Sequence[Note], estimates: pl.DataFrame) -> Block:
    names = [note.specification for note in notes]
    rows = estimates.filter(pl.col("specification").is_in(names))
    drawn = [term for note in notes for term in (rows["term"] if note.plotted is None else note.plotted)]
    plotted = labelled(rows.filter(pl.col("term").is_in(drawn), ~pl.col("withheld")), notes)
    width = math.ceil(len(notes) / math.ceil(len(notes) / WIDEST))
    legend = [("", ERRORS), *([("", WITHHELD)] if rows["withheld"].any() else [])]
    legend += [("", BRACKETS)] if any(note.is_null_imposed for note in notes) else []
    methods, samples = [[n.method] for n in notes], [[f"Sample: {n.sample}"] for n in notes]
    return {
        "title": title,
        "regressions": [_side_by_side(notes[i : i + width], rows) for i in range(0, len(notes), width)],
        "table": None,
        "figure": charts.coefficients(plotted) if plotted.height else None,
        "notes": legend + shared(names, methods) + shared(names, samples),
        "warnings": shared(names, [note.warnings for note in notes]),
    }


def _side_by_side(notes: Sequence[Note], estimates: pl.DataFrame) -> Block:
    names = [note.specification for note in notes]
    rows = labelled(estimates.filter(pl.col("specification").is_in(names)), notes)
    found = {(row["specification"], row["term"]): row for row in rows.to_dicts()}
    counts = dict(rows.drop_nulls("nobs").select("specification", "nobs").rows())
    return {
        "names": names,
        "terms": {term: [found.get((name, term)) for name in names] for term in terms_in_order(rows)},
        "counts": [counts.get(name) for name in names],
        "is_null_imposed": [note.is_null_imposed for note in notes],
        "fits": [note.r_squared for note in notes],
    }


def _exhibit(exhibit: Exhibit, truth: pl.DataFrame) -> Block:
    table, figure = exhibit.table, None
    if exhibit.chart:
        if {"specification", "term"} <= set(table.columns):
            planted = truth.filter(analysis=exhibit.analysis).drop("analysis")
            table = table.join(planted, on=["specification", "term"], how="left", maintain_order="left")
        figure = charts.draw(exhibit.chart, table)
    laid_out = None if figure else cells(exhibit)
    notes = [exhibit.note, *([ERRORS] if laid_out and laid_out["has_errors"] else [])]
    if "withheld" in table.columns and table["withheld"].any():
        notes.append("What is withheld is not drawn." if figure else WITHHELD)
    notes.append(f"Numbers: `tables/{exhibit.analysis}_{exhibit.name}.csv`.")
    return {
        "title": exhibit.title,
        "regressions": [],
        "table": laid_out,
        "figure": figure,
        "notes": [("", note) for note in notes],
        "warnings": [("", warning) for warning in dict.fromkeys(exhibit.warnings)],
    }
