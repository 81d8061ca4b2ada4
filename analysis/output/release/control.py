"""Disclosure control: stored results go in, and what may leave a data room comes out, with a record of each check."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, field, replace
from typing import Any

import polars as pl

from tradewake.analysis.output.release.cells import Verdict, judge
from tradewake.analysis.output.release.text import Screen
from tradewake.analysis.results.confidence_sets import gap_columns
from tradewake.analysis.results.disclosure import DisclosureMetadata
from tradewake.analysis.results.exhibit import Exhibit
from tradewake.analysis.results.ordering import analyses_in
from tradewake.analysis.results.store import COLUMNS, Note, Section, StoredResults
from tradewake.settings.disclosure import Rules

UNDECLARED = "it does not declare the firms behind it"
STALE = "it is stale, since the warehouse or its settings have changed. Run `tradewake estimate`"
NOTHING = "no cell passes"
NUMBERS = ["estimate", "std_error", "nobs", "conf_low", "conf_high", "p_value"]
CHECKS = (
    dict.fromkeys(["analysis", "output", "kind", "title", "status"], pl.String)
    | dict.fromkeys(["firms", "sellers", "buyers", "cells_released", "cells_withheld"], pl.Int64)
    | dict.fromkeys(["rules_passed", "remark"], pl.String)
)
REASONS = {"analysis": pl.String, "output": pl.String, "row": pl.Int64, "column": pl.String, "reason": pl.String}


@dataclass
class DisclosureControl:
    rules: Rules
    screen: Screen
    _checks: list[dict[str, Any]] = field(default_factory=list)
    _reasons: list[pl.DataFrame] = field(default_factory=list)

    @property
    def checks(self) -> pl.DataFrame:
        """For the checker, and fit to leave: its counts are of cells that passed."""
        return pl.DataFrame(self._checks, CHECKS)

    @property
    def reasons(self) -> pl.DataFrame:
        """Why each cell was withheld. Confidential."""
        return pl.concat([pl.DataFrame(schema=REASONS), *self._reasons])

    def let_through(self, stored: StoredResults, stale: Collection[str] = ()) -> StoredResults:
        released, estimates = StoredResults(), [pl.DataFrame(schema=COLUMNS | {"withheld": pl.Boolean})]
        for analysis in analyses_in(stored):
            section, first = stored.sections.get(analysis, Section("")), len(self._checks)
            notes, is_stale = [note for note in stored.notes if note.analysis == analysis], analysis in stale
            for note in notes:
                rows = stored.estimates.filter(analysis=analysis, specification=note.specification)
                if passed := self._estimation(note, rows, is_stale):
                    released.notes.append(passed[0])
                    estimates.append(passed[1])
            exhibits = {place: self._exhibit(exhibit, is_stale) for place, exhibit in section.exhibits.items()}
            own = self._checks[first:]
            is_public = bool(own) and all(check["status"] == "public" for check in own)
            omitted = [text if is_public else self.screen.omission(text) for text in section.omitted if not is_stale]
            kept = {place: exhibit for place, exhibit in exhibits.items() if exhibit}
            said = [*_withheld_whole(own), *dict.fromkeys(omitted)]
            released.sections[analysis] = Section("", kept, said, self.screen.prose(section.title))
        released.estimates = pl.concat(estimates, how="diagonal_relaxed")
        return released

    def _judge(
        self, about: dict[str, str], table: pl.DataFrame, disclosure: DisclosureMetadata | None, is_stale: bool
    ) -> Verdict | None:
        """None if nothing may leave."""
        check: dict[str, Any] = about | {name: self.screen.prose(about[name]) for name in ("output", "title")}
        self._checks.append(check)
        if is_stale or disclosure is None:
            check |= {"status": "withheld", "remark": STALE if is_stale else UNDECLARED}
            return None
        if disclosure.is_public:
            check |= {"status": "public", "remark": "no firm's data went in"}
            return Verdict(table.with_columns(withheld=False), {}, [], 0, pl.DataFrame())
        verdict = judge(table, disclosure, self.rules)
        where = {name: pl.lit(about[name]) for name in ("analysis", "output")}
        self._reasons.append(verdict.withheld.with_columns(**where).select(list(REASONS)))
        if not verdict.released:
            check |= {"status": "withheld", "remark": NOTHING}
            return None
        check |= verdict.fewest | {"cells_released": verdict.released, "cells_withheld": verdict.withheld.height}
        check |= {"status": "partly withheld" if verdict.withheld.height else "released"}
        check |= {"rules_passed": "; ".join(verdict.rules)}
        return verdict

    def _estimation(self, note: Note, rows: pl.DataFrame, is_stale: bool) -> tuple[Note, pl.DataFrame] | None:
        about = {"analysis": note.analysis, "output": note.specification, "kind": "estimates", "title": note.group}
        verdict = self._judge(about, rows.select("term", *NUMBERS, *gap_columns(rows)), note.disclosure, is_stale)
        if verdict is None or note.disclosure is None:
            return None
        screen, table = self.screen, verdict.table
        if not note.disclosure.is_public:
            firms = " and ".join(f"{count:,} {who}" for who, count in verdict.fewest.items())
            # Written afresh: the analysis's own sentence counts the rows left out, however few.
            sample = f"Each coefficient rests on at least {firms}."
            sample += " Terms that fail the rules of disclosure are left out." if table.height < rows.height else ""
            note = replace(note, sample=sample, warnings=[screen.message(text) for text in note.warnings])
        name = screen.name(note.specification)
        plotted = None if note.plotted is None else [screen.name(term) for term in note.plotted]
        texts = (name, screen.prose(note.method), note.sample, note.warnings, "", screen.prose(note.group))
        labels = {screen.name(term): screen.name(note.labels[term]) for term in table["term"] if term in note.labels}
        table = table.with_columns(
            analysis=pl.lit(note.analysis),
            specification=pl.lit(name),
            term=pl.Series([screen.name(term) for term in table["term"]], dtype=pl.String),
        )
        shown = (plotted, note.r_squared, note.place, note.is_shown)
        released = Note(note.analysis, *texts, *shown, is_null_imposed=note.is_null_imposed, labels=labels)
        return released, table.select(*COLUMNS, "withheld", *gap_columns(table))

    def _exhibit(self, exhibit: Exhibit, is_stale: bool) -> Exhibit | None:
        kind = "figure and table" if exhibit.chart else "table"
        about = {"analysis": exhibit.analysis, "output": exhibit.name, "kind": kind, "title": exhibit.title}
        verdict, disclosure = self._judge(about, exhibit.table, exhibit.disclosure, is_stale), exhibit.disclosure
        if verdict is None or disclosure is None:
            return None
        if disclosure.is_public:
            return exhibit
        screen, table = self.screen, verdict.table
        for column in table.select(pl.col(pl.String)):
            mask = screen.name if column.name in ("specification", "term") else screen.label
            table = table.with_columns(column.replace({text: mask(text) for text in column.drop_nulls().unique()}))
        remarks = [screen.prose(exhibit.note if disclosure.note is None else disclosure.note)]
        remarks += ["Medians and quartiles are rounded to two digits."] if disclosure.quantiles else []
        remarks += ["What fails the rules of disclosure is left out."] if table.height < exhibit.table.height else []
        warnings = tuple(dict.fromkeys(map(screen.message, exhibit.warnings)))
        texts = (exhibit.analysis, screen.name(exhibit.name), screen.prose(exhibit.title), " ".join(remarks))
        return Exhibit(*texts, table, exhibit.chart, exhibit.formats, warnings)


def _withheld_whole(checks: list[dict[str, Any]]) -> Iterator[str]:
    for reason in (STALE, UNDECLARED, NOTHING):
        if names := [f"`{check['output']}`" for check in checks if check.get("remark") == reason]:
            yield f"Withheld whole: {', '.join(names)}. The reason: {reason}."


def words_of(stored: StoredResults) -> Iterator[str]:
    """All the text that disclosure control could let through."""
    yield from stored.estimates["term"].drop_nulls().unique()
    for note in stored.notes:
        yield from (note.specification, note.method, note.group, *note.warnings, *note.labels.values())
    for section in stored.sections.values():
        yield from (section.title, *section.omitted)
        for exhibit in section.exhibits.values():
            yield from (exhibit.name, exhibit.title, exhibit.note, *exhibit.warnings)
            for column in exhibit.table.select(pl.col(pl.String)):
                yield from column.drop_nulls().unique()
