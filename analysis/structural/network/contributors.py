"""The firms behind what the network model takes from a study."""

from collections.abc import Sequence

import polars as pl

from tradewake.analysis.results.contributors import count_firms, count_sellers_and_buyers, read_counts
from tradewake.analysis.results.disclosure import Contributors
from tradewake.analysis.results.exhibit import Exhibit
from tradewake.analysis.structural.network.targets import FIRMS
from tradewake.core.sql import Connection


def count_inputs(warehouse: Connection, exhibits: Sequence[Exhibit]) -> list[Contributors]:
    targets = next(exhibit.table for exhibit in exhibits if exhibit.name == "fit")
    firms = warehouse.sql(f"{FIRMS} from firms")
    contributors = [
        read_counts(targets, firms=pl.min("firms")),
        *count_sellers_and_buyers(warehouse.sql("from firm_links"), value="value"),
    ]
    contributors += [
        count_firms(firms.filter(f"{name} != 0"), value=name, is_part=True)
        for name in ("wage_bill", "purchases", "imported")
    ]
    for flow in ("import", "export"):
        contributors.append(
            count_firms(warehouse.sql(f"from market_dynamics where flow = '{flow}'"), value="value", is_part=True)
        )
    return contributors
