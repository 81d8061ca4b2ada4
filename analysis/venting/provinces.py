"""The "firm-to-province" flows of table G.14, columns 3 and 4.

Those columns have 2,545 rows where all pairs of provinces give 2,597. So a row is a pair of provinces too, with the
shipments of the firms of table G.13, the continuing exporters.
"""

import polars as pl

from tradewake.core.sql import Connection


def with_exporters_provinces(warehouse: Connection, flows: pl.DataFrame) -> pl.DataFrame:
    """`flows`, and rows of the level `exporters`."""
    sums = warehouse.sql("""
        with sums as (
            select here.province as origin, there.province as destination, sum(value) as value
            from gravity_flows as flows
            join boom_bust_changes as firms on flows.seller = firms.firm_id
            join region_instruments as here on flows.origin = here.region
            join region_instruments as there on flows.destination = there.region
            where level = 'firm' and firms.status = 'continuing exporter' group by all having sum(value) > 0
        )
        select pairs.* replace ('exporters' as level, sums.value as value, ln(sums.value) as log_value)
        from gravity_flows as pairs join sums using (origin, destination)
        where level = 'province' order by origin, destination""").pl()
    return pl.concat([flows, sums], how="diagonal_relaxed")
