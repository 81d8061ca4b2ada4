"""The firms behind what the counterfactual takes from a study."""

from collections.abc import Sequence

import polars as pl

from tradewake.analysis.results.contributors import count_firms
from tradewake.analysis.results.disclosure import Contributors
from tradewake.analysis.results.exhibit import Exhibit
from tradewake.analysis.structural.venting.study import FIRMS, SALES
from tradewake.core.sql import Connection


def count_inputs(warehouse: Connection, exhibits: Sequence[Exhibit]) -> list[Contributors]:
    """Each flow in each period, of all firms, of those that have it in both, and of those in a mean year."""
    rows = warehouse.sql("""
        select firm_id, period, flow, amount, count(*) over (partition by firm_id, flow) = 2 as continues
        from (unpivot boom_bust_means on domestic_sales, exports into name flow value amount) where amount > 0""")
    yearly = warehouse.sql(f"""
        select firm_id, name[:4] as period, name[6:] as flow, if(period = 'boom', boom_presence, bust_presence) * value
            as amount
        from (unpivot ({FIRMS}) on {", ".join(SALES)}) where amount > 0""")
    parts = (rows, rows.filter("continues"), yearly)
    counts = [count_firms(some, ["period", "flow"], "amount").counts for some in parts]
    return [Contributors(pl.concat(counts).drop("period", "flow"))]
