"""How a regression's rows are exposed to the units of a study's shocks: markets, industries, regions or firms."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import polars as pl
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from tradewake.analysis.estimators.shift_share.exposure import ExposedSample, Path
from tradewake.analysis.estimators.shift_share.sample import Sample
from tradewake.analysis.specifications.matrices import read_links, read_matrix
from tradewake.analysis.specifications.shocks.terms import Shock, Term
from tradewake.core.sql import Connection

UNIT = ["code", "place"]
# Countries share a currency if their changes differ by less than this part of all changes' spread, in so many years.
PEGGED, PEGGED_YEARS = 0.01, 3


@dataclass(frozen=True)
class Part:
    """A column of the regression is a sum of these: a shock's term, in its own year or another, times a factor."""

    column: int
    term: Term
    lag: int
    factors: np.ndarray  # for each row

    @property
    def flow(self) -> str:
        return f"{self.term.shock.shock}{' long' if self.term.is_long else ''}"


def read_design(warehouse: Connection, sample: Sample, keys: pl.DataFrame, parts: Sequence[Part]) -> ExposedSample:
    """`keys` has the `firm_id` of the sample's rows, and their `year` unless every term is long."""
    terms = {part.flow: part.term for part in parts}
    changes = {flow: _changes(warehouse, term.shock, is_long=term.is_long) for flow, term in terms.items()}
    markets = pl.concat(_units(warehouse, flow, term.shock, changes[flow], terms) for flow, term in terms.items())
    firms = warehouse.sql(
        "select firm_id from study_shocks union select firm_id from study_long_shocks order by 1"
    ).pl()
    ids = keys.select(pl.col("firm_id").cast(pl.String))
    firm = ids.join(firms.with_row_index("firm"), "firm_id", "left", maintain_order="left")["firm"].to_numpy()
    weight_years = {flow: dict(rows["year", "weight_year"].unique().iter_rows()) for flow, rows in changes.items()}

    def years_of(part: Part) -> np.ndarray:
        """That of each row's shock, or 0 where the part is nothing in it."""
        years = (part.term.shock.long_end or 0) if part.term.is_long else keys["year"].to_numpy() - part.lag
        return np.where(part.factors != 0, years, 0)

    years = [years_of(part) for part in parts]
    periods = sorted(
        {
            (part.term.is_long, year)
            for part, own in zip(parts, years, strict=True)
            for year in set(np.unique(own).astype(int).tolist()) & weight_years[part.flow].keys()
        }
    )

    @lru_cache(len(terms))
    def shares(flow: str, weight_year: int) -> sparse.csr_array:
        query = """
            select of_row.number, of_column.number as unit, share
            from study_unit_shares as shares join of_row using (firm_id)
            join of_column on (shares.code is not distinct from of_column.code)
                and (shares.place is not distinct from of_column.place)
            where shock = ? and weight_year = ? and flow = ?"""
        return read_matrix(warehouse, query, [terms[flow].shock.shock, weight_year, flow], firms, markets)

    @lru_cache(2 * len(terms))
    def links(weight_year: int, direction: str) -> sparse.csr_array:
        return read_links(warehouse, "study_network_weights", "weight_year", weight_year, direction, firms)

    def paths(period: int) -> list[Path]:
        (is_long, year), found = periods[period], []
        for part, own in zip(parts, years, strict=True):
            weight_year, term, rows = weight_years[part.flow].get(year), part.term, np.flatnonzero(own == year)
            if weight_year and term.is_long == is_long and rows.size:
                steps = [links(weight_year, term.reach) for _ in range(term.distance)]
                matrix = shares(part.flow, weight_year)
                found.append(Path(part.column, part.flow, rows, firm[rows], steps, matrix, part.factors[rows]))
        return found

    shocks, numbered = np.full((len(periods), markets.height), np.nan), markets.with_row_index("unit")
    for flow, rows in changes.items():
        known = rows.join(numbered.filter(flow=flow), UNIT, nulls_equal=True)
        for (year,), of_year in known.partition_by("year", as_dict=True).items():
            if (period := (terms[flow].is_long, year)) in periods:
                shocks[periods.index(period), of_year["unit"].to_numpy()] = of_year["value"].to_numpy()
    return ExposedSample(sample, max(part.column for part in parts) + 1, markets, shocks, paths)


def _changes(warehouse: Connection, shock: Shock, *, is_long: bool) -> pl.DataFrame:
    return warehouse.sql("from study_unit_shocks where shock = ? and is_long = ?", params=[shock.shock, is_long]).pl()


def _units(
    warehouse: Connection, flow: str, shock: Shock, changes: pl.DataFrame, terms: Mapping[str, Term]
) -> pl.DataFrame:
    """Those in which a firm has a share. `product` and `country` are their two clusters, as the estimator names them.

    Shocks with the same key share their clusters, at the coarsest of their codes.
    """
    query = "select distinct code, place from study_unit_shares where shock = ? order by all"
    units = warehouse.sql(query, params=[shock.shock]).pl()
    units = units.join(changes[*UNIT, "cluster_label"].unique(), UNIT, "left", nulls_equal=True, maintain_order="left")
    digits = [term.shock.digits for term in terms.values() if term.shock.code_key == shock.code_key]
    first = pl.col("code" if shock.code_key else "place").fill_null("")
    if coarsest := min(filter(None, digits), default=0):
        first = first.str.head(coarsest)
    if (shock.code_key, shock.place_key, shock.change) == (None, "country", "log"):
        first = first.replace(_currency_unions(_changes(warehouse, shock, is_long=False)))
    second = f"{shock.place_key} " + pl.col("place") if shock.code_key else pl.lit(None, pl.String)
    return units.select(
        *UNIT,
        flow=pl.lit(flow),
        product=pl.coalesce("cluster " + pl.col("cluster_label"), f"{shock.code_key or shock.place_key} " + first),
        country=pl.coalesce(second, f"{flow} " + pl.int_range(pl.len()).cast(pl.String)),
    )


def _currency_unions(changes: pl.DataFrame) -> dict[str, str]:
    """For each country, the first of those whose yearly changes are the same as its own."""
    if changes["year"].n_unique() < PEGGED_YEARS:
        return {}
    table = changes.with_columns(pl.col("place").fill_null("")).pivot("year", index="place", values="value")
    places, values = table.sort("place")["place"], table.sort("place").drop("place").to_numpy()
    gaps = abs(values[:, None] - values)
    is_close = ~(gaps > PEGGED * np.nanstd(values)).any(axis=2) & (np.isfinite(gaps).sum(axis=2) >= PEGGED_YEARS)
    unions = connected_components(sparse.csr_array(is_close), directed=False)[1]
    return {place: places[int(np.argmax(unions == union))] for place, union in zip(places, unions, strict=True)}


def clustering(shock: Shock) -> str:
    """In words."""
    first, has_both = shock.code_key or shock.place_key, shock.code_key and shock.place_key
    return f"`{shock.shock}` by {first} (or its `cluster`)" + (
        f", and by {shock.place_key} and year" if has_both else ""
    )
