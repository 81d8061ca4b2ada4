"""Which convention a column follows: decimal point or comma, day or month first, nine digits or ten.

The values decide. Where they allow two readings that differ, the file's other columns decide, then the custom of the
form or publisher. If that leaves it open, we stop and name the setting.
"""

from collections.abc import Mapping
from dataclasses import dataclass

from tradewake.ingest.layout import Reading
from tradewake.ingest.values import Kind


@dataclass(frozen=True)
class Evidence:
    fitting: list[str]  # the conventions that read the most values
    contested: bool  # do they read them differently?


@dataclass(frozen=True)
class Choice:
    """More than one convention is left only where they agree on every value seen."""

    conventions: list[str]
    assumed: bool = False  # custom decided between readings that differ


def _evidence(reading: Reading, kind: Kind, texts: str) -> Evidence:
    scores = ", ".join(
        f"coalesce(sum(n) filter (v{i} is not null), 0), sum(hash(x, v{i}))" for i in range(len(kind.conventions))
    )
    values = ", ".join(f"{kind.read('x', convention)} as v{i}" for i, convention in enumerate(kind.conventions))
    query = f"select {scores} from (select x, n, {values} from (select x, count(*) as n from ({texts}) group by x))"
    row = reading.sheet.context.connection.execute(query).fetchall()[0]
    best = max(row[::2])
    digests = {
        name: digest for name, read, digest in zip(kind.conventions, row[::2], row[1::2], strict=True) if read == best
    }
    return Evidence(list(digests), len(set(digests.values())) > 1)


def choose(reading: Reading, kinds: Mapping[str, Kind], cells: str) -> tuple[dict[str, Choice], dict[str, list[str]]]:
    """For the text columns of the table `cells`: the choices made, and the conventions left where none could be."""
    sheet = reading.sheet
    usual = {"decimal": sheet.usual_decimal, **reading.usual}
    choices, evidence, undecided = {}, {}, {}
    for name, kind in kinds.items():
        given = getattr(sheet.context.extract, kind.setting) if kind.setting else ""
        if given is None:
            # Only where a number's marks and zeros stand is evidence, and there are few such patterns.
            text = f"""translate("{name}", '23456789', '11111111')""" if kind.is_number else f'"{name}"'
            evidence[name] = _evidence(reading, kind, f"select {text} as x from {cells}")
        else:
            choices[name] = Choice([str(given)])
    for name, found in evidence.items():
        setting = kinds[name].setting or ""
        settled = {e.fitting[0] for n, e in evidence.items() if kinds[n].setting == setting and len(e.fitting) == 1}
        if len(found.fitting) == 1:
            choices[name] = Choice(found.fitting)
        elif len(settled) == 1 and settled <= set(found.fitting):
            choices[name] = Choice(list(settled))
        elif (custom := usual.get(setting)) and custom in found.fitting:
            choices[name] = Choice([custom], found.contested and setting not in reading.usual)
        elif not found.contested:
            choices[name] = Choice(found.fitting)
        else:
            undecided[name] = found.fitting
    return choices, undecided
