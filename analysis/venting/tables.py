"""Reads the paper's tables from specifications.toml, and estimates them."""

import tomllib
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import polars as pl

from tradewake.analysis.estimators import EstimationError
from tradewake.analysis.estimators.two_stage.diagnostics import WEAK_F
from tradewake.analysis.results.exhibit import Exhibit
from tradewake.analysis.specifications.fit import Fit, NoValues, fit, of_fits
from tradewake.analysis.specifications.terms import NoColumn
from tradewake.analysis.specifications.users import FORMATS, table_of
from tradewake.settings.specification import Specification

NAME = "venting_out"


@dataclass(frozen=True)
class Table:
    name: str
    title: str
    note: str
    rows: list[Specification]


@cache
def catalogue() -> tuple[list[Table], dict[str, Specification]]:
    """The tables, and every specification by name."""
    text = tomllib.loads(Path(__file__).with_name("specifications.toml").read_text(encoding="utf-8"))
    known: dict[str, Specification] = {}

    def resolve(name: str, row: dict[str, Any]) -> Specification:
        given = Specification(name=name, **row)
        known[name] = given.over(known[given.like] if given.like else Specification(name=name))
        return known[name]

    for name, row in text["base"].items():
        resolve(name, row)
    tables = []
    for table in text["table"]:
        rows = [
            resolve(f"{base}_{name}", {**row, "like": base}) if base else resolve(name, row)
            for base in table.get("for_each", [None])
            for name, row in table["rows"].items()
        ]
        tables.append(Table(table["name"], table["title"], table["note"], rows))
    return tables, known


def without(given: Specification, absent: list[str]) -> Specification:
    unknown = [form for name in absent for form in (f"{name}_growth", f"log_{name}")]
    return given.model_copy(update={"controls": [name for name in given.controls if name not in unknown]})


def estimate(
    rows: list[Specification], frames: Mapping[str, Callable[[], pl.DataFrame]], lacking: dict[str, list[str]]
) -> list[Fit]:
    """Those that the data cannot give go into `lacking`, under their reason."""
    fits = []
    for given in rows:
        try:
            fits.append(fit(given, frames[given.marts[0]]()))
        except (NoColumn, NoValues) as error:
            lacking.setdefault(f"No firm has `{error.name}`; the manual says where it comes from.", []).append(
                given.name
            )
        except EstimationError as error:
            lacking.setdefault(str(error), []).append(given.name)
    return fits


def is_weak(found: Fit) -> bool:
    results = found.results
    return bool(results.first_stage) and not (
        results.effective_f >= WEAK_F if len(results.first_stage) == 1 else (results.first_stage_f >= WEAK_F).all()
    )


def exhibit(table: Table, fits: list[Fit]) -> Exhibit:
    rows = table_of(fits)
    if table.name == "extensive" and fits:
        means = pl.Series([found.mean for found in fits])
        rows = rows.insert_column(5, (rows["iv"] / means).alias("elasticity"))
    said: dict[str, list[str]] = {}
    for found in fits:
        others = [text for text in found.results.warnings if not text.startswith("The instruments are weak")]
        weak = f"The instruments are weak (F below {WEAK_F}), so read the Anderson-Rubin set and not the estimate."
        for text in ([weak] if is_weak(found) else []) + others:
            said.setdefault(text, []).append(f"`{found.specification.name}`")
    warnings = tuple(f"{text} ({', '.join(names)})" for text, names in said.items())
    return Exhibit(
        NAME, table.name, table.title, table.note, rows, formats=FORMATS, warnings=warnings, disclosure=of_fits(fits)
    )
