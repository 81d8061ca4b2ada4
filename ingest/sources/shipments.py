"""Sales from a region, or from a firm, to a region at home."""

from tradewake.ingest.layout import Columns, RawTable, Source
from tradewake.ingest.values import FIRM, ID, NUMBER, YEAR

TABLE = RawTable("shipments", {"year": YEAR, "firm_id": FIRM, "origin": ID, "destination": ID, "value": NUMBER})

SOURCE = Source(
    "shipments",
    [TABLE],
    [
        Columns("plain", TABLE, "year|date origin destination value", "firm_id"),
        Columns("plain", TABLE, "year|date firm_id destination value"),
    ],
)
