"""Dates whose year the cell alone does not give: YYMM, fiscal years, and instants in some time zone."""

import re

from tradewake.core.sql import literal, scalar
from tradewake.ingest.layout import Reading, key
from tradewake.settings.extracts import Extract

_FORMATS = {"yymm": "%y%m", "mmyy": "%m%y", "yymmdd": "%y%m%d", "ddmmyy": "%d%m%y"}
_LONG_SERIES = ("macro", "deflators", "exchange_rates", "wiod", "wiod_accounts")  # in files named for their editions
_YEAR_WORDS = re.compile(r"year|yr|fy|fiscal|an[ony]+o|ano$|annee|jahr|jaar|exerci|ejercicio|eserc")
_MONTH_WORDS = re.compile(r"yymm|aamm|jjmm|^fech$|month|^mes|mes$|mois|monat")


def as_fiscal_year(extract: Extract, text: str) -> str:
    if not extract.fiscal_year:
        return text
    return f"coalesce((fiscal_start({text}) + {int(extract.fiscal_year == 'end')})::varchar, {text})"


def as_stated(extract: Extract, text: str, *, is_year: bool) -> str:
    """SQL that spells a cell's date plainly, by what the block says of it."""
    steps = []
    if extract.time_zone:
        local = f"timezone({literal(extract.time_zone)}, try_cast(x as timestamptz))::date::varchar"
        steps.append(f"case when has_offset(x) then {local} end")
    if pattern := _FORMATS.get(extract.date_format or ""):
        digits = len(pattern)
        number = rf"regexp_extract(x, '^(\d{{{digits - 3},{digits}}})(\.0)?$', 1)"  # less its leading zeros
        day = f"try_strptime(lpad({number}, {digits}, '0'), '{pattern}')"
        year = f"{extract.century} + year({day}) % 100" if extract.century else f"year({day})"
        # What is not in the stated form must not be read in another.
        stated = f"coalesce(({year}) || strftime({day}, '-%m-%d'), x || ' (not {extract.date_format})')"
        steps.append(rf"case when regexp_full_match(x, '\d+(\.0)?') then {stated} end")
    if is_year and extract.fiscal_year:
        steps.append(f"nullif({as_fiscal_year(extract, 'x')}, x)")
    if is_year and extract.century:
        short = r"try_cast(regexp_extract(x, '(?i)^(?:fy ?)?(\d\d?)$', 1) as integer)"
        steps.append(f"({extract.century} + {short})::varchar")
    return f"list_transform([{text}], lambda x: coalesce({', '.join(steps)}, x))[1]" if steps else text


def check_years(reading: Reading, seen: str, everything: str) -> None:
    """Ask or warn if all of the column `year` can be read as something else than years and months."""
    connection, extract = reading.sheet.context.connection, reading.sheet.context.extract

    def values_if_all(test: str) -> list[str]:
        def query(rows: str) -> str:
            return f"""select distinct "year" as x from {rows} and regexp_matches("year", '^(?i:fy ?)?\\d')"""

        if not scalar(connection, f"select bool_and({test}) from ({query(seen)})"):
            return []
        found = connection.execute(f"select x, {test} from ({query(everything)}) order by x").fetchall()
        return [text for text, _ in found] if all(fits for _, fits in found) else []

    if extract.date_format or (reading.table.name == "comtrade" and reading.layout != "plain"):
        return
    if not extract.fiscal_year and (spans := values_if_all("fiscal_start(x) is not null")):
        _ask_of_fiscal_years(reading, spans)
    # 2001 to 2012 are also the months of 2020, which only names can tell. No study has just the years 1901 to 1912.
    header, named = key(_header(reading)), set(re.findall(r"(?<!\d)(?:19|20)\d\d(?!\d)", reading.sheet.label))
    signs = bool(_MONTH_WORDS.search(header)) + (named == {"2020"})
    signs += 2 * bool(scalar(connection, f"""select 1 from {seen} and "year" between '1901' and '1912' limit 1"""))
    is_doubted = signs and reading.table.name not in _LONG_SERIES
    if is_doubted and (years := values_if_all("regexp_full_match(x, '(19|20)(0[1-9]|1[0-2])')")):
        _doubt_years(reading, years, is_strong=signs > 1)


def _header(reading: Reading) -> str:
    return reading.header[reading.columns["year"]]


def _ask_of_fiscal_years(reading: Reading, spans: list[str]) -> None:
    can_be_months = all(re.fullmatch(r"\d{4}[-/](0[1-9]|1[0-2])", span) for span in spans)
    is_monthly = "date_month" in reading.table.fields or "month" in reading.columns
    if can_be_months and len(spans) == 1 and is_monthly and not _YEAR_WORDS.search(key(_header(reading))):
        return  # one of a year's twelve files
    start = int(re.findall(r"\d{4}", spans[0])[0])
    months = ' If these are months, set `date_format = "YYYYMM"`.' if can_be_months else ""
    raise reading.sheet.error(
        f"`{_header(reading)}` holds fiscal years such as '{spans[0]}'. Say in an [[extract]] block which year each "
        f'counts as: `fiscal_year = "start"` reads it as {start}, and `fiscal_year = "end"` as {start + 1}.{months}'
    )


def _doubt_years(reading: Reading, years: list[str], *, is_strong: bool) -> None:
    text = (
        f"`{_header(reading)}` holds only {', '.join(years[:3])}{' and the like' if len(years) > 3 else ''}, which may "
        f'be months of 20{years[0][:2]}. In an [[extract]] block, set `date_format = "YYMM"` if so, and "YYYY" if they '
        "are years."
    )
    if is_strong:
        raise reading.sheet.error(text)
    reading.sheet.note(f"{text} They were read as years.")


def note_zone(reading: Reading, rows: str, i: int, held: str) -> None:
    """Warn if a column is in UTC for want of a zone, and some rows are in another year where they were recorded."""
    sheet, cell = reading.sheet, f"c{i}"
    if sheet.context.extract.time_zone or not (i in sheet.in_utc or held == "VARCHAR"):
        return
    if i not in sheet.in_utc:
        is_utc = r"(?i).*\d:\d\d[\d:.]* ?(z|utc|\+00:?(00)?)"
        if not any(len(row) > i and re.fullmatch(is_utc, row[i]) for row in sheet.head):
            return
    # Clocks are from 12 hours behind UTC to 14 ahead. A column of nothing but midnights holds dates.
    near, are_dates = sheet.context.connection.execute(f"""
        select
            count(*) filter (year(instant - interval 12 hour) != year(instant + interval 14 hour)),
            bool_and(instant = instant::date)
        from (select try_cast({cell} as timestamptz)::timestamp as instant from ({rows}))""").fetchall()[0]
    if near and not are_dates:
        sheet.note(
            f"`{reading.header[i]}` holds instants, and was read in UTC. The year of {near:,} of them depends on the "
            'time zone. Name the one that they were recorded in, as in `time_zone = "Europe/Brussels"`, in an '
            "[[extract]] block."
        )
