"""Sales from a region, or from a firm, to a region at home."""

from tradewake.ingest.layout import Columns, RawTable, Source
from tradewake.ingest.values import FIRM, NUMBER, PLACE, YEAR

TABLE = RawTable("shipments", {"year": YEAR, "firm_id": FIRM, "origin": PLACE, "destination": PLACE, "value": NUMBER})

SOURCE = Source(
    "shipments",
    [TABLE],
    [
        Columns("plain", TABLE, "year|date origin destination value", "firm_id"),
        Columns("plain", TABLE, "year|date firm_id destination value"),
    ],
)
