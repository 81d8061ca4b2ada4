"""The firms whose shocks a regression can use, and the controls for the part of each shock that is unknown."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import polars as pl

from tradewake.analysis.estimators import EstimationError
from tradewake.analysis.estimators.panel import dense_rank
from tradewake.analysis.network.exposure import SHOCKS
from tradewake.analysis.results.analysis import Counted, describe_sample
from tradewake.core.sql import Connection
from tradewake.settings import Settings
from tradewake.warehouse.connection import marts_of

DIRECT = ("import_direct", "export_direct")
DUMMIES = ("is_importer", "is_exporter", *(f"has_{shock}" for shock in SHOCKS if shock not in DIRECT))
LITTLE_KNOWN = "too little is known"
# Rounded, because the last digit of a parallel sum differs from run to run.
MEAN_SHOCKS = """(
    select year, max(round(mean_shock, 10)) filter (flow = 'import') as import_mean,
        max(round(mean_shock, 10)) filter (flow = 'export') as export_mean
    from shock_coverage group by year)"""


@dataclass(frozen=True)
class ShockSample:
    rows: pl.DataFrame
    what: str  # a row is
    left_out: dict[str, int]  # rows, by reason
    controls: tuple[str, ...] = ()  # for incomplete shares; none where every market has a shock
    note: str = ""  # for a method, after a space

    def describe(self, results: Counted) -> str:
        return describe_sample(results, self.what, self.left_out)

    def with_numbered_firms(self) -> Self:
        """Or each regression would sort and copy the ids as text."""
        return replace(self, rows=self.rows.with_columns(dense_rank(self.rows["firm_id"])))


def read_yearly(warehouse: Connection, settings: Settings) -> ShockSample:
    """For the six shocks. A warehouse of format 1 has only sales."""
    what = "firm-years with shocks"
    if "shock_sample" not in marts_of(warehouse):
        rows = warehouse.sql(f"""
            select firm_id, year, sales_growth, {", ".join(SHOCKS)}
            from firm_shocks left join firm_growth using (firm_id, year)
            where year > (select base_year from study_settings) order by firm_id, year""").pl()
        return ShockSample(rows, what, {})
    rows = warehouse.sql(f"""
        select firm_id, year, sales_growth, suppliers_growth, buyers_growth, {", ".join(SHOCKS + DUMMIES)},
            {_incomplete(SHOCKS, yearly=True)}, left_out_by as reason
        from firm_shocks join shock_sample using (firm_id, year) left join {MEAN_SHOCKS} using (year)
        {" ".join(f"left join {mart} using (firm_id, year)" for mart in ("firm_growth", "firm_degrees", "shock_terms"))}
        order by firm_id, year""").pl()
    return _usable(warehouse, rows, what, settings)


def read_link_panel(warehouse: Connection, settings: Settings) -> ShockSample:
    """For the direct shocks. A row whose shocks cannot be used stays without them, as another year's count of links."""
    rows = warehouse.sql(f"""
        select link_response_panel.*, {_incomplete(DIRECT, yearly=True)}, direct_left_out_by as reason
        from link_response_panel left join shock_sample using (firm_id, year) left join {MEAN_SHOCKS} using (year)
        order by firm_id, year""").pl()
    found = _usable(warehouse, rows, "firm-years", settings)
    shocks = pl.when(pl.col("reason").is_null()).then(pl.col("^(im|ex)port_.*$")).name.keep()
    unused = ", ".join(f"{count:,} ({reason})" for reason, count in found.left_out.items())
    what = f"firm-years. Shocks count as missing in {unused}" if unused else "firm-years"
    return replace(found, rows=rows.with_columns(shocks), what=what, left_out={})


def read_long(warehouse: Connection, settings: Settings, shocks: Sequence[str] = SHOCKS) -> tuple[ShockSample, str]:
    """The long differences, and their years in words. `year` is the last."""
    start, end = warehouse.execute("select long_start, long_end from network_settings").fetchall()[0]
    rows = warehouse.sql(f"""
        select firm_id, long_end as year, long_differences.* exclude (firm_id),
            {_incomplete(shocks, yearly=False)}, {"direct_" if shocks == DIRECT else ""}left_out_by as reason
        from long_sample left join long_differences using (firm_id) order by firm_id""").pl()
    if rows.is_empty():
        raise EstimationError(
            f"No firm has weights, or no market is in world trade, in both {start} and {end}. Set `long_start` and "
            "`long_end`."
        )
    # The controls stand for a shock that is unknown as a whole, as they do for a part of one.
    rows = rows.with_columns(pl.col("^(im|ex)port_.*$").fill_null(0))
    return _usable(warehouse, rows, "firms with shocks", settings), f"from {start} to {end}"


def _incomplete(shocks: Sequence[str], *, yearly: bool) -> str:
    """The missing shares, and in a panel their product with the year's mean shock (Borusyak, Hull and Jaravel 2022)."""
    columns = [f"{shock}_missing" for shock in shocks]
    if yearly:
        columns += [f"{shock}_missing * coalesce({shock[:6]}_mean, 0) as {shock}_missing_by_mean" for shock in shocks]
    return ", ".join(columns)


def _usable(warehouse: Connection, rows: pl.DataFrame, what: str, settings: Settings) -> ShockSample:
    left_out = dict(rows["reason"].drop_nulls().value_counts().sort("reason").iter_rows())
    used = rows.filter(pl.col("reason").is_null()).drop("reason")
    if left_out and used.is_empty():
        raise EstimationError(
            f"Every firm is left out: {', '.join(f'{count:,} ({reason})' for reason, count in left_out.items())}. "
            "Shocks must come after `base_year`, and `long_start` must not be before it. See the build's warnings."
        )
    candidates = [name for name in used.columns if "_missing" in name]
    controls = tuple(name for name in candidates if (used[name] != 0).any())
    note = _weights(warehouse, settings) + (" The shares that have no shock are controls." if controls else "")
    note += settings.network.note_on_defaults("min_coverage") if LITTLE_KNOWN in left_out else ""
    return ShockSample(used.drop(set(candidates) - set(controls)), what, left_out, controls, note)


def _weights(warehouse: Connection, settings: Settings) -> str:
    year, lag = warehouse.execute("select base_year, weight_lag from study_settings").fetchall()[0]
    if lag:
        return f" Weights roll, with `weight_lag` = {lag}."
    return f" Weights are those of {year}{'' if settings.base_year else ', which is a default: see `base_year`'}."
