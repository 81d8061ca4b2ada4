"""Which year a row belongs to, and which part of it. A source of yearly rows is refused months and quarters."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from babel.dates import get_month_names

from tradewake.core.countries import LANGUAGES
from tradewake.core.errors import TradewakeError
from tradewake.core.sql import Connection, scalar
from tradewake.ingest.kept import kept_column
from tradewake.ingest.layout import Reading, find_header, key
from tradewake.ingest.mapping import as_saved, located
from tradewake.ingest.values import lookup

# The tables that keep one row of a year, and what else tells their rows apart. The others add their rows up.
YEARLY = {
    "firms": "firm_id",
    "amadeus": "firm_id, consolidation",
    "firm_variables": "firm_id, variable",
    "ownership": "firm_id, owner_id",
    "sampling_weights": "firm_id",
    "regions": "region",
    "macro": "country, variable",
    "deflators": "country, industry, variable",
    "exchange_rates": "currency, country, series",
    "tariffs": "product, country, reporter, duty",
    "sector_imports": "sector",  # which adds up the rows of one file
    "comtrade": "reporter, partner, flow, product",  # unless it has the field `month`
}
CHANGED_CLOSINGS = 0.05  # the share of firms that may close their accounts twice in a year
_COLUMN = re.compile(
    r"(ref|fiscal|co)?(months?id|month|mes|mois|monat|mese|maand|quarter|qtr|fqtr|trimestre|quartal|kwartaal"
    r"|semester|semestre|halfyear|week|semana|period|periodo|periode)"
)
_MONTHS = {
    key(name): number
    for language in LANGUAGES
    for width in ("wide", "abbreviated")
    for number, name in get_month_names(width, locale=language).items()  # type: ignore[arg-type]
    if key(name) not in ("out", "set", "gen", "mag")  # words that files' names use otherwise
}
_YEAR = r"(?<!\d)(?P<year>(?:19|20)\d\d)"
_IN_NAME = [
    re.compile(pattern)
    for pattern in (
        rf"{_YEAR}[-_ /]?(?P<letter>[qth])[-_ ]?0?(?P<number>[1-4])(?!\d)",
        r"(?<![a-z])(?P<letter>q)(?:uarter|tr)?[-_ =]?(?P<number>[1-4])(?!\d)",
        r"(?<![a-z])(?P<letter>t)rim(?:estre)?[-_ =]?(?P<number>[1-4])(?!\d)",
        r"(?<![a-z\d])(?P<number>[1-4])(?P<letter>[qt])(?![a-z])",
        rf"{_YEAR}[-_ /]?m(?P<number>0?[1-9]|1[0-2])(?!\d)",
        rf"{_YEAR}[-_ /.]?(?P<number>0[1-9]|1[0-2])(?:[-_]?[0-3]\d)?(?!\d)",
        r"(?<![a-z])(?:month|mes)[-_ =]?(?P<number>0?[1-9]|1[0-2])(?!\d)",
        r"(?<!\d)(?P<number>0[1-9]|1[0-2])[-_ .]?(?P<year>(?:19|20)\d\d)(?!\d)",
    )
]


def named_period(name: str) -> tuple[int | None, str] | None:
    """The year and the month or quarter in the name of a file or a sheet, as in a_2010q1 or "March 2010"."""
    name = name.lower().partition("/")[2]  # not the source's folder
    years = re.findall(rf"{_YEAR}(?!\d)", name)
    year = int(years[-1]) if years else None
    for pattern in _IN_NAME:
        if found := pattern.search(name):
            parts = found.groupdict()
            letter = {"t": "q"}.get(parts.get("letter", "m"), parts.get("letter", "m"))
            return int(parts["year"]) if "year" in parts else year, f"{letter}{int(parts['number'])}"
    months = {_MONTHS[key(word)] for word in re.findall(r"[^\W\d_]+", name) if key(word) in _MONTHS}
    return (year, f"m{months.pop()}") if len(months) == 1 else None


def with_period_column(reading: Reading) -> tuple[Reading, int | None]:
    """Where a column of months or quarters stands that no field takes."""
    if "year" not in reading.table.fields or "month" in reading.columns:
        return reading, None

    def names(header: Sequence[str]) -> list[str]:
        return [cell for cell in header if _COLUMN.fullmatch(key(cell))]

    saved = as_saved(reading.sheet)
    header = reading.header
    if saved is not reading.sheet and not names(header):
        if reading.table.name not in YEARLY:
            return reading, None
        header = (find_header(saved, lambda row: names(row) and sum(map(bool, row)) > 2) or (0, []))[1]
    taken = {i for name, i in reading.columns.items() if not kept_column(name)}
    for name in names(header):
        wider, at = (reading, header.index(name)) if header is reading.header else located(reading, name)
        if at is not None and at not in taken:
            return wider, at
    return reading, None


def of_column(cell: str, header: str) -> str:
    """SQL for the period in a column of months or quarters, spelt as m3 or q1."""
    letter = "q" if re.search("q|trim|kwart", key(header)) else "h" if re.search("semes|half", key(header)) else "m"
    return (
        f"case when not is_missing({cell}) and not (strlen({cell}) = 4 and read_year({cell}) is not null) "
        f"then coalesce(read_part({cell}), '{letter}' || ltrim(lower({cell}), '0qm')) end"
    )


@dataclass(frozen=True)
class Periods:
    """The periods of the files that a raw table holds. `names` has each file's name by its id."""

    connection: Connection
    schema: str
    table: str
    names: Mapping[int, str]

    def _named(self, file_id: int) -> tuple[int | None, str] | None:
        """What the file's name says, if its rows bear that out: the date of a download is no period."""
        found, relation = named_period(self.names[file_id]), f"{self.schema}.{self.table}"
        columns = self.connection.sql(f"from {relation}").columns if found else []
        if found is None or "year" not in columns:
            return None
        dated = " + ".join(f"count({name})" for name in ("period", "date_month", "month") if name in columns)
        query = f"select min(year), max(year), {dated} from {relation} where file_id = {file_id}"
        first, last, dated_rows = self.connection.execute(query).fetchall()[0]
        year, period = found
        fits = first == last == (year or first) or (year is None and period[0] != "m")
        return found if first and fits and not dated_rows else None

    def differ(self, one: int, other: int) -> bool:
        """Are two files for different periods, which only their names give?"""
        named = [self._named(one), self._named(other)]
        return None not in named and named[0] != named[1]

    def check(self) -> list[str]:
        """Refuses the periods of a year where one would replace the others. Returns warnings."""
        if self.table not in YEARLY or not self._group():
            return []
        split = self.connection.execute("""
            select
                whole_year, who, files, parts, count(*) over (), max(len(parts)) over (), bool_or(has_quarter) over ()
            from periods where is_split order by whole_year, who limit 1""").fetchall()
        if not split:
            query = "select distinct unnest(files) as file_id from periods where has_quarter order by file_id limit 1"
            return [
                f"{self.names[file_id]}: its rows are dated by quarter or half-year, and each was taken for a whole "
                "year. If its amounts are those of the period, give the year's."
                for (file_id,) in self.connection.execute(query).fetchall()
            ]
        year, who, files, parts, count, most, has_quarter = split[0]
        place = ", ".join(self.names[file_id] for file_id in files[:4]) + (", ..." if len(files) > 4 else "")
        found = f"{place}: {who} has rows for several periods of {year} ({', '.join(parts[:12])})"
        is_rare = count <= CHANGED_CLOSINGS * scalar(self.connection, "select count(*) from periods")
        if is_rare and (self.table == "amadeus" or (self.table == "firms" and most == 2)) and not has_quarter:
            return [
                f"{found}, as after a change of closing date. Only one row a year counts ({count:,} such years of "
                "firms). To choose it yourself, `drop` the other in an [[extract]] block."
            ]
        remedy = (
            "name the column of months, as in `columns = { month = ... }`"
            if self.table == "comtrade"
            else ("keep one period with `drop` or `ignore`")
        )
        raise TradewakeError(
            f"{found}, but `{self.table}` takes one row a year. Make yearly rows, adding up flows such as sales and "
            f"taking stocks such as employment at one date, or {remedy}. If the files' names do not mean periods, "
            "rename them."
        )

    def _group(self) -> bool:
        """Make `periods`, with a row for each key and year that has any. False if there is none."""
        named = {str(file_id): found[1] for file_id in self.names if (found := self._named(file_id))}
        period = f"coalesce(period, {lookup(named, 'file_id::varchar')})" if named else "period"
        year, closes, is_settled = "year", "false", "false"
        if self.table == "amadeus":  # the models choose between two filings, and take a yearly before an interim one
            year = "coalesce(year(closing_date), year - coalesce(years_back, 0))::integer"
            period = f"coalesce('m' || month(closing_date), {period})"
            closes, is_settled = "closing_date is not null", "bool_or(months = 12)"
        elif self.table == "sector_imports":
            is_settled = "count(distinct part) filter (file_id = last_file) = len(parts)"
        keys = YEARLY[self.table]
        rows = f"""(
            select *, {year} as whole_year, {period} as part from {self.schema}.{self.table}
            where file_id in ({", ".join(map(str, self.names))}) and not is_dropped
                and whole_year is not null {"and firm_id is not null" if "firm_id" in keys else ""})"""
        if not scalar(self.connection, f"select 1 from {rows} where part is not null limit 1"):
            return False
        if self.table == "sector_imports":
            rows = f"(select *, max(file_id) over (partition by sector, year) as last_file from {rows})"
        self.connection.execute(f"""
            create or replace temp table periods as
            select
                whole_year, concat_ws(', ', {keys}) as who, list_sort(list(distinct file_id)) as files,
                list_sort(list(distinct part) filter (part is not null)) as parts,
                bool_or(part[1] in ('q', 'h')) and not coalesce({is_settled}, false) as has_quarter,
                (len(parts) > if(bool_and({closes}), 2, 1) or has_quarter and count(part) < count(*))
                    and not coalesce({is_settled}, false) as is_split
            from {rows} group by whole_year, {keys} having count(part) > 0""")
        return True
