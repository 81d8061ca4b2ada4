"""Runs analyses on a study's marts."""

from collections.abc import Callable, Iterable, Sequence

from tradewake.analysis import network, products, reallocation, spillovers, sudden_stops, venting
from tradewake.analysis.estimators import EstimationError
from tradewake.analysis.results.analysis import Analysis, AnalysisResults, solvable
from tradewake.analysis.results.manifest import origin_of
from tradewake.analysis.results.saving import Saving
from tradewake.analysis.results.trust import examine
from tradewake.analysis.specifications.users import add_specifications, check_analyses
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


def estimate(
    study: Study,
    names: Sequence[str] = (),
    progress: Callable[[str], None] = lambda step: None,
    warn: Callable[[Iterable[str]], None] = lambda warnings: None,
) -> tuple[dict[str, AnalysisResults], list[str]]:
    """What each analysis found, and why other analyses were skipped. One asked for by name is never skipped: it fails.

    Named analyses replace only their own estimates. A run of all replaces everything.
    """
    for name in names:
        if name not in ANALYSES:
            raise TradewakeError(
                f"There is no analysis `{name}`.{did_you_mean(name, ANALYSES)} There are: {', '.join(ANALYSES)}."
            )
    if study.settings.exists():
        check_analyses(read_settings(study.settings).specification, ANALYSES)
    by_analysis, skipped = {}, []
    with open_for_analysis(study) as warehouse:
        progress("Checking the warehouse")
        standing = examine(study, warehouse)
        standing.require_unaltered()
        built, loaded = describe_warehouse(warehouse), loaded_sources(warehouse)
        warn(standing.require_current(names or [name for name, one in ANALYSES.items() if not one.lacks(loaded)]))
        settings, saving = standing.settings, Saving(study, names)
        _leave_room(warehouse)
        for name in dict.fromkeys(names or ANALYSES):
            progress(f"Estimating {name}")
            try:
                by_analysis[name] = _run(ANALYSES[name], study, warehouse, settings)
            except EstimationError as error:
                if names:
                    raise TradewakeError(f"`{name}` cannot run. {error}") from None
                skipped.append(f"Skipped `{name}`. {error}")
    warn(saving.save(by_analysis, standing.fingerprint, origin_of(settings, built)))
    return by_analysis, skipped


def _leave_room(warehouse: Connection) -> None:
    """Halves DuckDB's memory. It would fill all of it with cached links, while the estimators hold their own frames."""
    limit = scalar(warehouse, "select parse_formatted_bytes(current_setting('memory_limit'))")
    warehouse.execute(f"set memory_limit = '{max(limit // 2, min(limit, 2**30))}B'")


def _run(analysis: Analysis, study: Study, warehouse: Connection, settings: Settings) -> AnalysisResults:
    if lacking := analysis.lacks(loaded_sources(warehouse)):
        raise EstimationError(f"It lacks {'; '.join(lacking)}. Put the files in {study.extracts}, and build.")
    if analysis.reads not in marts_of(warehouse):
        raise EstimationError("An earlier release built this warehouse, without its marts. Run `tradewake build`.")
    with solvable():
        found = analysis.run(warehouse, settings)
    if not found.parts:
        raise EstimationError(found.omitted[0] if found.omitted else "Its marts are empty. See the build's warnings.")
    if format_version(warehouse) < FORMAT_VERSION:
        found.omitted.append(UNCORRECTED)
    add_specifications(found, analysis.name, warehouse, settings.specification)
    return found
