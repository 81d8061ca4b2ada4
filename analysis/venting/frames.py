"""The marts that the tables read, each joined to productivity, which is estimated, and to firms' further variables."""

from collections.abc import Callable
from functools import cache

import polars as pl

from tradewake.analysis.specifications.firm_variables import with_firm_variables
from tradewake.analysis.venting.productivity import MEASURES, Productivity
from tradewake.analysis.venting.provinces import with_exporters_provinces
from tradewake.core.sql import Connection, scalar


def frames(warehouse: Connection, productivity: Productivity) -> dict[str, Callable[[], pl.DataFrame]]:
    """By mart. Each is read when it is first needed."""
    yearly, bust_start = productivity.firm_years, scalar(warehouse, "select bust_start from venting_settings")
    is_boom = pl.col("period") == "boom"
    logs = {f"log_{name}": pl.col(name).mean().log() for name in MEASURES}

    def growth(delay: int) -> pl.DataFrame:
        late = ~is_boom & (pl.col("year") >= bust_start + delay)
        ratios = {name: pl.col(name).filter(late).mean() / pl.col(name).filter(is_boom).mean() for name in MEASURES}
        return yearly.group_by("firm_id").agg(**{f"{name}_growth": ratio.log() for name, ratio in ratios.items()})

    def window(span: int) -> pl.DataFrame:
        years = pl.concat(yearly.with_columns(pl.col("year") + back) for back in range(span))
        return years.group_by("firm_id", "year").agg(**logs).with_columns(span=span)

    spells = warehouse.sql("from boom_bust_spells").pl()

    def read(query: str, estimated: pl.DataFrame) -> pl.DataFrame:
        mart = warehouse.sql(query).pl()
        for other in (estimated, productivity.sectors, spells):
            keys = [name for name in other.columns if name in mart.columns]
            mart = mart.join(other, on=keys, how="left", maintain_order="left", validate="m:1")
        return with_firm_variables(warehouse, mart)

    def changes() -> pl.DataFrame:
        query = """
            select firms.*, regions.* exclude (region, province, status, local_iv, gravity_iv)
            from boom_bust_changes as firms left join region_instruments as regions using (region) order by firm_id"""
        return read(query, growth(0))

    def late_changes() -> pl.DataFrame:
        query = "select *, 'continuing exporter' as status from late_bust_changes order by firm_id, delay"
        return read(query, pl.concat(growth(delay).with_columns(delay=delay) for delay in (1, 2)))

    def means() -> pl.DataFrame:
        return read("from boom_bust_means order by firm_id, period", yearly.group_by("firm_id", "period").agg(**logs))

    def panel() -> pl.DataFrame:
        query = "from venting_panel left join venting_windows using (firm_id, span, year) order by firm_id, span, year"
        return read(query, pl.concat(map(window, (1, 2, 3))))

    def flows() -> pl.DataFrame:
        rows = warehouse.sql(f"""
            select flows.*, firm_id, status, boom_destinations,
                {", ".join(f"distance_bin = {i} as bin_{i}" for i in range(2, 6))}
            from gravity_flows as flows left join boom_bust_changes on firm_id = if(level = 'firm', seller, null)
            order by level, seller, origin, destination""").pl()
        return with_exporters_provinces(warehouse, rows)

    readers = {"boom_bust_changes": changes, "late_bust_changes": late_changes, "boom_bust_means": means}
    return {
        mart: cache(reader) for mart, reader in (readers | {"venting_panel": panel, "gravity_flows": flows}).items()
    }
