"""A specification's rows, with a column for each variable and lag that it names."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import polars as pl

from tradewake.analysis.estimators import EstimationError
from tradewake.analysis.specifications import cells, terms
from tradewake.analysis.specifications.formulas import Mistake, Variable, variables
from tradewake.analysis.specifications.relations import Join, Relation, has_repeats
from tradewake.analysis.specifications.shocks.terms import Term, describe_shocks
from tradewake.analysis.specifications.sources import Catalogue, Column, Sources
from tradewake.settings.specification import Specification

IDS = ("firm_id", "seller_id", "buyer_id", "partner_id")  # read so that a release can count them
MARKETS = ("flow", "direction", "country", "product")
# A unit is named by as few of these sets as tell a year's rows apart, so a firm that changes industry stays one unit.
UNITS = (IDS, MARKETS, ("industry", "sector", "region"))


@dataclass
class Rows:
    """With what a reader must know of how they were made."""

    frame: pl.DataFrame = field(default_factory=pl.DataFrame)
    method: str = ""  # sentences after a space, which tell nothing about firms
    sample: str = ""  # the same, with counts
    warnings: list[str] = field(default_factory=list)
    where: list[str] = field(default_factory=list)  # the conditions that are still to be applied
    shocks: dict[Variable, Term] = field(default_factory=dict)  # the variables that are terms of a [[shock]]


def read_rows(given: Specification, relations: Sequence[Relation], catalogue: Catalogue) -> Rows:
    return _Reader(given, relations, catalogue).read()


def _listed(names: Sequence[str]) -> str:
    return ", ".join(f"`{name}`" for name in names)


class _Reader:
    def __init__(self, given: Specification, relations: Sequence[Relation], catalogue: Catalogue) -> None:
        self.given, self.first, self.rows = given, relations[0], Rows(where=given.where)
        self.axes = cells.axes_of(given, relations)
        self.cell = [name for axis in self.axes for name in axis.columns]
        self.sources = sources = Sources(catalogue, relations, given.join_on, self.cell)
        self.variables = terms.variables_of(given, sources.knows)
        self.columns = {variable.name: sources.resolve(variable.name) for variable in self.variables}
        for name in (name for name in (*IDS, "year") if name not in self.columns):
            if name in sources.keys or (name in IDS and name in sources.holders):
                self.columns[name] = sources.keys.get(name) or Column(self.first, name)
        self.lags = sorted({variable.lag for variable in self.variables} - {0})

    def read(self) -> Rows:
        own = self._own_rows()
        added = {join.relation.name: join.relation.placed(self._needed(join.relation)) for join in self.sources.joins}
        now = self._joined(own, added)
        for join in self.sources.joins:
            self._describe(join, now)
        # Columns that only picked the rows to be summed are gone.
        found = [now[column.place].alias(name) for name, column in self.columns.items() if column.place in now.columns]
        unit = self._unit(own) if self.lags else []
        for lag in self.lags:
            then = self._joined(self._earlier(own, unit, lag), added)
            found += [then[self.columns[one.name].place].alias(one.column) for one in self.variables if one.lag == lag]
        self.rows.frame = pl.DataFrame(found)
        self.rows.warnings += self._unused_settings()
        if shocks := self.sources.shocks:
            self.rows.shocks = {one: shocks[one.name] for one in self.variables if one.name in shocks}
            self.rows.method += describe_shocks(shocks.values())
            self.rows.sample += self.sources.catalogue.shocks.count_missing(shocks.values(), self.rows.frame)
        return self.rows

    def _needed(self, relation: Relation) -> list[str]:
        """Of its columns: those that are named, that match it to others, or that it could have been matched on."""
        places = {column.place for column in self.columns.values()}
        for join in self.sources.joins:
            places |= {*join.keys.values(), *map(join.relation.place, join.keys)}
            for name in self._unmatched(join):
                places |= {join.relation.place(name), self.sources.keys[name].place}
        if relation is self.first and self.lags and not self.cell:
            places |= {relation.place(name) for names in (*UNITS, self.given.lags_within) for name in names}
        places |= {self.sources.keys[name].place for name in ("firm_id", "year") if name in self.sources.keys}
        return [name for name in relation.schema if relation.place(name) in places]

    def _unmatched(self, join: Join) -> list[str]:
        """The markets' keys that a relation shares with the rows, if it was matched as one that describes firms."""
        is_named = any("." not in name or name.startswith(f"{join.relation.name}.") for name in self.given.join_on)
        shared = (name for name in MARKETS if name in join.relation.schema and name in (self.cell or self.first.schema))
        return [] if is_named else [name for name in shared if name not in join.keys]

    def _own_rows(self) -> pl.DataFrame:
        """In a fixed order, so that sums come out the same to the last digit."""
        flow = ["flow"] if self.cell and "flow" in self.first.schema else []
        if not (needed := [*self._needed(self.first), *self.cell, *flow]):
            raise Mistake("No term names a column.")
        rows = self.first.placed(needed)
        rows = rows if self.first.is_ordered else rows.sort(rows.columns, nulls_last=True)
        return self._cells(rows) if self.cell else rows

    def _own(self, texts: Sequence[str]) -> list[str]:
        """The first mart's columns among those of these terms."""
        named = (self.columns[one.name] for text in texts for one in variables(text, self.sources.knows))
        return list(dict.fromkeys(column.name for column in named if column.relation is self.first))

    def _cells(self, rows: pl.DataFrame) -> pl.DataFrame:
        given, first = self.given, self.first
        amounts = [name for name in self._own([given.y]) if name not in self.cell]
        if not amounts or not all(terms.is_number(first.schema[name]) for name in amounts):
            raise Mistake(f"The outcome is what is summed, so `y` must be made of numbers in `{first.name}`.")
        rows = self._picked(rows, amounts)
        rest = terms.variables_of(given.model_copy(update={"where": self.rows.where}), self.sources.knows)
        if lost := [name for name in self._own([one.name for one in rest]) if name not in [*self.cell, *amounts]]:
            raise Mistake(
                f"`{lost[0]}` is in `{first.name}`, whose rows are summed by {_listed(self.cell)}, so a cell has no "
                "value of it. Add it to the cells' columns, or put it in a table of its own and add that to `marts`."
            )
        if "flow" in first.schema and "flow" not in self.cell and rows[first.place("flow")].n_unique() > 1:
            self.rows.warnings.append(
                'Imports and exports are added together. To take one, add "flow == export" to `where`.'
            )
        keys, places = [first.place(name) for name in self.cell], [first.place(name) for name in amounts]
        ids = [first.place(name) for name in IDS if name in first.schema and name not in [*self.cell, *amounts]]
        found = cells.summed(rows, keys, places, ids)
        self.rows.method += f" A row is the sum of {_listed(amounts)} by {_listed(self.cell)}."
        self.rows.sample += f" {rows.height:,} rows of `{first.name}` were summed into {found.height:,} cells."
        if not given.fill_zeros:
            return found
        grid, zeros = cells.filled(found, first, self.axes, places, given.max_rows)
        self.rows.method += f" It is 0 for every other combination of {_listed(given.fill_zeros)}."
        self.rows.sample += f" {zeros:,} zeros were added."
        if outside := found.height - (grid.height - zeros):
            self.rows.sample += f" {outside:,} cells are in no combination, and were left out before."
        return grid

    def _picked(self, rows: pl.DataFrame, amounts: Sequence[str]) -> pl.DataFrame:
        """Conditions on the first mart come before the sums, but those on the year and the outcome after the lags."""
        later = []
        for text in self.given.where:
            named = variables(terms.read_condition(text)[0], self.sources.knows)
            own = self._own([one.name for one in named])
            is_early = all(self._is_own(one) for one in named) and not {*own} & {"year", *amounts}
            if named and is_early:
                values = pl.DataFrame(
                    [rows[self.columns[one.name].place].alias(one.name) for one in dict.fromkeys(named)]
                )
                rows = rows.filter(values.select(terms.condition(text, values.schema)).to_series())
            if not is_early or set(own) <= set(self.cell):  # another mart may give the cells more values
                later.append(text)
        self.rows.where = later
        return rows

    def _is_own(self, variable: Variable) -> bool:
        return not variable.lag and self.columns[variable.name].relation is self.first

    def _joined(self, rows: pl.DataFrame, added: Mapping[str, pl.DataFrame]) -> pl.DataFrame:
        for join in self.sources.joins:
            rows = join.add_to(rows, added[join.relation.name])
        if any(column.relation is None for column in self.columns.values()):
            rows = self.sources.with_firm_variables(rows)
        return rows

    def _describe(self, join: Join, rows: pl.DataFrame) -> None:
        relation, keys = join.relation, list(join.keys)
        is_matched = rows[join.matched]
        is_needed = any(self.columns[one.name].relation is relation for one in self.variables if not one.lag)
        if is_needed and rows.height and not is_matched.any():
            raise EstimationError(
                f"No row finds its {_listed(keys)} in `{relation.name}`. Check that both use the same codes and years, "
                "or name the columns to match in `join_on`."
            )
        self.rows.method += relation.note or f" `{relation.name}` is matched on {_listed(keys)}."
        self.rows.warnings += relation.warnings
        for name in self._unmatched(join):
            agrees = pl.col(self.first.place(name)).cast(pl.String) == pl.col(relation.place(name)).cast(pl.String)
            firms = rows.filter(is_matched).group_by(join.keys.values()).agg(some=agrees.any(), every=agrees.all())
            # A firm's own country is hardly ever its market. One that mostly is may have been meant as a key.
            if firms["some"].sum() > firms.height / 2 and not firms["every"].all():
                named = ", ".join(f'"{relation.name}.{key}"' for key in [*keys, name])
                self.rows.warnings.append(
                    f"`{relation.name}` has one row for each {_listed(keys)}, so it is not matched on `{name}`. To "
                    f"match on that too, put {named} in `join_on`; or all but the last, if it is right as it is."
                )

    def _unit(self, rows: pl.DataFrame) -> list[str]:
        """The places of the columns that stay the same from year to year."""
        first, named = self.first, self.given.lags_within
        year, present = first.place("year"), self.cell or first.schema
        if "year" not in present or not first.schema["year"].is_numeric():
            raise Mistake(f"Lags follow the calendar, so the rows of `{first.name}` need a `year` that is a number.")
        if absent := [name for name in named if name not in present or name == "year"]:
            raise Mistake(f"`lags_within` takes columns of the rows other than `year`, and not `{absent[0]}`.")
        unit: list[str] = []
        for names in [named] if named else [self.cell] if self.cell else UNITS:
            unit += [name for name in names if name in present and name != "year"]
            if not has_repeats(rows.select(year, *map(first.place, unit))):
                self.rows.method += f" Lags are by calendar year{f', within {_listed(unit)}' if unit else ''}."
                return [first.place(name) for name in unit]
        raise Mistake(
            f"`{first.name}` has several rows for one {' and '.join([*unit, 'year'])}, so a row has no single year "
            "before. Name the columns that tell them apart in `lags_within`."
        )

    def _earlier(self, rows: pl.DataFrame, unit: Sequence[str], lag: int) -> pl.DataFrame:
        """Each row's unit so many years before. Where it then had no row, other relations can still know it."""
        year = self.first.place("year")
        keys = rows.select(*unit, (pl.col(year).cast(pl.Int64) - lag).cast(rows.schema[year], strict=False))
        return keys.join(rows, on=[*unit, year], how="left", maintain_order="left")

    def _unused_settings(self) -> list[str]:
        keys = {
            name for join in self.sources.joins for key in join.keys for name in (key, f"{join.relation.name}.{key}")
        }
        unused = [f"`{name}` in `join_on`" for name in self.given.join_on if name not in keys]
        unused += ["`lags_within`"] if self.given.lags_within and not self.lags and not self.given.like else []
        return [f"{' and '.join(unused)} has no effect. Remove it."] if unused else []
