"""Where each name in a specification comes from."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import polars as pl

from tradewake.analysis.specifications.estimated import MADE_BY, TFP, Estimated
from tradewake.analysis.specifications.firm_variables import possible_names, with_firm_variables
from tradewake.analysis.specifications.formulas import Mistake
from tradewake.analysis.specifications.relations import Join, Relation, choose_keys, relations_in
from tradewake.analysis.specifications.shocks.terms import StudyShocks, Term
from tradewake.analysis.specifications.terms import NoColumn
from tradewake.core.errors import did_you_mean
from tradewake.core.sql import Connection


@dataclass(frozen=True)
class Catalogue:
    """All that a study's specifications can read."""

    warehouse: Connection
    estimated: Estimated = field(default_factory=Estimated)

    def relation(self, name: str) -> Relation:
        """By its name in `marts`."""
        if name in (stored := relations_in(self.warehouse)):
            return Relation.in_warehouse(self.warehouse, name)
        if name in MADE_BY:
            return self.estimated.relation(name)
        raise Mistake(
            f"There is no mart `{name}`.{did_you_mean(name, [*stored, *MADE_BY])} "
            '`tradewake sql STUDY "show tables"` lists the marts and tables of the last build.'
        )

    @cached_property
    def implied(self) -> Mapping[str, Callable[[str], Relation]]:
        """Names that need no entry in `marts`. Each makes a relation of firms, mostly by year, with that column."""
        return dict.fromkeys(TFP, self.estimated.tfp) | dict.fromkeys(self.shocks.terms, self.shocks.relation)

    @cached_property
    def shocks(self) -> StudyShocks:
        return StudyShocks(self.warehouse)

    @cached_property
    def firm_variables(self) -> set[str]:
        return possible_names(self.warehouse)


@dataclass(frozen=True)
class Column:
    relation: Relation | None  # None for one of the source `firm_variables`
    name: str

    @property
    def place(self) -> str:
        return self.relation.place(self.name) if self.relation else self.name


class Sources:
    """The first relation gives the rows, and the others add only columns."""

    def __init__(
        self, catalogue: Catalogue, relations: Sequence[Relation], join_on: Sequence[str], cell: Collection[str] = ()
    ) -> None:
        """If the rows are summed, `cell` has the columns of the first relation that are left to match on."""
        self.catalogue, self.first, self.joins = catalogue, relations[0], list[Join]()
        self.shocks: dict[str, Term] = {}  # the names that were resolved to a term of a [[shock]]
        self.holders = {name: [self.first] for name in self.first.schema}
        self.keys = {name: Column(self.first, name) for name in cell or self.first.schema}
        self._qualified = {f"{one.name}.{name}": Column(one, name) for one in relations for name in one.schema}
        for relation in relations[1:]:
            keys = choose_keys(relation, [name for name in relation.schema if name in self.keys], join_on)
            self._join(relation, keys)
            self.joins[-1].require_one_row(relation.read(keys))  # before any complaint about its columns
            for name in (name for name in relation.schema if name not in keys):
                self.holders.setdefault(name, []).append(relation)
                self.keys.setdefault(name, Column(relation, name))

    def _join(self, relation: Relation, keys: Sequence[str]) -> None:
        self.joins.append(Join(relation, {key: self.keys[key].place for key in keys}))

    def knows(self, name: str) -> bool:
        known = (self.holders, self._qualified, self.catalogue.implied, self.catalogue.firm_variables)
        return any(name in names for names in known)

    def resolve(self, name: str) -> Column:
        """The column that a name stands for: a mart's, else a firm variable, else one that the catalogue implies."""
        if len(holders := self.holders.get(name, [])) > 1:
            marts = [relation.name for relation in holders]
            raise Mistake(f"`{name}` is in {' and '.join(marts)}. Say which, like `{marts[0]}.{name}`.")
        if holders or name in self._qualified:
            return Column(holders[0], name) if holders else self._qualified[name]
        if name in self.catalogue.firm_variables and name in self._firm_variables:
            return Column(None, name)
        if name not in self.catalogue.implied:
            raise NoColumn(name, [*self.holders, *self._firm_variables], self.catalogue.implied)
        term = self.catalogue.shocks.terms.get(name)
        keys = term.keys if term else ["firm_id", "year"]
        if not set(keys) <= self.keys.keys():
            needed = " and ".join(f"`{key}`" for key in keys)
            raise Mistake(f"`{name}` is by firm{' and year' if 'year' in keys else ''}, so the rows need {needed}.")
        relation = self.catalogue.implied[name](name)
        self._join(relation, keys)
        self.shocks |= {name: term} if term else {}
        self.holders[name] = [relation]
        return Column(relation, name)

    @cached_property
    def _firm_variables(self) -> list[str]:
        """Which there are depends on whether the rows have years."""
        keys = [name for name in ("firm_id", "year") if name in self.keys]
        if "firm_id" not in keys:
            return []
        empty = pl.DataFrame(schema={self.keys[key].place: pl.Null for key in keys})
        return self.with_firm_variables(empty).columns[len(keys) :]

    def with_firm_variables(self, rows: pl.DataFrame) -> pl.DataFrame:
        kinds = {"firm_id": pl.String, "year": pl.Int64}
        keys = {key: pl.col(self.keys[key].place).cast(kind) for key, kind in kinds.items() if key in self.keys}
        found = with_firm_variables(self.catalogue.warehouse, rows.select(**keys), self.holders)
        return rows.with_columns(column for column in found if column.name not in keys)
