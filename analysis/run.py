"""Runs analyses on a study's marts."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

import polars as pl

from tradewake.analysis import network, products, reallocation, spillovers, sudden_stops, venting
from tradewake.analysis.estimators import EstimationError
from tradewake.analysis.results.analysis import Analysis, AnalysisResults, solvable
from tradewake.analysis.results.manifest import origin_of, script_digests
from tradewake.analysis.results.saving import Saving
from tradewake.analysis.results.trust import Standing, examine
from tradewake.analysis.scripts.running import ScriptError, run_script, scripts_of
from tradewake.analysis.specifications.analyses import named_analyses
from tradewake.analysis.specifications.estimated import Estimated, read_stored
from tradewake.analysis.specifications.users import add_specifications
from tradewake.core.errors import TradewakeError, did_you_mean
from tradewake.core.paths import Study
from tradewake.core.sql import Connection, scalar
from tradewake.settings import Settings, read_settings
from tradewake.warehouse.connection import FORMAT_VERSION, format_version, loaded_sources, marts_of
from tradewake.warehouse.portable_marts import open_for_analysis
from tradewake.warehouse.provenance import describe_warehouse

TOPICS = (network, spillovers, venting, sudden_stops, reallocation, products)
ANALYSES: dict[str, Analysis] = {analysis.name: analysis for topic in TOPICS for analysis in topic.ANALYSES}
UNCORRECTED = (
    "An earlier release built this warehouse, so the corrections to its marts that docs/upgrading.md lists are left "
    "out. Run `tradewake build`, and estimate again."
)
NO_OUTPUT = "It hands nothing to `out`. Call `out.table`, `out.figure` or `out.regression`."


def analyses_of(settings: Settings, scripts: Iterable[str] = ()) -> dict[str, Analysis]:
    """All of a study's analyses, in their order: ours, its scripts, and those that its specifications name."""
    written = ANALYSES | {name: Analysis(name, [], lambda warehouse, settings: AnalysisResults()) for name in scripts}
    return written | named_analyses(settings.specification, written)


def estimate(
    study: Study,
    names: Sequence[str] = (),
    progress: Callable[[str], None] = lambda step: None,
    warn: Callable[[Iterable[str]], None] = lambda warnings: None,
) -> tuple[dict[str, AnalysisResults], list[str]]:
    """What each analysis found, and why other analyses were skipped. One asked for by name is never skipped: it fails.

    Named analyses replace only their own estimates. A run of all replaces everything.
    """
    scripts, digests = scripts_of(study, ANALYSES), script_digests(study)
    analyses = analyses_of(read_settings(study.settings) if study.settings.exists() else Settings(), scripts)
    for name in names:
        if name not in analyses:
            raise TradewakeError(
                f"There is no analysis `{name}`.{did_you_mean(name, analyses)} There are: {', '.join(analyses)}."
            )
    by_analysis, skipped, mistakes = {}, [], []
    with open_for_analysis(study) as warehouse:
        progress("Checking the warehouse")
        standing = examine(study, warehouse)
        standing.require_unaltered()
        built, loaded = describe_warehouse(warehouse), loaded_sources(warehouse)
        warn(standing.require_current(names or [name for name, one in analyses.items() if not one.lacks(loaded)]))
        settings, saving = standing.settings, Saving(study, names)
        _leave_room(warehouse)
        run = _Run({name: analyses[name] for name in names or analyses}, standing, warehouse, scripts)
        for name in run.chosen:
            progress(f"Estimating {name}")
            try:
                by_analysis[name] = run.with_specifications(name)
            except ScriptError as error:
                mistakes.append(str(error))
            except EstimationError as error:
                if names:
                    raise TradewakeError(f"`{name}` cannot run. {error}") from None
                skipped.append(f"Skipped `{name}`. {error}")
    if by_analysis or not mistakes:
        warn(saving.save(by_analysis, standing.fingerprint, origin_of(settings, built, digests)))
    if mistakes:
        saved = [f"The results of {', '.join(by_analysis)} were saved."] if by_analysis else []
        raise TradewakeError("\n".join([*dict.fromkeys(mistakes), *saved]))
    return by_analysis, skipped


@dataclass
class _Run:
    """An analysis runs once: in its turn, or before if a specification asks for what it finds."""

    chosen: Mapping[str, Analysis]
    standing: Standing
    warehouse: Connection
    scripts: Mapping[str, Path]
    _found: dict[str, AnalysisResults | EstimationError] = field(default_factory=dict)

    def with_specifications(self, name: str) -> AnalysisResults:
        found, settings = self._own(name), self.standing.settings
        read = partial(self._data, name, found.uses)
        add_specifications(found, name, self.warehouse, settings.specification, Estimated(read, settings.productivity))
        if not (found.parts or found.data):
            raise EstimationError(" ".join(text for text in found.omitted if text != UNCORRECTED) or NO_OUTPUT)
        return found

    def _own(self, name: str) -> AnalysisResults:
        if name not in self._found:
            try:
                self._found[name] = self._fresh(name)
            except EstimationError as error:
                self._found[name] = error
        if isinstance(found := self._found[name], EstimationError):
            raise found
        return found

    def _fresh(self, name: str) -> AnalysisResults:
        settings, uses = self.standing.settings, list[str]()
        found = _run(self.chosen[name], self.standing.study, self.warehouse, settings)
        if name in self.scripts:
            own = run_script(self.scripts[name], self.warehouse, settings, partial(self._data, name, uses))
            return replace(own, omitted=own.omitted + found.omitted, uses=uses)
        return found

    def _data(self, reader: str, uses: list[str], analysis: str, name: str) -> pl.DataFrame:
        """What `analysis` found for each firm. It joins those that `reader` `uses`."""
        uses += [] if analysis in (reader, *uses) else [analysis]
        if analysis not in self.chosen:
            return read_stored(self.standing, analysis, name)
        try:
            data = self._own(analysis).data
        except EstimationError as error:
            raise EstimationError(f"It needs `{analysis}`, which cannot run. {error}") from None
        if name not in data:
            raise EstimationError(f"`{analysis}` has no data `{name}`. It has: {', '.join(data) or 'none'}.")
        return data[name]


def _leave_room(warehouse: Connection) -> None:
    """Halves DuckDB's memory. It would fill all of it with cached links, while the estimators hold their own frames."""
    limit = scalar(warehouse, "select parse_formatted_bytes(current_setting('memory_limit'))")
    warehouse.execute(f"set memory_limit = '{max(limit // 2, min(limit, 2**30))}B'")


def _run(analysis: Analysis, study: Study, warehouse: Connection, settings: Settings) -> AnalysisResults:
    if lacking := analysis.lacks(loaded_sources(warehouse)):
        raise EstimationError(f"It lacks {'; '.join(lacking)}. Put the files in {study.extracts}, and build.")
    if analysis.reads and analysis.reads not in marts_of(warehouse):
        raise EstimationError("An earlier release built this warehouse, without its marts. Run `tradewake build`.")
    with solvable():
        found = analysis.run(warehouse, settings)
    if not found.parts and analysis.name in ANALYSES:  # a study's own has only its specifications
        raise EstimationError(found.omitted[0] if found.omitted else "Its marts are empty. See the build's warnings.")
    if format_version(warehouse) < FORMAT_VERSION:
        found.omitted.append(UNCORRECTED)
    return found
