"""The little language of a specification. Its text becomes polars expressions, and never SQL or a formula."""

import operator
import re
from collections.abc import Callable, Mapping
from functools import reduce
from typing import Any

import polars as pl

from tradewake.analysis.estimators import EstimationError
from tradewake.core.errors import did_you_mean

COMPARISONS: dict[str, Callable[[pl.Expr, Any], pl.Expr]] = {
    "<=": operator.le,
    ">=": operator.ge,
    "!=": operator.ne,
    "==": operator.eq,
    "=": operator.eq,
    "<": operator.lt,
    ">": operator.gt,
}
CONDITION = re.compile(r"\s*([\w.()*]+)\s*(<=|>=|!=|==|=|<|>|(?<=\s)not in\b|(?<=\s)in\b)\s*(.*\S)\s*", re.DOTALL)
VALUE = re.compile(r"""\s*(?:"([^"]*)"|'([^']*)'|([^\s,"'<>=()]+))\s*""")
Schema = Mapping[str, pl.DataType]


class Mistake(EstimationError):
    """The specification is at fault, not the data."""


class NoColumn(Mistake):
    def __init__(self, name: str, schema: Schema) -> None:
        super().__init__(f"There is no column `{name}`.{did_you_mean(name, schema)} There are: {', '.join(schema)}.")
        self.name = name


def factors(text: str) -> list[tuple[str, bool]]:
    """The columns of a product like "a * log(b)", and whether each is in logs."""
    parts = [part.strip() for part in text.split("*")]
    return [(m[1].strip(), True) if (m := re.fullmatch(r"(?:log|ln)\((.*)\)", p)) else (p, False) for p in parts]


def column(name: str, schema: Schema) -> pl.Expr:
    if name not in schema:
        raise NoColumn(name, schema)
    return pl.nth(list(schema).index(name))  # pl.col would take ^...$ for a pattern


def _is_number(kind: pl.DataType) -> bool:
    return kind.is_numeric() or kind in (pl.Boolean, pl.Null)


def number(text: str, schema: Schema) -> pl.Expr:
    """The log of what is not positive is missing."""
    parts = []
    for name, in_logs in factors(text):
        value = column(name, schema).cast(pl.Float64)
        if not _is_number(schema[name]):
            raise Mistake(f"`{name}` holds text. It can be a fixed effect, a cluster or a condition, but no term.")
        parts.append(pl.when(value > 0).then(value.log()) if in_logs else value)
    return reduce(operator.mul, parts).fill_nan(None)


def group(text: str, schema: Schema) -> pl.Expr:
    """ "sector * year" has a level for each pair."""
    parts = [column(part.strip(), schema) for part in text.split("*")]
    if len(parts) == 1:
        return parts[0]
    named = pl.struct(part.alias(str(i)) for i, part in enumerate(parts))
    return pl.when(pl.all_horizontal(part.is_not_null() for part in parts)).then(named.rank("dense"))


def read_condition(text: str) -> tuple[str, str, list[str]]:
    """The term, the comparison and the values."""
    found = CONDITION.fullmatch(text)
    is_list = found is not None and found[2].endswith("in")
    values = (
        [VALUE.fullmatch(v) for v in (found[3].strip("[]()").split(",") if is_list else [found[3]])] if found else []
    )
    if not found or not all(values):
        raise Mistake(
            f'`where` cannot read "{text}". Write one comparison in each, like "plants == 1" or "sector in 10, 11", '
            "and list several if all must hold. Put a value with spaces in quotes."
        )
    return found[1], found[2], [value[value.lastindex or 0] for value in values if value]


def condition(text: str, schema: Schema) -> pl.Expr:
    """Null where the column is."""
    term, comparison, words = read_condition(text)
    values: list[Any] = words
    if term in schema and not _is_number(schema[term]):
        left = column(term, schema).cast(pl.String)
    else:
        left = number(term, schema)
        try:
            values = [float({"true": "1", "false": "0"}.get(word.lower(), word)) for word in words]
        except ValueError:
            raise Mistake(f'`{term}` holds numbers, and "{text}" compares it with something else.') from None
    if comparison in COMPARISONS:
        return COMPARISONS[comparison](left, pl.lit(values[0]))
    return left.is_in(values) if comparison == "in" else ~left.is_in(values)
