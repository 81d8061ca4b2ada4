"""Price indices by industry: EU KLEMS, WIOD's socio-economic accounts, or a plain table."""

from tradewake.ingest.layout import Columns, RawTable, Reading, Source, long_reading
from tradewake.ingest.reader.sheet import Sheet
from tradewake.ingest.sources.wiod_accounts import industry_cells
from tradewake.ingest.values import AREA, CODE, COUNTRY, ID, NUMBER, YEAR

TABLE = RawTable("deflators", {"country": COUNTRY, "industry": ID, "year": YEAR, "variable": CODE, "value": NUMBER})
_PRICES = {"gop", "gopi", "iip", "iipi", "vap", "vapi", "gfcfp", "ipgfcf"}
_NAMES = {"country": "geocode", "industry": "nacer2code nace2 code", "variable": "var", "value": "index deflator"}


def national_accounts(sheet: Sheet) -> Reading | None:
    renamed = {"geocode": "country", "nacer2code": "code", "var": "variable"}
    cells = industry_cells(sheet, lambda keys: _PRICES, renamed)
    return None if cells is None else long_reading("EU KLEMS or WIOD", TABLE, sheet, cells, kinds={"country": AREA})


SOURCE = Source(
    "deflators",
    [TABLE],
    [national_accounts, Columns("plain", TABLE, "year value", "country industry variable", _NAMES)],
    is_public=True,
)
