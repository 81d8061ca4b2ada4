"""A field as the sum of several columns. Each further column is read as a field of its own, and added at the end."""

import re
from collections.abc import Mapping

from tradewake.settings.extracts import Extract

_PART = re.compile(r"(.+)__(plus|minus)\d+")


def whole_of(name: str) -> str:
    """The field that a part belongs to. Any other name is its own."""
    part = _PART.fullmatch(name)
    return part[1] if part else name


def with_parts(extract: Extract) -> Extract:
    """The block with `sums` written out under `columns`. A field's `values` and `scale` hold for each part."""
    columns, values, scale = dict(extract.columns), dict(extract.values), dict(extract.scale)
    for ours, (first, *others) in extract.sums.items():
        columns[ours] = first
        for number, theirs in enumerate(others):
            part = f"{ours}__{'minus' if theirs.startswith('-') else 'plus'}{number}"
            columns[part] = theirs.removeprefix("-")
            if ours in values:
                values[part] = values[ours]
            if ours in scale:
                scale[part] = scale[ours]
    return extract.model_copy(update={"columns": columns, "values": values, "scale": scale})


def summed(values: Mapping[str, str], extract: Extract) -> dict[str, str]:
    """SQL for each field, from the SQL for the fields and their parts."""
    terms: dict[str, list[str]] = {}
    for name, sql in values.items():
        part = _PART.fullmatch(name)
        terms.setdefault(whole_of(name), []).append(f"-({sql})" if part and part[2] == "minus" else sql)
    if extract.missing_in_sums == "zero":  # still missing where every part is
        return {name: f"list_sum([{', '.join(sql)}])" if len(sql) > 1 else sql[0] for name, sql in terms.items()}
    return {name: " + ".join(f"({term})" for term in sql) for name, sql in terms.items()}
