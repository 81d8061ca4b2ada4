"""Writes a reading's rows into its raw table.

The quick way streams the file once and gives up at anything irregular. The careful way numbers the rows, weighs all of
them as evidence, passes over what is no data, and can say where a fault is. Where both succeed they give the same rows.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field

import duckdb

from tradewake.core.sql import literal, plain_text, scalar
from tradewake.ingest import conventions, countries, dates, faults, ids, industries, periods, shares, totals
from tradewake.ingest.cells import Cells
from tradewake.ingest.conventions import Choice
from tradewake.ingest.layout import Reading, key
from tradewake.ingest.sums import summed
from tradewake.ingest.values import ID, TEXT

SAMPLE_ROWS = 5000
FOOTER = r"(?i)^(\W*(grand |sub)?totals?\b|sum\b|summe|sources?\b|notes?\b|[#*©]|\(?\d[\d,.]* (rows|records)|end of)"


@dataclass
class Loaded:
    rows: int = 0
    rejected: int = 0
    skipped: int = 0  # blank rows, repeated headers, totals and footers
    notes: list[str] = field(default_factory=list)


def load_rows(reading: Reading, schema: str, file_id: int, reject_share: float) -> Loaded:
    writer = _Writer(reading, schema, file_id)
    if not writer.quickly():
        writer.carefully(reject_share)
    rows = f"{schema}.{reading.table.name} where file_id = {file_id} and not is_dropped"
    industries.restore_zeros(reading, schema, file_id)
    shares.check(reading, rows)
    writer.loaded.notes += reading.sheet.notes
    return writer.loaded


class _Writer:
    def __init__(self, reading: Reading, schema: str, file_id: int) -> None:
        self.reading, self.period = periods.with_period_column(reading)
        self.schema, self.file_id, self.sheet = schema, file_id, self.reading.sheet
        self.connection = reading.sheet.context.connection
        self.loaded = Loaded()

    def quickly(self) -> bool:
        try:
            rows = self.sheet.quick_rows(self.reading.start)
            cells = Cells(self.reading, rows, self.period)
            anchor = None if self.sheet.named_columns else cells.anchor
            picked = f"(select {cells.picked} from ({rows.query}))"
            self.connection.execute(f"create or replace temp table sample as from {picked} limit {SAMPLE_ROWS}")
            choices, undecided = conventions.choose(self.reading, cells.text_kinds, "sample where not is_dropped")
            if undecided:
                return False
            self._weigh(cells, "sample where not is_dropped", f"{picked} where not is_dropped")
            picked, values = cells.with_shortcuts(choices)
            for name, value in values.items():
                allowed = f"is_dropped or ({cells.is_missing(name)})"
                if name == anchor:  # without it, a row may be blank or a footer
                    filled = self._filled(cells)
                    allowed += f" and len({filled}) > 2 and not regexp_matches({filled}[1], {literal(FOOTER)})"
                values[name] = f"coalesce({value}, if({allowed}, null, error('unreadable')))"
            if (is_total := totals.is_total(cells)) != "false":
                name = cells.anchor
                values[name] = f"if({is_total} and not is_dropped, error('a total'), {values[name]})"
            self._insert(cells, values | cells.within_year(choices), picked)
        except (duckdb.InvalidInputException, duckdb.ConversionException):
            return False
        self._note_assumptions(cells, choices, "sample")
        return True

    def carefully(self, reject_share: float) -> None:
        cells = Cells(self.reading, self.sheet.rows(self.reading.start), self.period)
        self.connection.execute(
            f"create or replace temp table picked as select line, {cells.picked}, {self._shape(cells)} "
            f"from ({cells.rows.query})"
        )
        data = "picked where not is_dropped and filled > 0 and not like_header"
        self._weigh(cells, data, data)
        choices, undecided = conventions.choose(self.reading, cells.text_kinds, data)
        if undecided:
            raise faults.ambiguous(cells, data, *next(iter(undecided.items())))
        choices = {name: Choice(choice.conventions[:1], choice.assumed) for name, choice in choices.items()}
        self._judge(cells, choices)
        self._account(cells, reject_share)
        values = {name: f"{name}_read" for name in cells.columns} | cells.within_year(choices)
        self._insert(cells, values, "judged where verdict is null")
        self._note_assumptions(cells, choices, "picked")

    def _weigh(self, cells: Cells, seen: str, everything: str) -> None:
        """Ask or warn of what whole columns show. `everything` is read only where the rows `seen` raise a doubt."""
        cells.longest_ids = ids.longest(cells.reading, cells.text_kinds, seen)
        ids.note_rounded(cells.reading, cells.longest_ids, seen)
        for name in (name for name, kind in cells.kinds.items() if kind.is_dated):
            dates.note_zone(
                cells.reading, cells.rows.query, cells.columns[name], cells.types[f"c{cells.columns[name]}"]
            )
        if "year" in cells.text_kinds:
            dates.check_years(cells.reading, seen, everything)
        for name in cells.countries:
            countries.check_numbers(cells.reading, name, cells.kinds[name], seen, everything)

    def _filled(self, cells: Cells) -> str:
        texts = ", ".join(f"trim({name}::varchar)" for name in cells.types if name != "line")
        return f"list_filter([{texts}], lambda cell: not is_missing(cell))"

    def _shape(self, cells: Cells) -> str:
        """What tells a row of data from a blank row, a header, a footer and a broken line."""
        if self.sheet.named_columns:
            return "2 as filled, '' as first_cell, false as like_header, false as is_header, null as fields"
        width, header = cells.rows.width, self.reading.header
        names = [name for name in cells.types if name != "line"]
        filled = self._filled(cells)
        # Nearly every row is plainly data, and is spared the costly look at all its cells.
        started = " + ".join(f"(c{i} >= '0')::int" for i in range(min(width, 256)))  # SQL nests a sum
        plain = f"c{cells.columns[cells.anchor]} between '0' and ':' and {started} > 2"
        same = [
            f"word_key(c{i}) = word_key({literal(header[i])})"
            for i in cells.columns.values()
            if key(header[i]).isascii()
        ]
        same += [f"trim(c{i}) = {literal(header[i])}" for i in cells.columns.values() if not key(header[i]).isascii()]
        first = min(cells.columns.values())
        heading = f"lower(trim(c{first})) in ({', '.join(literal(cell.lower()) for cell in header if cell)})"
        fields = "null"
        if cells.rows.ragged:
            counted = f"list_count([{', '.join(names)}])"
            fields = (
                f"case when c{width - 1} is null or trim(concat({', '.join(names[width:])})) != '' then {counted} end"
            )
        return (
            f"case when {plain} then {width} else len({filled}) end as filled, "
            f"case when {plain} then '' else {filled}[1] end as first_cell, coalesce({heading}, false) as like_header, "
            f"case when {heading} then {' and '.join(same)} end as is_header, {fields} as fields"
        )

    def _judge(self, cells: Cells, choices: Mapping[str, Choice]) -> None:
        """Make `judged`, whose `verdict` is null for a good row, `skip`, `header`, `fields`, or a field's name."""
        values = ", ".join(f"{cells.value(name, choices)} as {name}_read" for name in cells.columns)
        # A line may omit empty fields at its end, but not the ones without which it means nothing.
        needed = max((i for name, i in cells.columns.items() if name not in self.reading.optional), default=0)
        cut_off = "line = (select max(line) from picked)" if self.sheet.ends_mid_line else "false"
        unreadable = " ".join(
            f"when {name}_read is null and not ({cells.is_missing(name)}) then '{name}'" for name in cells.columns
        )
        self.connection.execute(f"""
            create or replace temp table judged as
            select *, case
                when filled = 0 or is_header then 'skip'
                when fields > {cells.rows.width} or fields <= {needed} then 'fields'
                when fields is not null and {cut_off} then 'fields'
                when is_dropped then null
                {unreadable}
            end as verdict
            from (select *, {values} from picked)""")
        self.connection.execute(f"""
            update judged set verdict = 'header' where like_header and verdict != 'skip';
            update judged set verdict = 'footer'
            where filled > 0 and verdict is distinct from 'skip' and line > (
                select coalesce(max(line), 0) from judged
                where verdict is distinct from 'skip' and not (
                    regexp_matches(first_cell, {literal(FOOTER)})
                        and (verdict is not null or {"year_read is null" if "year" in cells.columns else "false"})
                    or filled <= 2 and (filled = 1 or verdict is not null)
                        and regexp_matches(first_cell, '\\pL.* .*\\S')
                )
            );
            update judged set verdict = 'total'
            where not is_dropped and coalesce(verdict, '') not in ('skip', 'header', 'footer')
                and ({totals.is_total(cells)} or {totals.is_faulty_total(cells)})""")

    def _account(self, cells: Cells, reject_share: float) -> None:
        """Count what is passed over, and either record the unreadable rows or stop at the first."""
        counts = dict(self.connection.execute("select verdict, count(*) from judged group by verdict").fetchall())
        good, footers = counts.pop(None, 0), counts.pop("footer", 0)
        self.loaded.skipped = counts.pop("skip", 0) + footers + counts.pop("total", 0)
        self.loaded.rejected = rejected = sum(counts.values())
        if "header" in counts:
            line = scalar(self.connection, "select min(line) from judged where verdict = 'header'")
            raise self.sheet.error("a new header starts here, with other columns. Split the file at this place.", line)
        rejects = "judged where verdict not in ('skip', 'footer', 'total')"
        reasons = " ".join(f"when '{name}' then {faults.reason(cells, name)}" for name in cells.columns)
        reason = (
            f"case verdict {reasons} else 'it has ' || fields || ' fields where the header has {cells.rows.width}' end"
        )
        if rejected > reject_share * (good + rejected):
            query = f"select line, verdict, {reason} from {rejects} order by line limit 1"
            line, name, text = self.connection.execute(query).fetchall()[0]
            share = f"{rejected:,} of {good + rejected:,} rows cannot be read; `reject_share` allows {reject_share:g}"
            raise self.sheet.error(f"{text}. {faults.remedy(cells, name)} ({share}.)", line)
        self.connection.execute(
            f"insert into {self.schema}.rejects select {self.file_id}, line, {reason} from {rejects}"
        )
        word = self.sheet.row_word
        if rejected:
            self.loaded.notes.append(f"{rejected:,} unreadable rows are listed in `rejected_rows`.")
        self.loaded.notes += totals.notes(self.sheet, "judged where verdict = 'total'")
        if footers:
            line = scalar(self.connection, "select min(line) from judged where verdict = 'footer'")
            self.loaded.notes.append(f"what stands from {word} {line} on was taken for a footer, and not loaded.")
        if line := scalar(self.connection, "select min(line) from judged where verdict is null and fields is not null"):
            self.loaded.notes.append(f"some lines, first line {line}, end early. The absent fields count as missing.")

    def _insert(self, cells: Cells, values: Mapping[str, str], source: str) -> None:
        values = {**values, **{name: cells.constant(name) for name in cells.constants}}
        spelt, values = values, ids.normalised(self.reading, values)
        values = summed({name: cells.scaled(name, values) for name in values}, cells.extract)
        selected = ", ".join(f'{value} as "{name}"' for name, value in values.items())
        with plain_text(self.connection, self.reading.table.has_many_ids):
            self.loaded.rows = scalar(
                self.connection,
                f"insert into {self.schema}.{self.reading.table.name} by name "
                f"select {self.file_id} as file_id, {selected}, is_dropped from {source}",
            )
        self.loaded.notes += ids.merged(self.reading, spelt, source)

    def _note_assumptions(self, cells: Cells, choices: Mapping[str, Choice], seen: str) -> None:
        for name, choice in choices.items():
            if choice.assumed and cells.kinds[name].is_number:
                text = scalar(self.connection, f"""select min("{name}") from {seen} where contains("{name}", ',')""")
                if text:
                    self.loaded.notes.append(
                        f"the comma in '{text}' was taken to mark thousands. If not, set `decimal`."
                    )
        if guess := self.sheet.guessed_encoding:
            named = [
                name
                for name, kind in cells.text_kinds.items()
                if kind.is_text or kind.conventions in (ID.conventions, TEXT.conventions)
            ]
            texts = ", ".join(f'"{name}"' for name in named) or "''"
            table = f"{self.schema}.{self.reading.table.name} where file_id = {self.file_id}"
            accented = f"regexp_extract(concat_ws(' ', {texts}), '\\S*[^\\x00-\\x7f]\\S*')"
            if text := scalar(self.connection, f"select max({accented}) from {table}"):
                self.loaded.notes.append(
                    f"it was read as {guess}, which gives '{text}'. If that is wrong, set `encoding`."
                )
