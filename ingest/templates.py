"""Names that hold fields, such as `sales_{year}`: of columns, sheets and files."""

import re
import unicodedata
from functools import cache

from tradewake.settings.extracts import Extract

_PLACE = re.compile(r"\{([a-z_]+)(?::(\d+))?\}")


def fields_in(template: str) -> list[str]:
    return [place[1] for place in _PLACE.finditer(template)]


def _without_accents(text: str) -> str:
    """Letter for letter, so that a match's place holds in the name as it was written."""
    return "".join(unicodedata.normalize("NFD", letter)[0] for letter in text)


@cache
def _pattern(template: str, short_years: bool) -> re.Pattern[str]:
    """As in any column's name, case, accents, spaces and punctuation do not matter."""
    pieces = _PLACE.split(unicodedata.normalize("NFC", template))
    gap, parts = r"[\W_]*", []
    for text, name, width in zip(pieces[::3], [*pieces[1::3], None], [*pieces[2::3], None], strict=True):
        parts += [".*?" if word == "*" else word for word in re.findall(r"[^\W_]|\*", _without_accents(text))]
        if name == "year":
            digits = rf"\d{{{width}}}" if width else r"(?:19|20)\d\d" + (r"|\d\d" if short_years else "")
            parts.append(rf"(?P<year>{digits})(?:\.0)?" if width else rf"(?<!\d)(?P<year>{digits})(?:\.0)?(?!\d)")
        elif name:
            parts.append(rf"(?P<{name}>[^\W_]{{{width}}})" if width else rf"(?P<{name}>[^\W_].*?)")
    return re.compile(gap + gap.join(parts) + r"[\s_]*[.)\]]?" * (not pieces[-1]) + gap * bool(pieces[-1]), re.I | re.S)


def read_name(template: str, name: str, extract: Extract) -> dict[str, str] | None:
    """The fields in a name, or None if the whole of it does not fit."""
    name = unicodedata.normalize("NFC", name)
    found = _pattern(template, extract.century is not None).fullmatch(_without_accents(name))
    return None if found is None else {field: name[slice(*found.span(field))] for field in found.groupdict()}


def as_constants(fields: dict[str, str], extract: Extract) -> dict[str, str]:
    """What was read from a name, with the block's `values` and `century` applied as they are to a column."""
    constants = {}
    for field, text in fields.items():
        recoded = {theirs.strip().lower(): ours for theirs, ours in extract.values.get(field, {}).items()}
        text = recoded.get(text.lower(), text)
        is_short = field == "year" and extract.century and len(text) <= 2
        constants[field] = str((extract.century or 0) + int(text)) if is_short else text
    return constants
