"""Fits a mart into Stata's names, labels and types, and says what had to change."""

import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from tradewake.core.errors import TradewakeError
from tradewake.core.sql import Connection, identifier
from tradewake.warehouse.export.dta import BYTE, DOUBLE, LONG, LONG_TEXT, LONGEST_STR, Variable, write_dta
from tradewake.warehouse.marts import Column, Mart

LONGEST_NAME, LONGEST_LABEL = 32, 80
LARGEST_LONG = 2_147_483_620  # Stata's missing values lie above it
BYTES_AT_ONCE = 20_000_000
RESERVED = re.compile(
    r"_(all|b|coef|cons|n|N|pi|pred|rc|se|skip)|byte|double|float|if|in|int|long|str(\d+|L)|using|with"
)


def write_stata(warehouse: Connection, mart: Mart, path: Path) -> tuple[int, list[str]]:
    """The mart is read twice: first for the width of each variable."""
    measures = ", ".join(map(_measures, mart.columns))
    measured = warehouse.execute(f"select {measures} from {mart.relation}").fetchall()[0]
    variables, values, changes = [], [], []
    for column, name, (size, unfit) in zip(mart.columns, _names(mart), measured, strict=True):
        variable, value, change = _fit(column, size or 0, unfit or 0)
        label = _label(column.description)
        notes = [column.description] if label != column.description else []
        if name != column.name:
            changes.append(f"`{column.name}` is named `{name}`, because Stata does not allow the name.")
            notes.append(f"In the warehouse this is {column.name}.")
        variables.append(replace(variable, name=name, label=label, notes=notes))
        values.append(f"{value} as {identifier(name)}")
        changes += [change] if change else []
    if cut := [v.name for v, column in zip(variables, mart.columns, strict=True) if v.label != column.description]:
        changes.append(f"Labels end at {LONGEST_LABEL} characters. Stata's `notes` has the rest for: {', '.join(cut)}.")
    at_once = min(250_000, max(1, BYTES_AT_ONCE // sum(variable.dtype.itemsize for variable in variables)))
    batches = warehouse.sql(f"select {', '.join(values)} from {mart.relation}").to_arrow_reader(at_once)
    notes = [mart.description] if mart.description else []
    return write_dta(path, variables, batches, _label(f"{mart.name}: {mart.description}"), notes), changes


def _kind(column: Column) -> str:
    if re.fullmatch(r"U?(TINY|SMALL|BIG|HUGE)INT|U?INTEGER|DECIMAL\(\d+, ?0\)", column.sql_type):
        return "whole"
    if re.fullmatch(r"FLOAT|DOUBLE|DECIMAL\(.*\)", column.sql_type):
        return "real"
    return {"BOOLEAN": "flag", "DATE": "date"}.get(column.sql_type, "text")


def _measures(column: Column) -> str:
    """The largest size, and a count of values that Stata cannot hold."""
    x = identifier(column.name)
    return {
        "whole": f"[greatest(max({x})::hugeint, -min({x})::hugeint), 0]",
        "real": f"[0, count_if(not abs({x}::double) < pow(2, 1023))]",
        "text": f"[max(strlen({x}::varchar)), count_if(contains({x}::varchar, chr(0)))]",
    }.get(_kind(column), "[0, 0]")


def _fit(column: Column, size: int, unfit: int) -> tuple[Variable, str, str]:
    """The variable's type, its values in SQL, and a sentence if they are not the mart's."""
    x, kind = identifier(column.name), _kind(column)
    if kind == "flag":
        return Variable(BYTE, "%8.0g"), f"{x}::tinyint", ""
    if kind == "date":
        return Variable(LONG, "%td"), f"({x} - date '1960-01-01')::integer", ""
    if kind == "real":
        change = f"{unfit:,} values of `{column.name}` are infinite, too large or not a number, and became missing."
        value = f"case when abs({x}::double) < pow(2, 1023) then {x}::double end"
        return Variable(DOUBLE, "%10.0g"), value, change if unfit else ""
    if kind == "whole" and size <= LARGEST_LONG:
        return Variable(LONG, "%12.0g"), f"{x}::integer", ""
    if kind == "whole" and size <= 2**53:
        return Variable(DOUBLE, "%17.0f"), f"{x}::double", ""
    if unfit:
        raise TradewakeError(f"`{column.name}` has text with a zero byte, where Stata would cut it. Export to Parquet.")
    width = len(str(-size)) if kind == "whole" else max(size, 1)
    change = f"`{column.name}` became text, because no type of Stata's holds this {column.sql_type} exactly."
    variable = Variable(width, f"%{max(width, 9)}s") if width <= LONGEST_STR else Variable(LONG_TEXT, "%9s")
    return variable, f"{x}::varchar", change if column.sql_type != "VARCHAR" else ""


def _names(mart: Mart) -> Iterator[str]:
    """A name that Stata allows is never taken by one that had to change."""
    allowed = {column.name: _allowed(column.name) for column in mart.columns}
    taken = {name for name in allowed if allowed[name] == name}
    for original, stem in allowed.items():
        name, number = stem, 1
        while name != original and name in taken:
            number += 1
            name = f"{stem[: LONGEST_NAME - len(str(number)) - 1]}_{number}"
        taken.add(name)
        yield name


def _allowed(name: str) -> str:
    name = re.sub(r"^(?=\d)", "_", re.sub(r"\W", "_", name, flags=re.ASCII))
    return (name + ("_" if RESERVED.fullmatch(name) else ""))[:LONGEST_NAME]


def _label(text: str) -> str:
    return text if len(text) <= LONGEST_LABEL else text[: LONGEST_LABEL - 3].rsplit(" ", 1)[0] + "..."
