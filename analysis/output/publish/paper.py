"""`tradewake report --paper`: a study's tables and figures, in `results/paper`."""

from collections.abc import Callable
from pathlib import Path

from filelock import FileLock

from tradewake.analysis.output.publish.folder import publish
from tradewake.analysis.results.ordering import analyses_in
from tradewake.analysis.results.store import read_results
from tradewake.analysis.results.trust import describe_stale, examine, require_intact
from tradewake.core.errors import TradewakeError
from tradewake.core.paths import Study
from tradewake.warehouse.connection import reading

SIMULATED = "The data are simulated."
STALE = "Stale: the data or the settings have changed since these estimates."


def write_paper(study: Study, progress: Callable[[str], None] = lambda step: None) -> tuple[Path, list[str]]:
    """The folder, and warnings if any results are stale."""
    folder = study.results / "paper"
    with reading(study) as warehouse:
        standing = examine(study, warehouse)
    study.work.mkdir(exist_ok=True)
    with FileLock(study.work / "paper.lock"):  # two at once would leave some tables of each
        stored = read_results(study)
        warnings, stale = require_intact(study, stored), standing.stale(stored)
        if not analyses_in(stored):
            raise TradewakeError(f"{study.results} has no results for a paper. Run `tradewake estimate`.")
        cautions = {
            name: ([STALE] if name in stale else []) + ([SIMULATED] if study.truth.exists() else [])
            for name in analyses_in(stored)
        }
        publish(stored, folder, cautions, progress)
    return folder, [*describe_stale(stale), *standing.doubts(), *warnings]
