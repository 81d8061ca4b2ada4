"""Writes results as one page: all of them for the data room, or those that passed disclosure control."""

import re
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup, escape

from tradewake import __version__
from tradewake.analysis.output.report.numbers import estimate, interval, number
from tradewake.analysis.output.report.overview import overview
from tradewake.analysis.output.report.sections import sections
from tradewake.analysis.results.store import StoredResults, mark_confidential, read_results, write_tables
from tradewake.analysis.results.trust import describe_stale, examine, require_intact
from tradewake.core.files import require_writable, write_atomically
from tradewake.core.paths import Study
from tradewake.core.sql import Connection
from tradewake.warehouse.connection import build_fingerprint, build_warnings, reading

SETTINGS = ("home", "base_year", "weight_lag", "winsorize")  # these alone: others can name files, firms or amounts


@dataclass(frozen=True)
class Front:
    """What the page says before the results."""

    name: str
    settings: Mapping[str, Any]
    is_simulated: bool
    warnings: Sequence[str]
    rules: str | None = None  # in words, once the results have passed disclosure control
    doubts: Sequence[str] = ()  # what has changed since the build or the estimates; never for a release


def write_report(study: Study, warn: Callable[[Iterable[str]], None] = lambda warnings: None) -> Path:
    with reading(study) as warehouse:
        require_writable(study.results)
        standing, stored = examine(study, warehouse), read_results(study)
        standing.require_unaltered()
        stale = standing.stale(stored)
        doubts = [*require_intact(study, stored), *standing.doubts(), *describe_stale(stale)]
        everything, front = with_overview(stored, warehouse, declared=False), front_matter(study, warehouse)
    mark_confidential(study)
    write_tables(study, {name: part for name, part in everything.sections.items() if name not in stored.sections})
    write_atomically(study.report, render(study, everything, replace(front, doubts=doubts), stale))
    warn(doubts)
    return study.report


def with_overview(stored: StoredResults, warehouse: Connection, *, declared: bool) -> StoredResults:
    everything = StoredResults(stored.estimates, list(stored.notes), dict(stored.sections))
    for name, outcome in overview(warehouse, declared=declared).items():
        everything.replace(name, outcome, build_fingerprint(warehouse))
    return everything


def front_matter(study: Study, warehouse: Connection) -> Front:
    built = warehouse.sql("from study_settings").pl().row(0, named=True)
    settings = {name: built.get(name) for name in SETTINGS}
    return Front(study.root.resolve().name, settings, study.truth.exists(), build_warnings(warehouse))


def render(study: Study, stored: StoredResults, front: Front, stale: Collection[str] = ()) -> str:
    """It reads no warehouse, so the page holds nothing but what it is given, and a simulation's planted values."""
    templates = Environment(
        loader=FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.filters |= {"prose": _prose, "number": number, "estimate": estimate, "interval": interval}
    content = {"front": front, "version": __version__, "sections": sections(study, stored, stale)}
    return templates.get_template("report.html").render(content)


def _prose(text: str) -> Markup:
    """A message, escaped, with its `names` set as code."""
    return Markup(re.sub(r"`([^`]*)`", r"<code>\1</code>", str(escape(text))))
