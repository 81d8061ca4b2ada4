"""A term with `category(column, reference)` stands for one term for each other level."""

import operator
from collections.abc import Mapping
from dataclasses import dataclass
from functools import reduce
from typing import Any

import polars as pl

from tradewake.analysis.estimators import EstimationError
from tradewake.analysis.specifications import terms
from tradewake.analysis.specifications.formulas import Category, Formula, Mistake, factors

MOST_LEVELS = 100
LEVEL = " level of "  # starts the name of a category's own column


@dataclass(frozen=True)
class Categorical:
    """A product with one or more categories among its factors."""

    text: str
    factors: list[tuple[str, Formula]]

    @property
    def categories(self) -> list[Category]:
        return [formula for _, formula in self.factors if isinstance(formula, Category)]

    def columns(self, schema: terms.Schema) -> dict[str, pl.Expr]:
        """What `levels` needs: each category, and under the term's text the product of the other factors."""
        others = [formula for _, formula in self.factors if not isinstance(formula, Category)]
        if not others and any(category.reference is None for category in self.categories):
            raise Mistake(
                f"`{self.text}` needs the level that the others are compared with, like "
                f"`category({self.categories[0].text}, REFERENCE)`."
            )
        if len({category.variable for category in self.categories}) < len(self.categories):
            raise Mistake(f"`{self.text}` has the same category twice. Keep one.")
        product = reduce(operator.mul, (terms.value_of(formula, schema) for formula in [1.0, *others]))
        levels = {_column(category): _levels(category, schema) for category in self.categories}
        return levels | {self.text: product.fill_nan(None)}

    def levels(self, used: pl.DataFrame) -> dict[str, pl.Expr]:
        """By name, a term for each combination of levels that the usable rows have, and that holds no reference."""
        references = self._references(used)
        cells = used.select(list(dict.fromkeys(map(_column, self.categories)))).unique()
        cells = cells.filter(pl.col(name) != level for name, level in references.items()) if references else cells
        if cells.height > MOST_LEVELS:
            raise Mistake(f"`{self.text}` would be more than {MOST_LEVELS} terms. Put it in `absorb`, or use fewer.")
        if cells.is_empty():
            raise EstimationError(f"`{self.text}` has no level but its reference in the usable rows.")
        others = pl.when(pl.all_horizontal(pl.col(cells.columns).is_not_null())).then(
            pl.nth(used.columns.index(self.text))
        )
        return {
            self._name(cell): others * pl.all_horizontal(pl.col(name) == level for name, level in cell.items())
            for cell in cells.sort(cells.columns).to_dicts()
        }

    def reference_rows(self, used: pl.DataFrame) -> list[pl.Expr]:
        """The rows that its terms are compared with: for two categories, also those at both references."""
        rows = [pl.col(name) == level for name, level in self._references(used).items()]
        return [*rows, reduce(operator.and_, rows)] if len(rows) > 1 else rows

    def _references(self, used: pl.DataFrame) -> dict[str, Any]:
        found = {}
        for category in self.categories:
            if category.reference is not None:
                levels = used[_column(category)].unique().sort()
                found[levels.name] = level = _read_level(category, levels.dtype)
                if not (levels == level).any():
                    raise EstimationError(
                        f"No usable row has the reference of `{self.text}`. Choose another, such as "
                        f"{', '.join(map(_in_words, levels.head(5)))}."
                    )
        return found

    def _name(self, cell: Mapping[str, Any]) -> str:
        return " * ".join(
            f"{formula.text}={_in_words(cell[_column(formula)])}" if isinstance(formula, Category) else text
            for text, formula in self.factors
        )


def categoricals(texts: list[str], schema: terms.Schema) -> dict[str, Categorical]:
    """Those of the terms that have a category."""
    found = (Categorical(text, factors(text, schema.__contains__)) for text in texts)
    return {term.text: term for term in found if term.categories}


def _column(category: Category) -> str:
    return LEVEL + category.variable.column


def _levels(category: Category, schema: terms.Schema) -> pl.Expr:
    values = terms.column(category.variable, schema)
    is_number = terms.is_number(schema[category.variable.column])
    return values.cast(pl.Float64).fill_nan(None) if is_number else values.cast(pl.String)


def _read_level(category: Category, kind: pl.DataType) -> Any:
    try:
        return category.reference if kind == pl.String else terms.as_number(str(category.reference))
    except ValueError:
        raise Mistake(f"`{category.text}` holds numbers, so `{category.reference}` cannot be its reference.") from None


def _in_words(level: Any) -> str:
    return str(level).removesuffix(".0") if isinstance(level, float) else str(level)
