"""Adds a sentence or a warning to results that are already made."""

from dataclasses import replace

from tradewake.analysis.results.analysis import Estimation
from tradewake.analysis.results.exhibit import Exhibit

Part = Estimation | Exhibit


def name_of(part: Part) -> str:
    return part.name if isinstance(part, Exhibit) else part.specification


def with_note(part: Part, text: str) -> Part:
    """`text` starts with a space, and tells nothing about firms: the release shows it too."""
    if isinstance(part, Estimation):
        return replace(part, method=part.method + text)
    if part.disclosure and part.disclosure.note:
        part = replace(part, disclosure=replace(part.disclosure, note=part.disclosure.note + text))
    return replace(part, note=part.note + text)


def with_warnings(part: Part, *warnings: str) -> Part:
    """They come before the part's own."""
    if isinstance(part, Estimation):
        return replace(part, results=replace(part.results, warnings=(*warnings, *part.warnings)))
    return replace(part, warnings=(*warnings, *part.warnings))
