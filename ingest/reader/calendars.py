"""Stata, SPSS and SAS hold a date as a number. Only the column's display format says what it counts."""

import re
from datetime import date

import polars as pl

DAY = 86_400
_FROM_1960 = (date(1960, 1, 1) - date(1970, 1, 1)).days
_FROM_1582 = (date(1582, 10, 14) - date(1970, 1, 1)).days
# The days before which a leap second was added. Stata's %tC counts them.
_LEAPS = sorted(
    [date(year, 1, 1) for year in (*range(1973, 1981), 1988, 1990, 1991, 1996, 1999, 2006, 2009, 2017)]
    + [date(year, 7, 1) for year in (1972, 1981, 1982, 1983, 1985, 1992, 1993, 1994, 1997, 2012, 2015)]
)
_SPSS = re.compile(r"([AEJS]?DATE|DATETIME|YMDHMS|MOYR|WKYR|QYR)[\d.]*")
_SAS_SECONDS = re.compile(r"DATETIME|DATEAMPM|MDYAMPM|DT[A-Z]+|NLDATM[A-Z]*|EURDFDT|[BE]8601(D[NTXZ]|LX)|IS8601D[NTZ]")
_SAS_DAYS = re.compile(
    r"DATE|DAY|DOWNAME|(DDMMYY|MMDDYY|YYMMDD|MMYY|YYMM|YYQR?)[BCDNPS]?|JUL(DAY|IAN)|MON(NAME|TH|YY)|YYMON|QTRR?|YEAR"
    r"|WEEK(DATE|DATX|DAY|[UVW])|WORDDAT[EX]|NLDATE[A-Z]*|EURDF[A-Z]+|([BE]|IS)8601DA|MINGUO|NENGO"
)


def _day(days: pl.Expr, origin: int) -> pl.Expr:
    """A number far from any date becomes one that can be shown, and is refused like any other implausible year."""
    return (days.floor() + origin).clip(-700_000, 2_900_000).cast(pl.Int32).cast(pl.Date)


def _split(count: pl.Expr, per_year: int) -> tuple[pl.Expr, pl.Expr]:
    """The year, and the period in it counted from 0."""
    whole = count.floor().clip(-1900 * per_year, 8000 * per_year).cast(pl.Int64)
    return 1960 + whole // per_year, whole % per_year


def _period(count: pl.Expr, letter: str) -> pl.Expr:
    """Text like 2010q1, which keeps that it is a whole quarter or half-year."""
    year, period = _split(count, {"q": 4, "h": 2}[letter])
    return pl.format("{}" + letter + "{}", year, period + 1)


def stata_date(cell: pl.Expr, display: str) -> pl.Expr | None:
    """None if the format is no date's. Under %ty the number is the year already."""
    found = re.match(r"%-?(?:t([cCdwmqhb])|d)", display)
    number = cell.cast(pl.Float64).fill_nan(None)
    match found and (found[1] or "d"):
        case "d":
            return _day(number, _FROM_1960)
        case "c":
            return _day(number / (1000 * DAY), _FROM_1960)
        case "C":
            starts = [(day - date(1960, 1, 1)).days * DAY + before for before, day in enumerate(_LEAPS)]
            leaps = pl.sum_horizontal(number >= 1000.0 * start for start in starts)
            return _day((number / 1000 - leaps) / DAY, _FROM_1960)
        case "w":
            year, week = _split(number, 52)
            return pl.date(year, 1, 1) + pl.duration(weeks=week)
        case "m":
            year, month = _split(number, 12)
            return pl.date(year, month + 1, 1)
        case "q" | "h" as letter:
            return _period(number, letter)
        case "b":  # the calendar is in another file, and day 2010 must not pass for a year
            return pl.format("business day {}", number.cast(pl.Int64))
    return None


def spss_date(cell: pl.Expr, display: str) -> pl.Expr | None:
    found = _SPSS.fullmatch(display.upper())
    if found is None:
        return None
    day = _day(cell.cast(pl.Float64).fill_nan(None) / DAY, _FROM_1582)
    return pl.format("{}q{}", day.dt.year(), day.dt.quarter()) if found[1] == "QYR" else day


def sas_date(cell: pl.Expr, display: str) -> pl.Expr | None:
    name, number = display.upper().rstrip("0123456789."), cell.cast(pl.Float64).fill_nan(None)
    if _SAS_SECONDS.fullmatch(name):
        return _day(number / DAY, _FROM_1960)
    return _day(number, _FROM_1960) if _SAS_DAYS.fullmatch(name) else None
