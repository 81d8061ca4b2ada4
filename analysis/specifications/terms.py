"""A specification's terms, groups and conditions as polars expressions. Its text never becomes SQL or Python."""

import operator
import re
from collections.abc import Callable, Collection, Mapping
from functools import reduce
from typing import Any

import polars as pl

from tradewake.analysis.specifications.formulas import (
    Category,
    Formula,
    IsColumn,
    Mistake,
    Operation,
    Variable,
    factors,
    variables,
)
from tradewake.core.errors import did_you_mean
from tradewake.settings.specification import Specification

COMPARISONS: dict[str, Callable[[pl.Expr, Any], pl.Expr]] = {
    "<=": operator.le,
    ">=": operator.ge,
    "!=": operator.ne,
    "==": operator.eq,
    "=": operator.eq,
    "<": operator.lt,
    ">": operator.gt,
}
OPERATIONS: dict[str, Callable[..., pl.Expr]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": lambda above, below: pl.when(below != 0).then(above / below),
    "log": lambda value: pl.when(value > 0).then(value.log()),
}
FUNCTIONS = " A term can use + - * / and `log`, `lag`, `lead`, `diff` and `category`, each with its parentheses."
CONDITION = re.compile(r"\s*([^<>=!]+?)\s*(<=|>=|!=|==|=|<|>|(?<=\s)not in\b|(?<=\s)in\b)\s*(.*\S)\s*", re.DOTALL)
VALUE = re.compile(r"""\s*(?:"([^"]*)"|'([^']*)'|([^\s,"'<>=()]+))\s*""")
Schema = Mapping[str, pl.DataType]


class NoColumn(Mistake):
    def __init__(self, name: str, known: Collection[str], others: Collection[str] = ()) -> None:
        """`others` are offered for a misspelling, but not listed."""
        hint = FUNCTIONS if re.search(r"[()^*]", name) else did_you_mean(name, [*known, *others])
        super().__init__(f"There is no column `{name}`.{hint} There are: {', '.join(known)}.")
        self.name = name


def column(variable: Variable, schema: Schema) -> pl.Expr:
    if variable.column not in schema:
        raise NoColumn(variable.name, schema)
    return pl.nth(list(schema).index(variable.column))  # pl.col would take ^...$ for a pattern


def is_number(kind: pl.DataType) -> bool:
    return kind.is_numeric() or kind in (pl.Boolean, pl.Null)


def value_of(formula: Formula, schema: Schema) -> pl.Expr:
    """The log of what is not positive is missing, and so is a ratio to 0."""
    match formula:
        case Variable():
            value = column(formula, schema).cast(pl.Float64)
            if not is_number(schema[formula.column]):
                raise Mistake(
                    f"`{formula.name}` holds text. It can be a fixed effect, a cluster or a condition, and a term only "
                    f"as `category({formula.name}, REFERENCE)`."
                )
            return value
        case Category():
            raise Mistake(
                f"`category({formula.text})` can only stand in `x`, `controls` or `instruments`, alone or times other "
                "terms."
            )
        case Operation():
            values = [value_of(operand, schema) for operand in formula.operands]
            return OPERATIONS[formula.operator](*values)
    return pl.repeat(formula, pl.len(), dtype=pl.Float64)


def number(text: str, schema: Schema) -> pl.Expr:
    parts = (value_of(formula, schema) for _, formula in factors(text, schema.__contains__))
    return reduce(operator.mul, parts).fill_nan(None)


def group(text: str, schema: Schema) -> pl.Expr:
    """ "sector * year" has a level for each pair."""
    parts = []
    for part, formula in factors(text, schema.__contains__):
        if not isinstance(formula, Variable):
            raise Mistake(f'`{part}` cannot be a group. Name a column or its lag, or several, like "sector * year".')
        parts.append(column(formula, schema))
    if len(parts) == 1:
        return parts[0]
    named = pl.struct(part.alias(str(i)) for i, part in enumerate(parts))
    return pl.when(pl.all_horizontal(part.is_not_null() for part in parts)).then(named.rank("dense"))


def as_number(word: str) -> float:
    return float({"true": "1", "false": "0"}.get(word.lower(), word))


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
    (_, first), *others = factors(term, schema.__contains__)
    if isinstance(first, Variable) and not others and not is_number(schema.get(first.column, pl.Null())):
        left = column(first, schema).cast(pl.String)
    else:
        left = number(term, schema)
        try:
            values = [as_number(word) for word in words]
        except ValueError:
            raise Mistake(f'`{term}` holds numbers, and "{text}" compares it with something else.') from None
    if comparison in COMPARISONS:
        return COMPARISONS[comparison](left, pl.lit(values[0]))
    return left.is_in(values) if comparison == "in" else ~left.is_in(values)


def numbers_of(given: Specification) -> list[str]:
    single = [text for text in (given.weights, given.offset, given.exposure) if text]
    return [given.y, *given.x, *given.instruments, *given.controls, *single]


def variables_of(given: Specification, is_column: IsColumn) -> list[Variable]:
    texts = [*numbers_of(given), *given.absorb, *given.clusters, *given.trends, *given.average_by]
    texts += [read_condition(text)[0] for text in given.where]
    return list(dict.fromkeys(variable for text in texts for variable in variables(text, is_column)))
