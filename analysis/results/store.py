"""`results/`: the estimates, the tables, and beside them which warehouse each came from."""

import io
import json
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

import polars as pl

from tradewake.analysis.results.analysis import AnalysisResults, Estimation
from tradewake.analysis.results.confidence_sets import GAP, gap_columns
from tradewake.analysis.results.disclosure import DisclosureMetadata, read_disclosure
from tradewake.analysis.results.exhibit import Chart, Exhibit
from tradewake.core.errors import TradewakeError
from tradewake.core.files import write_atomically
from tradewake.core.paths import Study
from tradewake.core.spreadsheet import as_text

CONFIDENTIAL = """Confidential. Nothing in this folder has been checked for disclosure.
Some of it shows single firms. `tradewake release` writes what may leave the data room into the folder `release`.
"""
SAVED_AS = {"disclosure": "basis", "contributors": "behind"}  # the keys of these fields in the JSON files
COLUMNS = {
    "analysis": pl.String,
    "specification": pl.String,
    "term": pl.String,
    "estimate": pl.Float64,
    "std_error": pl.Float64,
    "nobs": pl.Int64,
    "conf_low": pl.Float64,
    "conf_high": pl.Float64,
    "p_value": pl.Float64,
}


@dataclass(frozen=True)
class Note:
    """What goes with one specification's estimates. Fields with a default are absent from earlier releases' files."""

    analysis: str
    specification: str
    method: str
    sample: str
    warnings: Sequence[str]
    warehouse: str  # its fingerprint
    group: str = ""
    plotted: Sequence[str] | None = None  # None for all terms
    r_squared: float | None = None
    place: int = 0  # among the analysis's parts
    is_shown: bool = True
    disclosure: DisclosureMetadata | None = None
    is_null_imposed: bool = False  # its intervals do not follow from its standard errors, so tables print them


@dataclass(frozen=True)
class Section:
    """What an analysis has beside its estimates."""

    warehouse: str
    exhibits: Mapping[int, Exhibit] = field(default_factory=dict)  # by place
    omitted: Sequence[str] = ()


@dataclass
class StoredResults:
    estimates: pl.DataFrame = field(default_factory=lambda: pl.DataFrame(schema=COLUMNS))
    notes: list[Note] = field(default_factory=list)
    sections: dict[str, Section] = field(default_factory=dict)

    def replace(self, analysis: str, found: AnalysisResults, warehouse: str) -> None:
        others = self.estimates.filter(pl.col("analysis") != analysis)
        rows = pl.concat([others, *(f.estimates for f in found.estimations)], how="diagonal_relaxed")
        self.estimates = rows.select(*COLUMNS, *gap_columns(rows))
        self.notes = [note for note in self.notes if note.analysis != analysis]
        exhibits = {}
        for place, part in enumerate(found.parts):
            if isinstance(part, Estimation):
                self.notes.append(_note(part, warehouse, place))
            else:
                exhibits[place] = part
        self.sections[analysis] = Section(warehouse, exhibits, found.omitted)


def _note(estimation: Estimation, warehouse: str, place: int) -> Note:
    is_instrumented = bool(getattr(estimation.results, "first_stage", None))  # R² then measures no fit
    fit = None if is_instrumented else getattr(estimation.results, "r_squared", None)
    texts = (estimation.analysis, estimation.specification, estimation.method, estimation.sample, estimation.warnings)
    shown = (estimation.group, estimation.plotted, fit if fit == fit else None, place, estimation.is_shown)
    return Note(*texts, warehouse, *shown, estimation.disclosure, estimation.is_null_imposed)


def read_results(study: Study) -> StoredResults:
    if not study.estimates.exists():
        return StoredResults()
    try:
        estimates = pl.read_csv(study.estimates.read_bytes(), schema_overrides={**COLUMNS, **GAP})
        estimates = estimates.select(*COLUMNS, *gap_columns(estimates))
        saved = json.loads(study.notes.read_bytes())
        notes = [Note(**_with_disclosure(note)) for note in saved]
        return StoredResults(estimates, notes, _read_sections(study))
    except (pl.exceptions.PolarsError, ValueError, TypeError, KeyError, AttributeError, FileNotFoundError):
        raise TradewakeError(
            f"{study.estimates}, {study.notes.name} or {study.exhibits.name} is not as tradewake wrote it. "
            "Move them away, and run `tradewake estimate`."
        ) from None


def _read_sections(study: Study) -> dict[str, Section]:
    def exhibit(saved: dict[str, Any]) -> Exhibit:
        chart = saved["chart"] and Chart(**saved["chart"])
        return Exhibit(**_with_disclosure(saved) | {"table": pl.DataFrame(saved["table"]), "chart": chart})

    saved = json.loads(study.exhibits.read_bytes()) if study.exhibits.exists() else {}
    return {
        name: Section(**section | {"exhibits": {int(place): exhibit(e) for place, e in section["exhibits"].items()}})
        for name, section in saved.items()
    }


def write_results(study: Study, stored: StoredResults) -> None:
    """Tables that an earlier run wrote and this one lacks are removed. Other files in the folder stay."""
    try:
        earlier = _tables(study, _read_sections(study))
    except (pl.exceptions.PolarsError, ValueError, TypeError, KeyError, AttributeError):
        earlier = {}
    tables = _tables(study, stored.sections)
    write_tables(study, stored.sections)
    for path in set(study.tables.glob("*.csv")) & earlier.keys() - tables.keys():
        path.unlink()
    sections = {name: _as_saved(section) for name, section in stored.sections.items()}
    mark_confidential(study)
    write_atomically(study.exhibits, json.dumps(sections, default=_as_lists) + "\n")
    write_atomically(study.estimates, stored.estimates.fill_nan(None).write_csv())
    write_atomically(
        study.notes, json.dumps([_as_saved(note) for note in stored.notes], indent=2, default=_as_lists) + "\n"
    )


def write_tables(study: Study, sections: Mapping[str, Section]) -> None:
    for path, table in _tables(study, sections).items():
        write_atomically(path, as_text(table).write_csv())


def _as_saved(part: Note | Section) -> dict[str, Any]:
    return asdict(part, dict_factory=lambda pairs: {SAVED_AS.get(name, name): value for name, value in pairs})


def _with_disclosure(saved: dict[str, Any]) -> dict[str, Any]:
    def present(fields: dict[str, Any]) -> dict[str, Any]:
        names = {key: name for name, key in SAVED_AS.items()}
        return {names.get(key, key): value for key, value in fields.items()}

    fields = present(saved)
    declared = fields.get("disclosure")
    return fields | {"disclosure": read_disclosure(present(declared)) if declared else None}


def _as_lists(table: pl.DataFrame) -> dict[str, list[Any]]:
    return table.fill_nan(None).to_dict(as_series=False)


def mark_confidential(study: Study) -> None:
    write_atomically(study.results / "CONFIDENTIAL.txt", CONFIDENTIAL)


def write_data(study: Study, analysis: str, found: AnalysisResults) -> None:
    for name, rows in found.data.items():
        rows.write_parquet(content := io.BytesIO())
        write_atomically(study.results / "data" / f"{analysis}_{name}.parquet", content.getvalue())


def _tables(study: Study, sections: Mapping[str, Section]) -> dict[Path, pl.DataFrame]:
    exhibits = [exhibit for section in sections.values() for exhibit in section.exhibits.values()]
    return {study.tables / f"{exhibit.analysis}_{exhibit.name}.csv": exhibit.table for exhibit in exhibits}
