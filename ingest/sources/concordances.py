"""Tables that convert HS codes from one revision to another: the UN's conversion tables, or weights."""

import re

from tradewake.ingest.layout import Columns, RawTable, Reading, Source, header_rows, key, position
from tradewake.ingest.reader.sheet import Sheet
from tradewake.ingest.values import PRODUCT, REVISION, SHARE

TABLE = RawTable(
    "concordances",
    {
        "from_revision": REVISION,
        "to_revision": REVISION,
        "from_product": PRODUCT,
        "to_product": PRODUCT,
        "weight": SHARE,
    },
)


def conversion(sheet: Sheet) -> Reading | None:
    """Two columns named for their revisions, the one converted from first."""
    for start, header in header_rows(sheet):
        named = {
            i: m[1]
            for i, cell in enumerate(header)
            if (m := re.fullmatch(r"(?:from|to)?(h[0-6]|hs\d{2,4})", key(cell)))
        }
        if len(named) != 2:
            continue
        if any(key(cell).startswith("relationship") for cell in header):
            return None  # a correlation table: joining on it multiplies trade
        old, new = sorted(named, key=lambda i: key(header[i]).startswith("to"))
        weight = position(sheet, header, "weight")
        return Reading(
            "UN conversion table" if weight is None else "conversion weights",
            *(TABLE, sheet, start, header),
            columns={"from_product": old, "to_product": new} | ({} if weight is None else {"weight": weight}),
            constants={"from_revision": named[old], "to_revision": named[new]},
        )
    return None


SOURCE = Source(
    "concordances",
    [TABLE],
    [Columns("plain", TABLE, "from_revision to_revision from_product to_product", "weight"), conversion],
    is_public=True,
)
