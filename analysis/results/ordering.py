"""How stored results are put in order, for the report and for a paper alike."""

from collections.abc import Sequence

import polars as pl

from tradewake.analysis.results.store import Note, StoredResults

OVERVIEW = {"shocks": "Shocks", "proxies": "Supply-chain proxies", "industry": "Industries", "ledger": "Sample ledger"}


def analyses_in(stored: StoredResults) -> list[str]:
    return list(dict.fromkeys([*stored.sections, *(note.analysis for note in stored.notes)]))


def stale_in(stored: StoredResults, fingerprint: str) -> list[str]:
    """The analyses that ran on another warehouse than this one."""
    stale = {name for name, section in stored.sections.items() if section.warehouse != fingerprint}
    stale |= {note.analysis for note in stored.notes if note.warehouse != fingerprint}
    return [name for name in analyses_in(stored) if name in stale]


def shared(names: Sequence[str], texts: Sequence[Sequence[str]]) -> list[tuple[str, str]]:
    """Each text once, with the specifications that it holds for, unless that is all of them."""
    where: dict[str, list[str]] = {}
    for name, own in zip(names, texts, strict=True):
        for text in own:
            where.setdefault(text, []).append(name)
    return [(", ".join(some) * (len(some) < len(names)), text) for text, some in where.items()]


def labelled(rows: pl.DataFrame, notes: Sequence[Note]) -> pl.DataFrame:
    """One analysis's estimates, each under its label. Terms with the same label share a row of a table."""
    labels = {note.specification: note.labels for note in notes}
    terms = [labels.get(name, {}).get(term, term) for name, term in rows.select("specification", "term").rows()]
    return rows.with_columns(term=pl.Series(terms, dtype=pl.String))


def terms_in_order(rows: pl.DataFrame) -> list[str]:
    """A term that only a later specification has comes before the next one that they share."""
    terms: list[str] = []
    for _, own in rows.group_by("specification", maintain_order=True):
        place = len(terms)
        for term in reversed(own["term"].to_list()):
            if term not in terms:
                terms.insert(place, term)
            place = terms.index(term)
    return terms
