"""The terms that each [[shock]] gives, such as `tariff_direct`, `tariff_upstream_2` and `tariff_long_downstream`."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import product

import polars as pl

from tradewake.analysis.estimators import EstimationError
from tradewake.analysis.specifications.relations import Relation
from tradewake.core.sql import Connection
from tradewake.warehouse.connection import marts_of

DIRECTIONS = ("upstream", "downstream")
SUFFIXES = {"value": "", "share": "_share", "missing": "_missing"}  # by the column of `study_shock_terms`
CHANGES = {"difference": "the change in ", "log": "the change in the log of ", "none": ""}


@dataclass(frozen=True)
class Shock:
    """A row of `study_shock_settings`, with the study's HS revision."""

    shock: str
    source_table: str
    source_column: str
    change: str
    flow: str | None
    code_key: str | None
    place_key: str | None
    digits: int | None
    missing: str
    winsorize: float
    base_year: int | None
    weight_lag: int | None
    max_distance: int
    long_start: int | None
    long_end: int | None
    hs_revision: int | None

    def describe(self, *, is_long: bool) -> str:
        """A sentence, after a space."""
        code = f"{self.digits}-digit {self.code_key}" if self.digits else self.code_key
        code = f"{code} (taken to be of HS {self.hs_revision})" if self.code_key == "product" else code
        weights = f"{self.weight_lag} year(s) before" if self.weight_lag else self.base_year
        parts = [
            f"{CHANGES[self.change]}`{self.source_column}` in `{self.source_table}`",
            f"by {' and '.join(filter(None, [code, self.place_key]))}",
            f"from {self.long_start} to {self.long_end}" if is_long else "",
            f"clipped at tails of {self.winsorize:.1%}" if self.winsorize else "",
            "0 where it has no row" if self.missing == "zero" else "",
            f"with the {f'{self.flow} shares and ' if self.flow else ''}weights of {weights}",
        ]
        return f" The shock `{self.shock}` is {', '.join(filter(None, parts))}."


@dataclass(frozen=True)
class Term:
    shock: Shock
    is_long: bool
    reach: str
    distance: int
    column: str

    @property
    def name(self) -> str:
        distance = f"_{self.distance}" if self.distance > 1 else ""
        return f"{self.shock.shock}{'_long' if self.is_long else ''}_{self.reach}{distance}{SUFFIXES[self.column]}"

    @property
    def keys(self) -> list[str]:
        return ["firm_id"] if self.is_long else ["firm_id", "year"]

    @property
    def is_shift_share(self) -> bool:
        """A firm's own value is none, but its partners' are."""
        return self.column == "value" and (self.distance > 0 or self.shock.code_key != "firm_id")


def describe_shocks(terms: Iterable[Term]) -> str:
    """For a method: what each shock is."""
    used = dict.fromkeys((term.shock, term.is_long) for term in terms)
    return "".join(shock.describe(is_long=is_long) for shock, is_long in used)


def _terms_of(shock: Shock) -> Iterator[Term]:
    for is_long, column in product((False, True), SUFFIXES):
        yield Term(shock, is_long, "direct", 0, column)
        for reach, distance in product(DIRECTIONS, range(1, 2 if is_long else shock.max_distance + 1)):
            yield Term(shock, is_long, reach, distance, column)


class StudyShocks:
    """As the last build made them. A term is missing where `left_out_by` gives a reason."""

    def __init__(self, warehouse: Connection) -> None:
        self.warehouse, self._rows = warehouse, dict[str, pl.DataFrame]()

    @cached_property
    def terms(self) -> dict[str, Term]:
        if "study_shock_settings" not in marts_of(self.warehouse):
            return {}
        blocks = self.warehouse.sql("""
            select * exclude (min_coverage), (select hs_revision from study_settings) as hs_revision
            from study_shock_settings order by shock""").pl()
        return {term.name: term for block in blocks.to_dicts() for term in _terms_of(Shock(**block))}

    def _read(self, term: Term) -> pl.DataFrame:
        if term.name not in self._rows:
            query = f"""
                select {", ".join(term.keys)}, {term.column} as value, left_out_by from study_shock_terms
                where shock = ? and is_long = ? and reach = ? and distance = ?"""
            values = [term.shock.shock, term.is_long, term.reach, term.distance]
            self._rows[term.name] = self.warehouse.sql(query, params=values).pl()
        return self._rows[term.name]

    def relation(self, name: str) -> Relation:
        term = self.terms[name]
        rows, shock = self._read(term), term.shock
        if rows.is_empty():
            raise EstimationError(
                f"No firm has `{name}`. `{shock.source_table}` must cover {shock.long_start} to {shock.long_end}, so "
                "set `long_start` and `long_end` under [network]."
                if term.is_long
                else f"No firm has `{name}`. See the build's warnings, and whether any path of links is that long."
            )
        if rows["left_out_by"].null_count() == 0:
            raise EstimationError(
                f"`{name}` is missing for every firm: {_reasons(rows['left_out_by'])}. Set `base_year` or `missing` in "
                "its [[shock]], and see the build's warnings."
            )
        usable = pl.when(pl.col("left_out_by").is_null()).then("value")
        return Relation.of_frame(name, rows.select(*term.keys, usable.alias(name)))

    def count_missing(self, terms: Iterable[Term], rows: pl.DataFrame) -> str:
        """For a sample's sentence: why the rules leave these rows without a term."""
        sentences = []
        for term in (term for term in terms if term.column == "value"):
            shocks = self._read(term)
            keys = rows.select(pl.col(key).cast(shocks.schema[key], strict=False) for key in term.keys)
            if reasons := _reasons(keys.join(shocks, term.keys)["left_out_by"]):
                sentences.append(f" `{term.name}` is missing in {reasons}.")
        return "".join(sentences)


def _reasons(left_out_by: pl.Series) -> str:
    counts = left_out_by.drop_nulls().value_counts().sort("left_out_by")
    return ", ".join(f"{count:,} rows ({reason})" for reason, count in counts.iter_rows())
