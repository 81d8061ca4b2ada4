"""SQL that picks a reading's cells out of its sheet, and turns them into typed values."""

from collections.abc import Mapping

from tradewake.core.sql import literal
from tradewake.ingest import countries, dates, labels, periods
from tradewake.ingest.conventions import Choice
from tradewake.ingest.layout import Reading
from tradewake.ingest.reader.sheet import Rows
from tradewake.ingest.sums import whole_of
from tradewake.ingest.values import AREA, COUNTRY, DATE, DAY, ID, NUMBER, TEXT, Kind, lookup

_EXACT = {"FLOAT": 2**24, "DOUBLE": 2**53, "DECIMAL": 2**62}  # the whole numbers that each type holds exactly
_INTEGERS = ("TINYINT", "SMALLINT", "INTEGER", "BIGINT", "HUGEINT")


class Cells:
    """`picked` selects each field as trimmed text, or as the number or date that the file already holds."""

    def __init__(self, reading: Reading, rows: Rows, period: int | None = None) -> None:
        """`period` is the place of a column of months or quarters."""
        self.reading, self.rows, self.period = reading, rows, period
        self.longest_ids: Mapping[str, int] = {}  # the most digits that an id of each field has in full
        self.extract = reading.sheet.context.extract
        relation = reading.sheet.context.connection.sql(rows.query)
        self.types = {
            name: str(kind).split("(")[0] for name, kind in zip(relation.columns, relation.types, strict=True)
        }
        given = {"year" if name == "date" else name: value for name, value in self.extract.constants.items()}
        self.constants = {n: v for n, v in {**reading.constants, **given}.items() if n in reading.table.fields}
        self.columns = {name: i for name, i in reading.columns.items() if name not in self.constants}
        self.kinds = {name: reading.kinds.get(name, reading.table.fields[name]) for name in self.columns}
        self.meanings = {
            name: labels.meaning(reading.sheet, rows.query, i, name, self.kinds[name], reading.header[i])
            for name, i in self.columns.items()
            if i in reading.sheet.labels
        }
        self.typed = {name: sql for name in self.columns if (sql := self._already_typed(name))}
        self.text_kinds = {name: kind for name, kind in self.kinds.items() if name not in self.typed}

    @property
    def anchor(self) -> str:
        """The field that every row of data has, and that blank rows and footers lack."""
        return "year" if "year" in self.columns else next(iter(self.columns))

    @property
    def countries(self) -> list[str]:
        return [name for name, kind in self.kinds.items() if kind in (COUNTRY, AREA)]

    def _already_typed(self, name: str) -> str | None:
        kind, i, meaning = self.kinds[name], self.columns[name], self.meanings.get(name)
        held, cell = self.types[f"c{i}"], meaning.cell(i) if meaning else f"c{i}"
        if name in self.extract.values or (meaning and meaning.counts == labels.LABELS):
            return None
        if kind.is_number and (held in _EXACT or held.removeprefix("U") in _INTEGERS):
            return f"nullif({cell}::double, 'nan')"
        if kind.is_dated and held.startswith(("DATE", "TIMESTAMP")):
            return f"{cell}::date"
        return None

    def _text(self, i: int, cell: str | None = None) -> str:
        held, cell = self.types[f"c{i}"], cell or f"c{i}"
        return f"number_as_text({cell}, {_EXACT[held]})" if held in _EXACT else f"tidy({cell}::varchar)"

    def _spellings(self, i: int) -> list[str]:
        """A setting may name a value by its label or by its code, unless serial numbers could be taken for labels."""
        table = self.reading.sheet.labels.get(i)
        if table is None:
            return [self._text(i)]
        if table.is_serial and any(label.isdigit() for label in table.by_code.values()):
            return [f"coalesce(tidy(l{i}), {self._text(i)})"]
        return [f"tidy(l{i})", self._text(i)]

    def _country_number(self, i: int) -> str:
        table = self.reading.sheet.labels.get(i)
        return f"coalesce(tidy(l{i}), {self._text(i)})" if table and table.is_encoded else self._text(i)

    def _field(self, name: str) -> str:
        i, kind, meaning = self.columns[name], self.kinds[name], self.meanings.get(name)
        text = self._text(i, meaning.cell(i) if meaning else None)
        if meaning and meaning.counts == labels.LABELS:
            text = f"tidy({labels.label_or_code(i, meaning, self._text(i))})"
        if kind in (COUNTRY, AREA):
            text = countries.recoded(self.extract, text, self._country_number(i))
        if recoded := self.extract.values.get(name):
            table = {theirs.strip().lower(): ours for theirs, ours in recoded.items()}
            text = f"coalesce({', '.join(lookup(table, f'lower({spelt})') for spelt in self._spellings(i))}, {text})"
        if kind.is_dated:
            text = dates.as_stated(self.extract, text, is_year=kind is not DATE)
        if kind in (COUNTRY, AREA) and not self._may_hold_namibia(i):
            text = f"nullif({text}, 'NA')"
        return text

    def _may_hold_namibia(self, i: int) -> bool:
        """Among two-letter codes NA is Namibia. Among longer codes or names it is R's missing value."""
        others = f"select {self._text(i)} as x from ({self.rows.query}) limit 5000"
        query = f"select bool_or(regexp_full_match(x, '[A-Za-z]{{2}}')) from ({others}) where not is_missing(x)"
        return self.reading.sheet.context.connection.execute(query).fetchall()[0][0] is not False

    def _is_dropped(self) -> str:
        tests = []
        for column, unwanted in self.extract.drop.items():
            at = self.reading.drop_columns[column]
            texts = [text for i in at for text in self._spellings(i)]
            tests += [f"lower(coalesce({t}, '')) = lower({literal(word.strip())})" for t in texts for word in unwanted]
        return " or ".join(tests) or "false"

    @property
    def picked(self) -> str:
        return self._picked({})

    def _picked(self, plain: Mapping[str, str]) -> str:
        fields = {name: self.typed.get(name) or self._field(name) for name in self.columns}
        fields |= {name: f"case when {name}_plain is null then {fields[name]} end" for name in plain}
        named = [f'{sql} as "{name}"' for name, sql in fields.items()]
        named += [f"c{i} as {name}_unit" for name, i in self.reading.scale_columns.items()]
        named += [] if self.period is None else [f"{self._spellings(self.period)[-1]} as period_cell"]
        named += [f"{self._country_number(self.columns[name])} as {name}_spelt" for name in self.countries]
        return ", ".join([*named, f"({self._is_dropped()}) as is_dropped"])

    def with_shortcuts(self, choices: Mapping[str, Choice]) -> tuple[str, dict[str, str]]:
        """The picked rows, and each field's value in them. A cell that is spelt plainly is spared all tidying."""
        plain = {}
        for name, kind in self.text_kinds.items():
            i = self.columns[name]
            is_as_written = self.types[f"c{i}"] == "VARCHAR" and f"l{i}" not in self.types
            if kind.plain and is_as_written and self._field(name) == self._text(i):
                has_points = kind.is_number and choices[name].conventions == ["."]
                plain[name] = ("finite(try_cast($x as double))" if has_points else kind.plain).replace("$x", f"c{i}")
        tried = "".join(f", {sql} as {name}_plain" for name, sql in plain.items())
        values = {name: self.value(name, choices) for name in self.columns}
        values |= {name: f"coalesce({name}_plain, {values[name]})" for name in plain}
        return f"(select {self._picked(plain)}, * from (select *{tried} from ({self.rows.query})))", values

    def value(self, name: str, choices: Mapping[str, Choice]) -> str:
        """The field's value: null if it is missing or unreadable."""
        kind, cell = self.kinds[name], f'"{name}"'
        if name in self.typed:
            return {NUMBER.sql_type: f"finite({cell})", DATE.sql_type: cell}.get(
                kind.sql_type, f"year(plausible({cell}))"
            )
        sql = kind.read(cell, *choices[name].conventions)
        if kind.conventions == ID.conventions:
            sql = f"coalesce({sql}, whole_id({cell}, {self.longest_ids.get(name, 0)}))"
        if kind.sql_type == TEXT.sql_type:
            return f"case when strlen({cell}) <= {self.reading.sheet.context.limits.field_length} then {sql} end"
        return sql

    def within_year(self, choices: Mapping[str, Choice]) -> dict[str, str]:
        """`period`, spelt as m3 or q1, and for a table that keeps it `date_month`: of the date that gave `year`."""
        table, month, parts = self.reading.table, None, []
        if self.period is not None:
            parts.append(periods.of_column("period_cell", self.reading.header[self.period]))
        if "year" in self.typed:
            month = 'month("year")'
        elif "year" in self.columns:
            day = DAY.read('"year"', *choices["year"].conventions)
            month = f'case when strlen("year") > 4 then month({day}) end'
            parts.append("""read_part("year")""")
            if table.name == "products":  # whose years are whole if they have as many periods as the others
                month = f"""coalesce({month}, last_month_of(read_part("year")))"""
        found = {"date_month": month} if month and "date_month" in table.fields else {}
        if month and not found:
            parts.append(f"'m' || {month}")
        return found | ({"period": f"coalesce({', '.join(parts)})"} if parts and "month" not in self.columns else {})

    def is_missing(self, name: str) -> str:
        return f'"{name}" is null' if name in self.typed else f'is_missing("{name}")'

    def scaled(self, name: str, values: Mapping[str, str]) -> str:
        """A field's value times the block's factor, or else the publisher's. `values` has each field's SQL."""
        unit = f"{name}_unit" if name in self.reading.scale_columns else self.reading.scale.get(whole_of(name))
        published = values[name] if unit is None else f"{values[name]} * {unit}"
        if name not in self.extract.scale:
            return published
        given = f"{values[name]} * {self.extract.scale[name]!r}"
        if absent := [field for field in self.extract.scale_where if field not in values]:
            raise self.reading.sheet.error(f"`scale_where` has `{absent[0]}`, which this file lacks. Correct it.")
        tests = [
            f"{values[field]} in ({', '.join(self.constant(field, word) for word in words)})"
            for field, words in self.extract.scale_where.items()
        ]
        return f"case when {' and '.join(tests)} then {given} else {published} end" if tests else given

    def constant(self, name: str, word: str | None = None) -> str:
        """The typed value of a field's constant, or of another word in the settings, as SQL."""
        kind: Kind = self.reading.table.fields[name]
        text = literal(self.constants[name] if word is None else word)
        spelt = dates.as_fiscal_year(self.extract, text) if kind.is_dated else text
        query = f"select ({kind.read('x', next(iter(kind.conventions)))})::varchar from (select {spelt} as x)"
        value = self.reading.sheet.context.connection.execute(query).fetchall()[0][0]
        if value is None:
            raise self.reading.sheet.error(f"`{name}` is set to {text}, which is not {kind.expected}. Correct it.")
        return f"{literal(value)}::{kind.sql_type}"
