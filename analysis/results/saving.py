"""Adds one run's results to those of a study, while other runs and builds may be at work on it."""

from collections.abc import Collection, Mapping
from contextlib import suppress

from tradewake.analysis.results.analysis import AnalysisResults
from tradewake.analysis.results.manifest import Origin
from tradewake.analysis.results.store import StoredResults, read_to_update, results_lock, write_results
from tradewake.analysis.results.trust import describe_damage
from tradewake.core.errors import TradewakeError
from tradewake.core.files import require_writable
from tradewake.core.paths import Study
from tradewake.warehouse.connection import build_fingerprint, reading


class Saving:
    """Made before the run, so that what would keep its results from being saved does not cost the run.

    Without `names` the run replaces everything, except what other runs save meanwhile.
    """

    def __init__(self, study: Study, names: Collection[str]) -> None:
        self.study, self.names = study, names
        require_writable(study.results)
        require_writable(study.work)
        with results_lock(study):
            self.before = read_to_update(study, names).checksums

    def save(self, found: Mapping[str, AnalysisResults], fingerprint: str, origin: Origin | None = None) -> list[str]:
        """Returns warnings. A run with an `origin` enters the manifest."""
        with results_lock(self.study):
            stored, present = read_to_update(self.study, self.names), self._present_warehouse() or fingerprint
            if not self.names:
                stored.keep([name for name, sums in stored.checksums.items() if sums != self.before.get(name)])
            for name, results in found.items():
                if present == fingerprint or not _is_from(stored, name, present):
                    stored.replace(name, results, fingerprint, origin)
            write_results(self.study, stored)
        rebuilt = "A build replaced the warehouse during this run, so what it found is stale. Run it again."
        return ([rebuilt] if present != fingerprint else []) + describe_damage(self.study, stored, stored.checksums)

    def _present_warehouse(self) -> str | None:
        with suppress(TradewakeError), reading(self.study) as warehouse:
            return build_fingerprint(warehouse)
        return None


def _is_from(stored: StoredResults, analysis: str, fingerprint: str) -> bool:
    return analysis in stored.sections and stored.sections[analysis].warehouse == fingerprint
