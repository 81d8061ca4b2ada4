"""`tradewake release`: writes the folder that may leave a data room."""

import hashlib
import shutil
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from itertools import count
from pathlib import Path

import polars as pl
from filelock import FileLock, Timeout

from tradewake.analysis.output.publish import publish
from tradewake.analysis.output.publish.paper import SIMULATED
from tradewake.analysis.output.release.control import UNDECLARED, DisclosureControl, words_of
from tradewake.analysis.output.release.text import Screen, ids_in
from tradewake.analysis.output.report.page import Front, front_matter, render, with_overview
from tradewake.analysis.results.ordering import analyses_in
from tradewake.analysis.results.store import StoredResults, mark_confidential, read_results
from tradewake.analysis.results.trust import describe_stale, examine, require_intact
from tradewake.core import interrupts
from tradewake.core.errors import TradewakeError
from tradewake.core.files import require_writable, retry_while_locked, write_atomically
from tradewake.core.paths import Study
from tradewake.core.spreadsheet import as_text
from tradewake.settings.disclosure import Rules
from tradewake.warehouse.connection import reading, require_warehouse

SHEET, FILES = "checks.csv", "files.csv"


@dataclass(frozen=True)
class Release:
    results: StoredResults
    front: Front
    checks: pl.DataFrame
    reasons: pl.DataFrame
    warnings: list[str]


def prepare(study: Study) -> Release:
    """Everything that will leave, after disclosure control."""
    with reading(study) as warehouse:
        standing, stored = examine(study, warehouse), read_results(study)
        doubts = require_intact(study, stored) + standing.require_current(["release", *analyses_in(stored)], stored)
        rules, stale = standing.settings.disclosure.rules, standing.stale(stored)
        everything = with_overview(stored, warehouse, declared=True)
        control = DisclosureControl(rules, Screen(ids_in(warehouse, words_of(everything))))
        own = front_matter(study, warehouse)
    results = control.let_through(everything, stale)
    checks = control.checks
    warnings = []
    if stale:
        warnings.append(
            f"Stale, and so withheld: {', '.join(stale)}. The warehouse or their settings have changed since."
        )
    if undeclared := checks.filter(remark=UNDECLARED)["analysis"].unique(maintain_order=True).to_list():
        warnings.append(
            f"Parts of {', '.join(undeclared)} do not declare the firms behind them, and are withheld. If an earlier "
            "release made them, run `tradewake build` and `tradewake estimate`."
        )
    if own.warnings:
        warnings.append("The build gave warnings. They can quote rows, so they are only in `results/report.html`.")
    # The study's name stays behind too, and so do the doubts, which name files and the values of settings.
    front = Front("Results for release", own.settings, own.is_simulated, warnings, _in_words(rules, checks))
    return Release(results, front, checks, control.reasons, [*warnings, *describe_stale(stale), *doubts])


def _in_words(rules: Rules, checks: pl.DataFrame) -> str:
    statuses = checks["status"].to_list()
    partly, whole = statuses.count("partly withheld"), statuses.count("withheld")
    return (
        f"Each cell from firms' data rests on at least {rules.fewest_firms} firms, with {rules.dominance} of a sum. "
        f"Of {len(statuses)} outputs, {partly} are withheld in part and {whole} whole; `{SHEET}` lists them. "
        "In warnings, … stands for a number."
    )


def write_release(study: Study, progress: Callable[[str], None] = lambda step: None) -> Release:
    """The new folder takes the old one's place whole, so that nothing from laxer rules stays in it."""
    require_warehouse(study)
    require_writable(study.root)
    study.work.mkdir(exist_ok=True)
    try:
        with FileLock(study.work / "release.lock", timeout=0):
            progress("Checking the results")
            release, draft = prepare(study), study.work / "release"
            shutil.rmtree(draft, ignore_errors=True)
            draft.mkdir()
            _write(study, release, draft, progress)
            mark_confidential(study)
            with interrupts.postponed():
                write_atomically(study.results / "withheld.csv", as_text(release.reasons).write_csv())
                release.warnings.extend(_replace(study, draft))
    except Timeout:
        raise TradewakeError(f"Another `tradewake release` is writing {study.release}. Wait for it to end.") from None
    return release


def _write(study: Study, release: Release, folder: Path, progress: Callable[[str], None]) -> None:
    results = release.results
    cautions = {name: ([SIMULATED] if release.front.is_simulated else []) for name in analyses_in(results)}
    contents = publish(results, folder, cautions, progress)
    progress("Drawing the report")
    write_atomically(folder / "report.html", render(study, results, release.front))
    write_atomically(folder / "estimates.csv", as_text(results.estimates.fill_nan(None)).write_csv())
    # For scripts, so with empty cells where the other tables have a mark, and there even if it has no rows.
    summary = pl.DataFrame(schema=["industry", "year", "firms", "sales", "withheld"])
    summary = next((exhibit.table for exhibit in results.sections["industry"].exhibits.values()), summary)
    write_atomically(folder / "tables" / "industry_summary.csv", as_text(summary).write_csv())
    write_atomically(folder / SHEET, as_text(_with_files(release.checks, contents)).write_csv())
    digests = [(name, _digest(path)) for name, path in _files(folder).items()]
    write_atomically(folder / FILES, pl.DataFrame(digests, ["file", "sha256"], orient="row").write_csv())


def _with_files(checks: pl.DataFrame, contents: pl.DataFrame) -> pl.DataFrame:
    """Estimates are in the tables that bear their group's title, and all in `estimates.csv`."""
    files: dict[tuple[str, str], list[str]] = {}
    for file, analysis, title, exhibit in contents.rows():
        key = f"exhibit {exhibit}" if exhibit else title.removesuffix(" (continued)")
        files.setdefault((analysis, key), []).append(file)

    def of(analysis: str, output: str, kind: str, title: str, status: str) -> str | None:
        if status == "withheld":
            return None
        key = title or output if kind == "estimates" else f"exhibit {output}"
        return " ".join([*(["estimates.csv"] if kind == "estimates" else []), *files.get((analysis, key), [])])

    return checks.with_columns(files=pl.Series([of(*row[:5]) for row in checks.rows()], dtype=pl.String))


def _files(folder: Path) -> dict[str, Path]:
    return {path.relative_to(folder).as_posix(): path for path in sorted(folder.rglob("*")) if not path.is_dir()}


def _digest(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()


def _replace(study: Study, draft: Path) -> list[str]:
    """An old folder that someone has added to or changed is kept, among the confidential results."""
    warnings = []
    if study.release.exists():
        written = {}
        with suppress(OSError, pl.exceptions.PolarsError):
            written = dict(pl.read_csv((study.release / FILES).read_bytes()).select("file", "sha256").rows())
        found = {name: path for name, path in _files(study.release).items() if name != FILES}
        is_ours = study.release.is_dir() and all(written.get(name) == _digest(path) for name, path in found.items())
        aside = next(path for i in count(1) if not (path := study.results / f"earlier_release_{i}").exists())
        retry_while_locked(partial(study.release.rename, aside))
        if is_ours and not aside.is_symlink():
            shutil.rmtree(aside, ignore_errors=True)
        else:
            warnings.append(f"{study.release} held files that had not passed the checks. They are now in {aside}.")
    retry_while_locked(partial(draft.rename, study.release))
    return warnings
