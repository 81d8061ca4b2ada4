"""The "firm-to-province" flows of table G.14, columns 3 and 4, as one more level of the gravity flows."""

import polars as pl

from tradewake.core.sql import Connection


def with_exporters_provinces(warehouse: Connection, flows: pl.DataFrame) -> pl.DataFrame:
    """`flows`, and rows of the level `exporters`."""
    sums = warehouse.sql("""
        select 'exporters' as level, origin as seller, origin as province, *
        from exporter_gravity_flows order by origin, destination""").pl()
    return pl.concat([flows, sums], how="diagonal_relaxed")
