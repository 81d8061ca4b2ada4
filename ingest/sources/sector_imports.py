"""Home's imports of each sector's goods, whoever buys them, in the currency of firms' accounts."""

from tradewake.ingest.layout import Columns, RawTable, Source
from tradewake.ingest.values import NUMBER, SECTOR, YEAR

TABLE = RawTable("sector_imports", {"sector": SECTOR, "year": YEAR, "value": NUMBER})

SOURCE = Source(
    "sector_imports",
    [TABLE],
    [Columns("plain", TABLE, "sector year value", names={"value": "imports"})],
    is_public=True,
)
