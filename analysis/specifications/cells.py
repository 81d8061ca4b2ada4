"""`sum_by` and `fill_zeros`: the first mart's rows summed into cells, and the cells that have none."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce

import polars as pl

from tradewake.analysis.estimators import EstimationError
from tradewake.analysis.specifications.formulas import Mistake
from tradewake.analysis.specifications.relations import Relation
from tradewake.analysis.specifications.terms import NoColumn
from tradewake.core.errors import did_you_mean
from tradewake.settings.specification import Specification


@dataclass(frozen=True)
class Axis:
    """The combinations of some columns that a relation has. The cells are all the axes crossed."""

    relation: Relation
    columns: list[str]


def axes_of(given: Specification, relations: Sequence[Relation]) -> list[Axis]:
    """A bare name is a column of the first mart."""
    if sum(map(bool, (given.sum_by, given.fill_zeros, given.average_by))) > 1:
        raise Mistake("Give only one of `sum_by`, `fill_zeros` and `average_by`. `fill_zeros` sums too.")
    first, by_name, axes = relations[0], {relation.name: relation for relation in relations}, []
    for text in given.fill_zeros or given.sum_by:
        parts = [part.strip() for part in text.split("*")]
        split = [("", part) if part in first.schema else part.rpartition(".")[::2] for part in parts]
        marts = {mart for mart, _ in split if mart} or {first.name}
        if len(marts) > 1 or (mart := marts.pop()) not in by_name:
            hint = did_you_mean(parts[0].rpartition(".")[0], by_name)
            raise Mistake(f"The columns of `{text}` must all come from one of `marts`.{hint}")
        for relation in (first, by_name[mart]):
            if absent := [name for _, name in split if name not in relation.schema]:
                raise Mistake(f"`{relation.name}` must have the cells' columns. {NoColumn(absent[0], relation.schema)}")
        axes.append(Axis(by_name[mart], [name for _, name in split]))
    names = [name for axis in axes for name in axis.columns]
    if twice := [name for name in names if names.count(name) > 1]:
        raise Mistake(f"The cells name `{twice[0]}` twice. Name each column once.")
    return axes


def summed(rows: pl.DataFrame, keys: Sequence[str], amounts: Sequence[str], ids: Sequence[str]) -> pl.DataFrame:
    """A sum with an unknown part is unknown. `ids` become lists, so that a release can still count the firms."""
    numbers = (pl.col(name).cast(pl.Float64) for name in amounts)
    sums = (pl.when(number.null_count() == 0).then(number.sum()) for number in numbers)
    return rows.group_by(keys, maintain_order=True).agg(*sums, *(pl.col(name).unique() for name in ids))


def filled(
    cells: pl.DataFrame, first: Relation, axes: Sequence[Axis], amounts: Sequence[str], max_rows: int
) -> tuple[pl.DataFrame, int]:
    """Every combination of the axes, and how many of them are new. A cell that is in no combination is lost."""
    values = [_values(axis, cells, first) for axis in axes]
    if (size := math.prod(axis.height for axis in values)) > max_rows:
        sizes = " times ".join(
            f"{one.height:,} of `{' * '.join(axis.columns)}`" for axis, one in zip(axes, values, strict=True)
        )
        raise EstimationError(
            f"`fill_zeros` would make more rows than `max_rows`. It has {sizes}, which is {size:,}. Cross fewer, as in "
            '["firm_id * year", "country"], narrow the first mart with `where`, or raise `max_rows` if memory allows.'
        )
    grid = reduce(lambda left, right: left.join(right, how="cross", maintain_order="left_right"), values)
    rows = grid.join(cells.with_columns(is_old=True), on=grid.columns, how="left", maintain_order="left")
    zeros = (pl.when("is_old").then(name).otherwise(0).alias(name) for name in amounts)
    return rows.with_columns(zeros).drop("is_old"), rows["is_old"].null_count()


def _values(axis: Axis, cells: pl.DataFrame, first: Relation) -> pl.DataFrame:
    places = [first.place(name) for name in axis.columns]
    if axis.relation is first:
        return cells.select(places).drop_nulls().unique().sort(places)
    values = axis.relation.read(axis.columns).rename(first.place)
    values = values.cast({place: cells.schema[place] for place in places}, strict=False)
    if "year" in axis.columns:  # a year that the first mart does not cover is unknown, and no year of zeros
        values = values.join(cells.select(first.place("year")).unique(), on=first.place("year"), how="semi")
    return values.drop_nulls().unique().sort(places)
