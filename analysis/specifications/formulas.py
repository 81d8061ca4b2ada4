"""Reads the text of a term, such as "diff(log(1 + rate)) * lag(size)", into a tree."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import TypeAlias

from tradewake.analysis.estimators import EstimationError

CALL = re.compile(r"(log|ln|lag|lead|diff|category|)\s*\((.*)\)", re.DOTALL)
NUMBER = re.compile(r"\d+\.?\d*|\.\d+")
LONGEST = 300
IsColumn: TypeAlias = Callable[[str], bool]


class Mistake(EstimationError):
    """The specification is at fault, not the data."""


@dataclass(frozen=True)
class Variable:
    name: str
    lag: int = 0  # in calendar years; negative for a lead

    @property
    def column(self) -> str:
        """Its name in the rows. No user's term starts with a space."""
        return f" {self.name} {self.lag}" if self.lag else self.name


@dataclass(frozen=True)
class Operation:
    operator: str  # + - * / or log
    operands: tuple["Formula", ...]


@dataclass(frozen=True)
class Category:
    variable: Variable
    text: str  # of the variable, as the user wrote it
    reference: str | None


Formula: TypeAlias = Variable | Operation | Category | float


def factors(text: str, is_column: IsColumn) -> list[tuple[str, Formula]]:
    """The parts of a product, each with its text. What is no product is its own one factor."""
    parts = [part.strip() for part in text.split("*")]
    # A column's name can hold any sign but the star, and comes before arithmetic.
    plain = [(part, _plain(part, is_column)) for part in parts]
    if len(known := [(part, formula) for part, formula in plain if formula is not None]) == len(parts):
        return known
    if len(text) > LONGEST:
        raise Mistake(f"A term can have at most {LONGEST} characters. Compute it in a model.")
    if len(split(text, "+-")) > 1:
        return [(text.strip(), _read(text, is_column))]
    return [(part, _read(part, is_column)) for part in (part.strip() for part in split(text, "*"))]


def _plain(text: str, is_column: IsColumn) -> Formula | None:
    if (call := re.fullmatch(r"(?:log|ln)\((.*)\)", text)) and is_column(call[1].strip()):
        return Operation("log", (Variable(call[1].strip()),))
    return Variable(text) if is_column(text) else None


def split(text: str, signs: str) -> list[str]:
    """At those signs that stand outside parentheses and quotes. A minus after another sign belongs to its number."""
    parts, depth, quote = [""], 0, ""
    for letter in text:
        if quote or letter in "'\"":
            quote = "" if letter == quote else quote or letter
        elif letter in "()":
            depth += 1 if letter == "(" else -1
        elif letter in signs and not depth and (letter == "," or parts[-1].rstrip()[-1:] not in "+-*/"):
            parts.append("")
            continue
        parts[-1] += letter
    return parts


def _read(text: str, is_column: IsColumn) -> Formula:
    """What is nothing else is taken for a column, whose absence is then reported."""
    text = text.strip()
    if is_column(text):
        return Variable(text)
    if NUMBER.fullmatch(text):
        return float(text)
    for signs in ("+-", "*/"):
        if len(parts := split(text, signs)) > 1:
            place = len(text) - len(parts[-1]) - 1
            return Operation(text[place], (_read(text[:place], is_column), _read(parts[-1], is_column)))
    if text.startswith("-"):
        return Operation("-", (0.0, _read(text[1:], is_column)))
    call = CALL.fullmatch(text)
    return _call(text, call[1], split(call[2], ","), is_column) if call else Variable(text)


def _call(text: str, function: str, arguments: list[str], is_column: IsColumn) -> Formula:
    inner, others = _read(arguments[0], is_column), [argument.strip() for argument in arguments[1:]]
    if len(others) > (function not in ("log", "ln", "")):
        raise Mistake(f"`{text}` has too many arguments. Write decimals with a point.")
    if function == "category":
        if not isinstance(inner, Variable):
            raise Mistake(f"`{text}` must name a column or its lag, like `category(size, small)`.")
        return Category(inner, arguments[0].strip(), others[0].strip("'\"") if others else None)
    if function in ("log", "ln", ""):
        return Operation("log", (inner,)) if function else inner
    if others and not re.fullmatch(r"[0-9]{1,3}", others[0]):
        raise Mistake(f"`{text}` must end in a whole number of years, like `{function}({arguments[0].strip()}, 2)`.")
    years = int(others[0]) if others else 1
    lagged = _lagged(inner, -years if function == "lead" else years)
    return Operation("-", (inner, lagged)) if function == "diff" else lagged


def _lagged(formula: Formula, years: int) -> Formula:
    match formula:
        case Variable():
            return replace(formula, lag=formula.lag + years)
        case Operation():
            return replace(formula, operands=tuple(_lagged(operand, years) for operand in formula.operands))
        case Category():
            raise Mistake(f"Write the lag inside the category, like `category(lag({formula.text}), 1)`.")
    return formula


def variables(text: str, is_column: IsColumn) -> list[Variable]:
    """Those that a term is made of."""

    def within(formula: Formula) -> Iterator[Variable]:
        if isinstance(formula, Operation):
            for operand in formula.operands:
                yield from within(operand)
        elif not isinstance(formula, float):
            yield formula.variable if isinstance(formula, Category) else formula

    return [variable for _, formula in factors(text, is_column) for variable in within(formula)]
