"""SQL that picks a reading's cells out of its sheet, and turns them into typed values."""

from collections.abc import Mapping

from tradewake.core.sql import literal
from tradewake.ingest.conventions import Choice
from tradewake.ingest.layout import Reading
from tradewake.ingest.reader.sheet import Rows
from tradewake.ingest.sums import whole_of
from tradewake.ingest.values import AREA, COUNTRY, DATE, NUMBER, TEXT, YEAR, Kind, lookup

_EXACT = {"FLOAT": 2**24, "DOUBLE": 2**53, "DECIMAL": 2**62}  # the whole numbers that each type holds exactly
_INTEGERS = ("TINYINT", "SMALLINT", "INTEGER", "BIGINT", "HUGEINT")


class Cells:
    """`picked` selects each field as trimmed text, or as the number or date that the file already holds."""

    def __init__(self, reading: Reading, rows: Rows) -> None:
        self.reading, self.rows = reading, rows
        self.extract = reading.sheet.context.extract
        relation = reading.sheet.context.connection.sql(rows.query)
        self.types = {
            name: str(kind).split("(")[0] for name, kind in zip(relation.columns, relation.types, strict=True)
        }
        given = {"year" if name == "date" else name: value for name, value in self.extract.constants.items()}
        self.constants = {n: v for n, v in {**reading.constants, **given}.items() if n in reading.table.fields}
        self.columns = {name: i for name, i in reading.columns.items() if name not in self.constants}
        self.kinds = {name: reading.kinds.get(name, reading.table.fields[name]) for name in self.columns}
        self.typed = {name: sql for name in self.columns if (sql := self._already_typed(name))}
        self.text_kinds = {name: kind for name, kind in self.kinds.items() if name not in self.typed}

    @property
    def anchor(self) -> str:
        """The field that every row of data has, and that blank rows and footers lack."""
        return "year" if "year" in self.columns else next(iter(self.columns))

    def _already_typed(self, name: str) -> str | None:
        kind, cell = self.kinds[name], f"c{self.columns[name]}"
        held = self.types[cell]
        if name in self.extract.values:
            return None
        if kind is NUMBER and (held in _EXACT or held.removeprefix("U") in _INTEGERS):
            return f"nullif({cell}::double, 'nan')"
        if kind in (YEAR, DATE) and held.startswith(("DATE", "TIMESTAMP")):
            return f"{cell}::date"
        return None

    def _text(self, i: int, *, labelled: bool = False) -> str:
        held = self.types[f"c{i}"]
        if labelled and f"l{i}" in self.types:
            return f"tidy(l{i})"
        return f"number_as_text(c{i}, {_EXACT[held]})" if held in _EXACT else f"tidy(c{i}::varchar)"

    def _field(self, name: str) -> str:
        i, kind = self.columns[name], self.kinds[name]
        text = self._text(i, labelled=kind.labelled)
        if recoded := self.extract.values.get(name):
            table = {theirs.strip().lower(): ours for theirs, ours in recoded.items()}
            code = lookup(table, f"lower({self._text(i)})")
            text = f"coalesce({lookup(table, f'lower({text})')}, {code}, {text})"
        if kind is YEAR and (century := self.extract.century):
            is_short = f"regexp_full_match({text}, '[0-9]{{1,2}}')"
            text = f"case when {is_short} then ({century} + {text}::int)::varchar else {text} end"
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
            texts = dict.fromkeys(self._text(i, labelled=labelled) for i in at for labelled in (False, True))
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
        return ", ".join([*named, f"({self._is_dropped()}) as is_dropped"])

    def with_shortcuts(self, choices: Mapping[str, Choice]) -> tuple[str, dict[str, str]]:
        """The picked rows, and each field's value in them. A cell that is spelt plainly is spared all tidying."""
        plain = {}
        for name, kind in self.text_kinds.items():
            i = self.columns[name]
            is_as_written = self.types[f"c{i}"] == "VARCHAR" and f"l{i}" not in self.types
            if kind.plain and is_as_written and name not in self.extract.values:
                has_points = kind is NUMBER and choices[name].conventions == ["."]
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
        if kind.sql_type == TEXT.sql_type:
            return f"case when strlen({cell}) <= {self.reading.sheet.context.limits.field_length} then {sql} end"
        return sql

    def date_month(self, choices: Mapping[str, Choice]) -> dict[str, str]:
        """For a table that keeps it, the month of the date that gave `year`."""
        if "date_month" not in self.reading.table.fields or "year" not in self.columns:
            return {}
        if "year" in self.typed:
            return {"date_month": 'month("year")'}
        date = DATE.read('"year"', *choices["year"].conventions)
        return {"date_month": f'case when strlen("year") > 4 then month({date}) end'}

    def is_missing(self, name: str) -> str:
        return f'"{name}" is null' if name in self.typed else f'is_missing("{name}")'

    def scaled(self, name: str, value: str) -> str:
        factor = self.extract.scale.get(name, self.reading.scale.get(whole_of(name)))
        if name in self.reading.scale_columns and name not in self.extract.scale:
            return f"{value} * {name}_unit"
        return f"{value} * {factor!r}" if factor is not None else value

    def constant(self, name: str) -> str:
        """A constant's typed value, as SQL."""
        kind: Kind = self.reading.table.fields[name]
        text = literal(self.constants[name])
        query = f"select ({kind.read('x', next(iter(kind.conventions)))})::varchar from (select {text} as x)"
        value = self.reading.sheet.context.connection.execute(query).fetchall()[0][0]
        if value is None:
            raise self.reading.sheet.error(f"`{name}` is set to {text}, which is not {kind.expected}. Correct it.")
        return f"{literal(value)}::{kind.sql_type}"
