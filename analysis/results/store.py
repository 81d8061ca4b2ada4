"""`results/`: the estimates, the tables, and beside them which warehouse each came from."""

import io
import json
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

import polars as pl
from filelock import FileLock

from tradewake.analysis.results import checksums, manifest
from tradewake.analysis.results.analysis import AnalysisResults, Estimation
from tradewake.analysis.results.checksums import CHECKSUMS, ESTIMATES, EXHIBITS, MANIFEST, NOTES, SHARED, Checksums
from tradewake.analysis.results.confidence_sets import GAP, gap_columns
from tradewake.analysis.results.disclosure import DisclosureMetadata, read_disclosure
from tradewake.analysis.results.exhibit import Chart, Exhibit
from tradewake.analysis.results.manifest import Origin
from tradewake.core.errors import TradewakeError
from tradewake.core.files import write_atomically, write_together
from tradewake.core.paths import Study
from tradewake.core.spreadsheet import as_text

CONFIDENTIAL = """Confidential. Nothing in this folder has been checked for disclosure.
Some of it shows single firms. `tradewake release` writes what may leave the data room into the folder `release`.
"""
SAVED_AS = {"disclosure": "basis", "contributors": "behind"}  # the keys of these fields in the JSON files
UNREADABLE = (pl.exceptions.PolarsError, ValueError, TypeError, KeyError, AttributeError)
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
    labels: Mapping[str, str] = field(default_factory=dict)  # by term


@dataclass(frozen=True)
class Section:
    """What an analysis has beside its estimates."""

    warehouse: str
    exhibits: Mapping[int, Exhibit] = field(default_factory=dict)  # by place
    omitted: Sequence[str] = ()
    title: str = ""
    uses: Sequence[str] = ()


@dataclass
class StoredResults:
    estimates: pl.DataFrame = field(default_factory=lambda: pl.DataFrame(schema=COLUMNS))
    notes: list[Note] = field(default_factory=list)
    sections: dict[str, Section] = field(default_factory=dict)
    manifest: dict[str, Any] = field(default_factory=dict)
    checksums: Checksums = field(default_factory=dict)  # as last written
    damaged: dict[str, list[str]] = field(default_factory=dict)  # by analysis, the files that do not match them
    changed_copies: dict[str, list[str]] = field(default_factory=dict)  # the same for `tables/` and `data/`
    unsaved_data: dict[str, Mapping[str, pl.DataFrame]] = field(default_factory=dict)

    def keep(self, analyses: Collection[str]) -> None:
        def of(by_analysis: Mapping[str, Any]) -> dict[str, Any]:
            return {name: part for name, part in by_analysis.items() if name in analyses}

        rows = self.estimates.filter(pl.col("analysis").is_in(list(analyses)))
        self.estimates = rows.select(*COLUMNS, *gap_columns(rows))
        self.notes = [note for note in self.notes if note.analysis in analyses]
        self.sections, self.checksums, self.damaged = of(self.sections), of(self.checksums), of(self.damaged)
        self.manifest["analyses"] = of(self.manifest.get("analyses", {}))

    def replace(self, analysis: str, found: AnalysisResults, warehouse: str, origin: Origin | None = None) -> None:
        self.damaged.pop(analysis, None)
        self.unsaved_data[analysis] = found.data
        if origin:
            self.manifest.setdefault("analyses", {})[analysis] = origin.entry_of([analysis, *found.uses])
            self.manifest.setdefault("warehouses", {})[warehouse] = origin.warehouse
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
        self.sections[analysis] = Section(warehouse, exhibits, found.omitted, found.title, found.uses)


def _note(estimation: Estimation, warehouse: str, place: int) -> Note:
    is_instrumented = bool(getattr(estimation.results, "first_stage", None))  # R² then measures no fit
    fit = None if is_instrumented else getattr(estimation.results, "r_squared", None)
    texts = (estimation.analysis, estimation.specification, estimation.method, estimation.sample, estimation.warnings)
    shown = (estimation.group, estimation.plotted, fit if fit == fit else None, place, estimation.is_shown)
    return Note(*texts, warehouse, *shown, estimation.disclosure, estimation.is_null_imposed, estimation.labels)


@contextmanager
def results_lock(study: Study) -> Iterator[None]:
    """Held only while the files are read or replaced, never during a run. The system frees it if we are killed."""
    study.work.mkdir(exist_ok=True)
    with FileLock(study.work / "results.lock"):
        yield


def read_results(study: Study) -> StoredResults:
    """All from one moment. See `trust.require_intact` before using them."""
    if not study.results.exists():
        return StoredResults()
    with ExitStack() as stack:
        with suppress(OSError):  # a read-only study can be read
            stack.enter_context(results_lock(study))
        stored = _read(study)
        stored.changed_copies = checksums.changed_copies(stored.checksums, study.results)
    return stored


def read_to_update(study: Study, replaced: Collection[str]) -> StoredResults:
    """Files that cannot be read stop only a run that would lose other analyses. No names stand for all."""
    try:
        return _read(study) if study.estimates.exists() else StoredResults()
    except TradewakeError:
        if replaced and {*_recorded(study), *checksums.of_shared(_shared_files(study))} - set(replaced):
            raise
        return StoredResults()


def _shared_files(study: Study) -> dict[str, bytes]:
    return {name: (study.results / name).read_bytes() for name in SHARED if (study.results / name).exists()}


def _recorded(study: Study) -> Checksums:
    with suppress(FileNotFoundError, *UNREADABLE):
        return _read_checksums(study)
    return {}


def _read_checksums(study: Study) -> Checksums:
    return {name: dict(own) for name, own in json.loads((study.results / CHECKSUMS).read_bytes()).items()}


def _read(study: Study) -> StoredResults:
    files, has_checksums = _shared_files(study), (study.results / CHECKSUMS).exists()
    if not files or (ESTIMATES not in files and not has_checksums):
        return StoredResults()
    stored, name = StoredResults(manifest=manifest.from_file(files.get(MANIFEST, b""))), ESTIMATES
    try:
        rows = pl.read_csv(files[name], schema_overrides={**COLUMNS, **GAP})
        rows = rows.select(*COLUMNS, *gap_columns(rows))
        name = NOTES
        stored.notes = [Note(**_with_disclosure(note)) for note in json.loads(files[name])]
        stored.estimates = rows.filter(pl.col("analysis").is_in([note.analysis for note in stored.notes]))
        name = EXHIBITS
        stored.sections = _read_sections(files.get(name, b"{}"))
        name = CHECKSUMS
        stored.checksums = _read_checksums(study) if has_checksums else {}
    except UNREADABLE:
        path = study.results / name
        raise TradewakeError(
            f"{path} is {'not as tradewake wrote it' if path.exists() else 'missing'}. Put back a copy, or run "
            "`tradewake estimate` with no analysis named, which replaces all results."
        ) from None
    if has_checksums:
        stored.damaged = checksums.damaged_parts(stored.checksums, files)
    else:
        stored.damaged = checksums.damaged_without_record(files, stored.manifest)
    return stored


def _read_sections(content: bytes) -> dict[str, Section]:
    def exhibit(saved: dict[str, Any]) -> Exhibit:
        chart = saved["chart"] and Chart(**saved["chart"])
        return Exhibit(**_with_disclosure(saved) | {"table": pl.DataFrame(saved["table"]), "chart": chart})

    return {
        name: Section(**section | {"exhibits": {int(place): exhibit(e) for place, e in section["exhibits"].items()}})
        for name, section in json.loads(content).items()
    }


def write_results(study: Study, stored: StoredResults) -> None:
    """Tables and data that an earlier run wrote and this one lacks are removed. Other files in the folder stay."""
    earlier = {study.results / file for own in _recorded(study).values() for file in own}
    with suppress(FileNotFoundError, *UNREADABLE):
        earlier |= _tables(study, _read_sections(study.exhibits.read_bytes())).keys()
    shared = _as_files(stored)
    sums, copies = checksums.of_shared(shared), dict[str, bytes]()
    for analysis in stored.sections:
        own = _copies(study, stored, analysis)
        copies |= own
        if analysis not in stored.unsaved_data:
            sums[analysis] |= {f: s for f, s in stored.checksums.get(analysis, {}).items() if f.startswith("data/")}
        sums[analysis] |= {file: checksums.sha256(content) for file, content in own.items()}
    for analysis in stored.damaged.keys() & {*sums, *stored.checksums}:  # it stays so until it is run again
        sums.setdefault(analysis, {}).update(dict.fromkeys(stored.damaged[analysis], "damaged"))
    stored.checksums = sums
    files = copies | shared | {CHECKSUMS: (json.dumps(sums, indent=2) + "\n").encode()}
    mark_confidential(study)
    write_together({study.results / file: content for file, content in files.items()})
    kept = {study.results / file for own in sums.values() for file in own}
    for path in {*study.tables.glob("*.csv"), *study.results.glob("data/*.parquet")} & earlier - kept:
        path.unlink()


def _as_files(stored: StoredResults) -> dict[str, bytes]:
    estimates = stored.estimates.fill_nan(None).write_csv().encode()
    sections = {name: _as_saved(section) for name, section in stored.sections.items()}
    notes = [_as_saved(note) for note in stored.notes]
    return {
        ESTIMATES: estimates,
        NOTES: (json.dumps(notes, indent=2, default=_as_lists) + "\n").encode(),
        EXHIBITS: (json.dumps(sections, default=_as_lists) + "\n").encode(),
        MANIFEST: manifest.as_file(stored.manifest, estimates),
    }


def _copies(study: Study, stored: StoredResults, analysis: str) -> dict[str, bytes]:
    """Its files in `tables/`, and in `data/` if it has just run."""
    tables = _tables(study, {analysis: stored.sections[analysis]})
    files = {f"tables/{path.name}": as_text(table).write_csv().encode() for path, table in tables.items()}
    for name, rows in stored.unsaved_data.get(analysis, {}).items():
        rows.write_parquet(content := io.BytesIO())
        files[f"data/{analysis}_{name}.parquet"] = content.getvalue()
    return files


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


def _tables(study: Study, sections: Mapping[str, Section]) -> dict[Path, pl.DataFrame]:
    exhibits = [exhibit for section in sections.values() for exhibit in section.exhibits.values()]
    return {study.tables / f"{exhibit.analysis}_{exhibit.name}.csv": exhibit.table for exhibit in exhibits}
