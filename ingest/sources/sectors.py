"""Which sector of an input-output table each of the firms' industries belongs to."""

from tradewake.ingest.layout import Columns, RawTable, Source
from tradewake.ingest.values import INDUSTRY, SECTOR

TABLE = RawTable("sectors", {"industry": INDUSTRY, "sector": SECTOR})

SOURCE = Source("sectors", [TABLE], [Columns("plain", TABLE, "industry sector", "")], is_public=True, priority=1)
