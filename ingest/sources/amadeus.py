"""Firms' accounts from Amadeus and Orbis: WRDS, Historical and the web export."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import polars as pl

from tradewake.ingest.layout import Columns, RawTable, Reading, Source, find_header, key, long_reading
from tradewake.ingest.reader.sheet import Sheet
from tradewake.ingest.sources import firms
from tradewake.ingest.values import AREA, CODE, DATE, FIRM, ID, NUMBER, TEXT, Kind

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
INDUSTRIES = RawTable("amadeus_industries", {"firm_id": FIRM, "industry": ID})

NACE = Kind("varchar", "a NACE code", {"": r"regexp_replace(read_id($x), '^(\d{3})$', '0\1')"})  # 111 is 0111
_KINDS = {"country": AREA, "industry": NACE}
_NAMES = {  # WRDS's mnemonics, then the full names of Historical and the web export
    "firm_id": "bvdid idnr bvdidnumber",
    "closing_date": "closdate closingdate",
    "year": "closdateyear year",
    "country": "ctryiso cntrycde countryisocode",
    "industry": "naceccod2 naceprimcode nacepcod2 nacerev2corecode4digits nacerev2corecode nacerev2primarycode",
    "region": "region nuts2 regionincountry",
    "consolidation": "conscode consol consolidationcode",
    "status": "lstatus legalstatus status active",
    "months": "nrmonths months numberofmonths",
    "currency": "currency origcurrency originalcurrency",
    "units": "origunits unit originalunits",
    "sales": "opre operatingrevenueturnover operatingrevenue turn sales turnover",
    "employment": "empl numberofemployees",
    "wage_bill": "staf costsofemployees costofemployees",
    "materials": "mate materialcosts",
    "capital": "tfas tangiblefixedassets fias fixedassets",
    "value_added": "av addedvalue",
    "exports": "expt exportrevenue exportturnover",
    "total_assets": "toas totalassets",
}
_MONEY = ("sales", "wage_bill", "materials", "capital", "value_added", "exports", "total_assets")
_MULTIPLES = {"": 1.0, "th": 1e3, "m": 1e6, "mil": 1e6, "mn": 1e6, "b": 1e9, "bn": 1e9, "bil": 1e9}
_YEARLY = re.compile(
    rf"(?P<item>.+?) (?:(?:(?P<multiple>(?i:{'|'.join(filter(None, _MULTIPLES))})) )?(?P<currency>[A-Za-z]{{3}}) )?"
    r"(?i:(?P<year>(?:19|20)\d\d)|last avail\.? (?:yr|year)|year ?[-–] ?(?P<back>\d+))"
)


def _field(name: str) -> tuple[str, int] | None:
    """Our field for a column's name, and how far down our preferences that name is."""
    return next(
        ((ours, theirs.split().index(key(name))) for ours, theirs in _NAMES.items() if key(name) in theirs.split()),
        None,
    )


def _yearly_columns(header: Sequence[str]) -> list[tuple[int, str, re.Match[str]]]:
    """The web export's columns for one item in one year, the least preferred name first."""
    found = []
    for i, cell in enumerate(header):
        if (parts := _YEARLY.fullmatch(" ".join(cell.split()))) and (field := _field(parts["item"])):
            found.append((field[1], i, field[0], parts))
    return [column[1:] for column in sorted(found, key=lambda column: -column[0])]


def web_export(sheet: Sheet) -> Reading | None:
    found = find_header(sheet, lambda header: "bvdidnumber" in map(key, header) and _yearly_columns(header))
    if found is None:
        return None
    start, header = found
    grid = sheet.grid(start).with_columns(pl.exclude("line").cast(pl.String))
    grid = grid.filter(pl.any_horizontal(pl.exclude("line").str.strip_chars() != ""))
    # Joined batches repeat the header, and the next may have other units.
    is_header = pl.any_horizontal(pl.exclude("line").str.contains("(?i)^\\s*bvd id number\\s*$")).fill_null(False)
    frames = []
    for (number,), batch in (
        grid.with_columns(batch=is_header.cum_sum()).partition_by("batch", as_dict=True, include_key=False).items()
    ):
        if number:
            header, batch = [cell or "" for cell in batch.row(0)[1:]], batch[1:]
        frames += _years_of(sheet, header, batch)
    frame = (
        pl.concat(frames, how="diagonal") if frames else pl.DataFrame(schema={"line": pl.Int64, "firm_id": pl.String})
    )
    return long_reading("Orbis web export", TABLE, sheet, frame, kinds=_KINDS)


def _years_of(sheet: Sheet, header: Sequence[str], batch: pl.DataFrame) -> list[pl.DataFrame]:
    """A batch's rows once for each year and currency."""
    shared = {field[0]: pl.col(f"c{i}") for i, cell in enumerate(header) if (field := _field(cell))}
    last_year = [pl.col(f"c{i}") for i, cell in enumerate(header) if key(cell) in ("lastavailyear", "lastavailyr")]
    years: dict[tuple[str | None, str], dict[str | None, dict[str, pl.Expr]]] = defaultdict(lambda: defaultdict(dict))
    for i, ours, parts in _yearly_columns(header):
        if ours in _MONEY and not parts["currency"]:
            raise sheet.error(f"the column `{parts[0]}` does not say its unit. Export it with units in the header.")
        fields = years[parts["year"], parts["back"] or "0"][parts["currency"] and parts["currency"].upper()]
        fields[ours] = pl.col(f"c{i}")
        if ours in _MONEY:
            fields[f"{ours}_unit"] = pl.lit(_MULTIPLES[(parts["multiple"] or "").lower()])
    frames = []
    for (year, back), currencies in years.items():
        common = {**shared, **currencies.pop(None, {})}
        if year:
            common["year"] = pl.lit(year)
        elif last_year:
            common |= {"year": last_year[0], "years_back": pl.lit(float(back))}
        elif "closing_date" not in common:
            raise sheet.error(
                "its years are relative, and no column says to what. Export `Last avail. year` with them."
            )
        for currency, fields in (currencies or {None: {}}).items():
            named = pl.lit(currency, pl.String)
            if currency == "LCU":  # each firm's local currency
                named = shared.get("currency", pl.lit(None, pl.String))
            frames.append(batch.select("line", **{**common, **fields, "currency": named}))
    return frames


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
    fields = {(_field(name) or [name.lower()])[0] for name in (reading.header if reading else [])}
    return None if fields.intersection([*_MONEY, *firms.AMOUNTS]) else reading


SOURCE = Source(
    "amadeus",
    [TABLE, INDUSTRIES],
    [web_export, filings, Columns("plain", TABLE, "firm_id year|date|closing_date", _OPTIONAL), side_file],
)
