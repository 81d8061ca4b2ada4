"""Firms' accounts from Amadeus and Orbis: WRDS, Historical and the web export."""

import re
from dataclasses import replace

from tradewake.ingest.layout import Columns, RawTable, Reading, Source, key, long_reading
from tradewake.ingest.reader.sheet import Sheet
from tradewake.ingest.sources import firms
from tradewake.ingest.sources.bvd_export import read_export
from tradewake.ingest.sources.bvd_names import MONEY, NAMES, field_of
from tradewake.ingest.values import AREA, CODE, DATE, FIRM, INDUSTRY, NUMBER, TEXT, Kind, lookup

TABLE = RawTable(
    "amadeus",
    {
        **firms.TABLE.fields,
        "closing_date": DATE,
        "years_back": NUMBER,  # from `year`, where the web export counts back from the last available year
        "months": NUMBER,
        "consolidation": CODE,
        "units": TEXT,  # of the original filing; the amounts themselves are whole currency units
        "exchange_rate": NUMBER,  # where `currency` is only the filing's: from that to the currency of the amounts
        "total_assets": NUMBER,
        "status": TEXT,
    },
)
INDUSTRIES = RawTable("amadeus_industries", {"firm_id": FIRM, "industry": INDUSTRY})

# It has four digits, so 111 is 0111.
NACE = Kind("varchar", "a NACE code", {"": r"regexp_replace(read_id($x), '^(\d{3})$', '0\1')"}, role="industry")
_KINDS = {"country": AREA, "industry": NACE}
_NAMES = NAMES["en"]
_STATUSES = {  # in AIDA's and SABI's words
    "Active": "attiva activa",
    "Inactive": "inattiva inactiva",
    "Dissolved": "cessata dittacessata extinguida disuelta",
    "In liquidation": "inliquidazione dittainliquidazione enliquidacion",
    "Bankrupt": "fallita infallimento dittainfallimento quiebra",
}
_IN_ENGLISH = {theirs: ours for ours, spelt in _STATUSES.items() for theirs in spelt.split()}
STATUS = Kind("varchar", "a status", {"": f"coalesce({lookup(_IN_ENGLISH, 'word_key($x)')}, read_text($x))"})


def web_export(sheet: Sheet) -> Reading | None:
    export = read_export(sheet, TABLE.fields)
    if export is None:
        return None
    kinds = {**_KINDS, "status": STATUS}
    reading = long_reading("Orbis web export", TABLE, sheet, export.cells, kinds=kinds, is_mapped=True)
    drop_columns = {
        name: [i for i, ours in enumerate(reading.header) if ours == f"drop {name}" or key(ours) == key(name)]
        for name in sheet.context.extract.drop
    }
    optional = [name for name in _OPTIONAL.split() if name != "units"]
    return replace(reading, drop_columns=drop_columns, left_out=export.left_out, optional=optional)


_OPTIONAL = " ".join(
    name for name in TABLE.fields if name not in ("firm_id", "year", "closing_date", "years_back", "exchange_rate")
)
_FILINGS = Columns(
    "Amadeus or Orbis filings",
    TABLE,
    "firm_id closing_date|year",
    _OPTIONAL,
    _NAMES,
    marks="bvdid|idnr|bvdidnumber|closdate|opre|turn",
    kinds=_KINDS,
)

_CONVERTED_TABLE = re.compile(r"(?i)(?:fins|financials)[^/]*?[-_ ](eur|usd)(?![a-z])")
_RATES = ("exchrate", "exchangeratefromoriginalcurrency", "exchangeratefromlocalcurrency")


def filings(sheet: Sheet) -> Reading | None:
    """Orbis has each table in the filings' currencies, in euros and in dollars, all with `Original currency`.

    The table's name tells them apart, or else its exchange rates, which `int_amadeus_currencies` weighs.
    """
    reading, extract = _FILINGS(sheet), sheet.context.extract
    if reading is None or "currency" in (*map(key, reading.header), *extract.columns, *extract.constants):
        return reading
    if named := _CONVERTED_TABLE.search(sheet.file):
        return replace(reading, constants={**reading.constants, "currency": named[1]})
    rate = next((i for i, cell in enumerate(reading.header) if key(cell) in _RATES), None)
    if rate is None:
        return reading
    columns = {**reading.columns, "exchange_rate": rate}
    return replace(reading, columns=columns, optional=[*reading.optional, "exchange_rate"])


_SIDE_FILE = Columns("Amadeus or Orbis industries", INDUSTRIES, "firm_id industry", names=_NAMES, kinds=_KINDS)


def side_file(sheet: Sheet) -> Reading | None:
    """Industries without accounts. A file that has amounts but no year is a mistake, not a side file."""
    reading = _SIDE_FILE(sheet)
    fields = {(field_of(name) or [name.lower()])[0] for name in (reading.header if reading else [])}
    return None if fields.intersection([*MONEY, *firms.AMOUNTS]) else reading


SOURCE = Source(
    "amadeus",
    [TABLE, INDUSTRIES],
    [web_export, filings, Columns("plain", TABLE, "firm_id year|date|closing_date", _OPTIONAL), side_file],
)
