"""`tradewake report --paper`: a study's tables and figures, in `results/paper`."""

from collections.abc import Callable
from pathlib import Path

from tradewake.analysis.output.publish.folder import publish
from tradewake.analysis.results.ordering import analyses_in, stale_in
from tradewake.analysis.results.store import read_results
from tradewake.core.errors import TradewakeError
from tradewake.core.paths import Study
from tradewake.warehouse.connection import build_fingerprint, open_warehouse

SIMULATED = "The data are simulated."
STALE = "Stale: the warehouse has changed since these estimates."


def write_paper(study: Study, progress: Callable[[str], None] = lambda step: None) -> tuple[Path, list[str]]:
    """The folder, and a warning if any results are stale."""
    stored = read_results(study)
    if not analyses_in(stored):
        raise TradewakeError(f"{study.results} has no results for a paper. Run `tradewake estimate`.")
    with open_warehouse(study) as warehouse:
        stale = stale_in(stored, build_fingerprint(warehouse))
    cautions = {
        name: ([STALE] if name in stale else []) + ([SIMULATED] if study.truth.exists() else [])
        for name in analyses_in(stored)
    }
    folder = study.results / "paper"
    publish(stored, folder, cautions, progress)
    return folder, [
        f"The warehouse has changed since {', '.join(stale)} ran. Run `tradewake estimate`."
    ] if stale else []
