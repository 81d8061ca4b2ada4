"""Price indices by industry: EU KLEMS, WIOD's socio-economic accounts, or a plain table."""

from tradewake.ingest.layout import Columns, RawTable, Reading, Source
from tradewake.ingest.reader.sheet import Sheet
from tradewake.ingest.sources.wiod_accounts import industry_accounts
from tradewake.ingest.values import CODE, COUNTRY, INDUSTRY, NUMBER, YEAR

TABLE = RawTable(
    "deflators", {"country": COUNTRY, "industry": INDUSTRY, "year": YEAR, "variable": CODE, "value": NUMBER}
)
_NAMES = {"country": "geocode", "industry": "nacer2code nace2 code", "variable": "var", "value": "index deflator"}


def national_accounts(sheet: Sheet) -> Reading | None:
    return industry_accounts("EU KLEMS or WIOD", TABLE, sheet)


SOURCE = Source(
    "deflators",
    [TABLE],
    [national_accounts, Columns("plain", TABLE, "year value", "country industry variable", _NAMES)],
    is_public=True,
)
