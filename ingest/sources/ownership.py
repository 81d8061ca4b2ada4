"""Who holds shares in whom: stakes in per cent, or the four dummies made of them."""

from tradewake.ingest.layout import Columns, RawTable, Source
from tradewake.ingest.values import AREA, FIRM, PER_CENT, YEAR, Kind

DUMMIES = ("sub_dom", "sub_for", "shh_dom", "shh_for")
DUMMY = Kind(
    "boolean",
    "0 or 1",
    {"": "try_cast(regexp_replace($x, '^([01])[.,]0+$', '\\1') as boolean)"},
)
TABLE = RawTable(
    "ownership",
    {"firm_id": FIRM, "year": YEAR, "owner_id": FIRM, "stake": PER_CENT, "firm_country": AREA, "owner_country": AREA}
    | dict.fromkeys(DUMMIES, DUMMY),
)

SOURCE = Source(
    "ownership",
    [TABLE],
    [
        Columns("plain", TABLE, "firm_id owner_id stake", "year|date firm_country owner_country"),
        Columns("plain", TABLE, f"firm_id {' '.join(DUMMIES)}", "year|date"),
    ],
)
