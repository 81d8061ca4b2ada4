"""Whether a study's warehouse and results can be trusted. Every command takes its judgement from here.

What would make or release a wrong number is refused. The rest is warned of, and stale results are marked.
"""

from collections.abc import Collection, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import TYPE_CHECKING

from tradewake.analysis.results.manifest import script_digests
from tradewake.core.errors import TradewakeError
from tradewake.core.paths import Study
from tradewake.core.sql import Connection
from tradewake.settings import Settings, read_settings
from tradewake.settings.base import ModelSection
from tradewake.settings.changes import OF_BUILD, Difference, differences, differing_specifications, restore, taking_from
from tradewake.settings.registry import SECTIONS
from tradewake.warehouse.connection import build_fingerprint
from tradewake.warehouse.drift import DROPPED, Drift, find_drift
from tradewake.warehouse.provenance import models_of_build, settings_of_build

if TYPE_CHECKING:  # it loads the estimators, which `tradewake sql` should not wait for
    from tradewake.analysis.results.store import StoredResults

# Of the settings that need no build, the sections or single ones that each analysis reads.
READS = {
    "productivity": ["productivity"],
    "spillovers": ["spillovers"],
    "sudden_stops": ["sudden_stops"],
    "reallocation": ["reallocation"],
    "product_margins": ["reallocation.crisis_years", "reallocation.crisis_controls", "reallocation.crisis_window"],
}
CHANGE_NO_NUMBER = ["machine", "spark", "disclosure", "limits", "reject_share"]
NAMES_SHOWN = 5
UNKNOWN = ""  # stands for the marts of a study's own analysis, which can be any


@dataclass(frozen=True)
class Staleness:
    """Why an analysis's results are not what it would find today. Any one reason is enough."""

    is_rebuilt: bool  # they came from another warehouse
    rebuilt_with: Sequence[Difference]  # that one's settings against the present one's
    own_settings: Sequence[Difference]
    awaits_build: bool  # an extract, or a setting behind its marts, has changed since the present one was built
    edited: Sequence[str] = ()  # files of `analyses/`

    def __bool__(self) -> bool:
        return self.is_rebuilt or bool(self.own_settings or self.edited) or self.awaits_build


@dataclass(frozen=True)
class Standing:
    """A warehouse beside the settings and extracts that its study has now."""

    study: Study
    fingerprint: str
    written: Settings | None  # in tradewake.toml, if that can be read
    built_with: Settings | None  # if the warehouse tells
    unbuilt: Sequence[Difference]  # between those two
    drift: Drift
    unread: str = ""  # why tradewake.toml cannot be read
    has_own_models: bool = False  # as a rule or a shock, one can carry any setting into any mart

    @property
    def settings(self) -> Settings:
        """For an analysis. Those that decide the marts are the warehouse's, so that its notes are true of them."""
        if self.written and self.built_with and self.unbuilt:
            return taking_from(self.built_with, {found.setting for found in self.unbuilt}, self.written)
        return self.written or self.built_with or Settings()

    def unbuilt_behind(self, readers: Iterable[str]) -> list[Difference]:
        """The changed settings that can reach these analyses or models, or "report" or "release" themselves."""
        changed = [found for found in self.unbuilt if not _is_among(found.setting, CHANGE_NO_NUMBER)]
        if not changed or not (readers := list(readers)):
            return []
        from tradewake.warehouse.lineage import exposures, words_behind

        marts = [mart for name in readers for mart in exposures().get(name, [UNKNOWN])]
        blocks = [block for block in self.settings.specification if block.analysis in readers]
        marts += [mart for block in blocks for mart in (*block.marts, "firm_variable_changes")]  # which any can read
        words = None if self.has_own_models else words_behind(marts, self.study.work)

        def reaches(setting: str) -> bool:
            section, _, key = setting.rpartition(".")
            is_of_models = bool(section) and key in SECTIONS[section].declared_in(ModelSection)
            return words is None or not is_of_models or key in words

        return [found for found in changed if reaches(found.setting)]

    def doubts(self) -> list[str]:
        """All that sets the warehouse apart from what a build would make now. They name files and settings' values."""
        texts = [*self._on_alteration(), *self._on_settings(self.unbuilt), *self._on_changed_extracts()]
        return texts + self._lesser_doubts()

    def require_unaltered(self) -> None:
        if self.drift.altered:
            raise TradewakeError("\n".join(self._on_alteration()))

    def require_current(self, readers: Iterable[str], stored: "StoredResults | None" = None) -> list[str]:
        """Stops unless the marts that `readers` read are up to date. Returns the doubts that remain."""
        if self.unread:
            raise TradewakeError(self.unread)
        faults = [
            *self._on_alteration(),
            *self._on_settings(self.unbuilt if self.unbuilt_behind(readers) else []),
            *self._on_changed_extracts(),
        ]
        if faults:
            raise TradewakeError("\n".join(faults + (describe_stale(self.stale(stored)) if stored else [])))
        harmless = [f"{text} What runs now does not depend on that." for text in self._on_settings(self.unbuilt)]
        return harmless + self._lesser_doubts()

    def stale(self, stored: "StoredResults") -> dict[str, Staleness]:
        from tradewake.analysis.results.ordering import analyses_in, stale_in

        rebuilt, found = stale_in(stored, self.fingerprint), {}
        scripts = script_digests(self.study)  # none in a study that was copied without them
        for name in analyses_in(stored):
            entry = stored.manifest.get("analyses", {}).get(name, {})
            earlier = stored.manifest.get("warehouses", {}).get(entry.get("warehouse"), {}).get("settings")
            then = restore(earlier) if earlier and name in rebuilt else None
            uses = stored.sections[name].uses if name in stored.sections else ()
            found[name] = Staleness(
                name in rebuilt,
                _of_build(differences(then, self.built_with)) if then and self.built_with else [],
                self._own_settings(name, uses, entry.get("settings"), entry.get("given")),
                bool(self.drift.changed or self.drift.changed_models or self.unbuilt_behind([name, *uses])),
                [file for file, digest in entry.get("scripts", {}).items() if scripts and scripts.get(file) != digest],
            )
        return {name: staleness for name, staleness in found.items() if staleness}

    def _own_settings(
        self, analysis: str, uses: Sequence[str], record: dict[str, object] | None, given: dict[str, object] | None
    ) -> list[Difference]:
        if not (record and self.written and (then := restore(record, given))):
            return []
        changed = [found for found in differences(then, self.written) if found.setting not in OF_BUILD]
        read = [setting for name in (analysis, *uses) for setting in READS.get(name, [])]
        own = [found for found in changed if _is_among(found.setting, read)]
        return own + differing_specifications(then, self.written, analysis, knows_given=given is not None)

    def _on_alteration(self) -> list[str]:
        text = (
            f"dbt or another program has changed {_listed(self.drift.altered)} in {self.study.warehouse} since it was "
            "built. Run `tradewake build`, which makes it anew."
        )
        return [text] if self.drift.altered else []

    def _on_settings(self, changed: Sequence[Difference]) -> list[str]:
        text = (
            f"The settings differ from those that the warehouse was built with: {'; '.join(map(str, changed))}. "
            f"Run `tradewake build`, or undo that in {self.study.settings}."
        )
        return [text] if changed else []

    def _on_changed_extracts(self) -> list[str]:
        text = f"Extracts have changed since the build: {_listed(self.drift.changed)}. Run `tradewake build`."
        models = (
            f"The study's own models have changed since the build: {_listed(self.drift.changed_models)}. "
            "Run `tradewake build`."
        )
        return ([text] if self.drift.changed else []) + ([models] if self.drift.changed_models else [])

    def _lesser_doubts(self) -> list[str]:
        drift = self.drift
        doubts = (
            (self.unread, f"The settings were not compared with the warehouse's. {self.unread}"),
            (
                drift.added,
                f"Extracts were added since the build, and are not in the warehouse: {_listed(drift.added)}. "
                "Run `tradewake build` to load them.",
            ),
            (
                drift.added_models,
                f"The study's dbt project has new files: {_listed(drift.added_models)}. Run `tradewake build`.",
            ),
            (
                drift.removed,
                f"Extracts were removed since the build, and are still in the warehouse: {_listed(drift.removed)}. "
                "`tradewake build` would drop them.",
            ),
            (
                drift.may_be_altered,
                f"Something has written to {self.study.warehouse} since an earlier release built it, and what it "
                "changed cannot be told. Unless it only added tables or views, run `tradewake build`.",
            ),
        )
        return [text for applies, text in doubts if applies]


def examine(study: Study, warehouse: Connection, *, quick: bool = False) -> Standing:
    """A `quick` look reads no large file, and so can miss a change in one."""
    written, unread = None, ""
    try:
        written = read_settings(study.settings) if study.settings.exists() else None  # a warehouse can stand alone
    except TradewakeError as error:
        unread = str(error)
    fingerprint, built_with, known = "", None, set[str]()
    with suppress(*DROPPED):
        fingerprint = build_fingerprint(warehouse)
        built_with, known = settings_of_build(warehouse)
    changed = differences(built_with, written) if built_with and written else []
    unbuilt = [found for found in changed if found.setting in known]
    ignore = [pattern for settings in (built_with, written) if settings for pattern in settings.ignore]
    drift = find_drift(study, warehouse, ignore, quick=quick)
    return Standing(study, fingerprint, written, built_with, unbuilt, drift, unread, bool(models_of_build(warehouse)))


def describe_stale(stale: dict[str, Staleness]) -> list[str]:
    """A sentence for the analyses that share a reason. `Standing.doubts` says why a build is awaited."""
    names: dict[tuple[str, str], list[str]] = {}
    for name, why in stale.items():
        for applies, opening, changed in (
            (why.is_rebuilt, "The warehouse has changed", why.rebuilt_with),
            (bool(why.own_settings), "The settings have changed", why.own_settings),
            (bool(why.edited), "The code in analyses/ has changed", why.edited),
        ):
            if applies:
                names.setdefault((opening, f": {'; '.join(map(str, changed))}" if changed else ""), []).append(name)
    return [
        f"{opening} since {', '.join(some)} ran{details}. Run `tradewake estimate`."
        for (opening, details), some in names.items()
    ]


def describe_damage(study: Study, stored: "StoredResults", analyses: Collection[str] | None = None) -> list[str]:
    damaged = {name: files for name, files in stored.damaged.items() if analyses is None or name in analyses}
    files = sorted({file for some in damaged.values() for file in some})
    text = (
        f"{study.results}: {' and '.join(files)} no longer {'holds' if len(files) == 1 else 'hold'} what tradewake "
        f"wrote for {', '.join(damaged)}. Something was cut, edited or removed. Put back a copy, or run "
        "`tradewake estimate` again."
    )
    return [text] if damaged else []


def require_intact(study: Study, stored: "StoredResults", analyses: Collection[str] | None = None) -> list[str]:
    """Stops if the stored results are not those that were found. Returns a warning if only copies of them differ."""
    if faults := describe_damage(study, stored, analyses):
        raise TradewakeError(faults[0])
    copies = [file for name, files in stored.changed_copies.items() if name in (analyses or [name]) for file in files]
    text = (
        f"{study.results}: {_listed(copies)} {'was' if len(copies) == 1 else 'were'} cut, edited or removed. "
        "The report and the release take no number from there. `tradewake estimate` writes them anew."
    )
    return [text] if copies else []


def _of_build(changed: Iterable[Difference]) -> list[Difference]:
    return [found for found in changed if found.setting in OF_BUILD]


def _is_among(setting: str, names: Collection[str]) -> bool:
    return setting in names or setting.partition(".")[0] in names


def _listed(names: Sequence[str]) -> str:
    more = f" and {len(names) - NAMES_SHOWN:,} more" if len(names) > NAMES_SHOWN else ""
    return ", ".join(names[:NAMES_SHOWN]) + more
