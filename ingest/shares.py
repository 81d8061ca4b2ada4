"""Per cent and fractions, which a spreadsheet shows alike: it keeps 51% as 0.51."""

from tradewake.core.sql import scalar
from tradewake.ingest.layout import Reading
from tradewake.ingest.sums import whole_of
from tradewake.ingest.values import PER_CENT, SHARE

CHECKED = ("stake", "temp_share")  # whose size shows their unit


def check(reading: Reading, rows: str) -> None:
    """`rows` are the file's loaded rows. A `scale` for a field, even of 1, says that its unit is known."""
    sheet = reading.sheet
    for name, i in reading.columns.items():
        kind, factor = reading.table.fields[name], sheet.context.extract.scale.get(name)
        if kind not in (PER_CENT, SHARE) or whole_of(name) != name:
            continue
        has_sign = any(row[i].endswith("%") for row in sheet.head[reading.start :] if len(row) > i)
        if has_sign and factor not in (None, 1):
            raise sheet.error(f"`{reading.header[i]}` has per cent signs, which give its unit. Take it out of `scale`.")
        if factor is not None or name not in CHECKED:
            continue
        largest = scalar(sheet.context.connection, f'select max("{name}") from {rows}') or 0
        if kind is PER_CENT and 0 < largest <= 1 and not has_sign:
            raise sheet.error(
                f"`{reading.header[i]}` must be in per cent, but is never above 1. Excel keeps 51% as 0.51. In an "
                f"[[extract]] block, set `scale = {{ {name} = 100 }}` for fractions, and 1 if these are per cent."
            )
        if kind is SHARE and largest > 1:
            sheet.note(
                f"`{reading.header[i]}` must be a fraction, but reaches {largest:g}. If it is in per cent, set "
                f"`scale = {{ {name} = 0.01 }}` in an [[extract]] block."
            )
