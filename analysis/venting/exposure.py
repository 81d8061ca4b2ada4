"""Standard errors that allow for firms sharing the regions behind their instrument (table I.5, column 7)."""

import numpy as np
import polars as pl

from tradewake.analysis.estimators import EstimationError
from tradewake.analysis.estimators.shift_share import shift_share_iv
from tradewake.analysis.results.analysis import Estimation, describe_sample
from tradewake.analysis.specifications.fit import Fit
from tradewake.analysis.venting.tables import NAME
from tradewake.core.sql import Connection

MOST_SHARES = 150_000_000  # every firm is exposed to every region; this is 1.2 GB


def exposure_robust(warehouse: Connection, found: Fit, firms: pl.DataFrame) -> Estimation:
    """Firms in one region have the same shares, so the shocks cannot be recovered from them. We know the shocks."""
    given = found.specification
    firms = firms.filter(status="continuing exporter")[found.results.partialled.index.to_numpy()]
    markets = warehouse.sql("from region_instruments where status = 'complete' order by region").pl()
    if firms.height * markets.height > MOST_SHARES:
        raise EstimationError(
            f"The weights of {firms.height:,} firms on {markets.height:,} regions are too many to hold."
        )
    origins = firms["region"].unique().sort()
    pairs = warehouse.execute(
        """
        with origins as (select unnest($1) as region, generate_subscripts($1, 1) - 1 as i),
        markets as (select unnest($2) as destination, generate_subscripts($2, 1) - 1 as j)
        select i::integer as i, j::integer as j, weight
        from gravity_weights join origins using (region) join markets using (destination)""",
        [origins.to_list(), markets["region"].to_list()],
    ).fetchnumpy()
    weights = np.zeros((origins.len(), markets.height))
    weights[pairs["i"], pairs["j"]] = pairs["weight"]
    results = shift_share_iv(
        *(firms, given.y, given.x[0], given.instruments[0], given.controls),
        shares=weights[firms["region"].rank("dense").to_numpy() - 1],
        shocks=markets["vehicles_change"].to_numpy(),
        sector_clusters=markets["province"].to_list(),
        absorb=given.absorb,
    )
    method = (
        "The instrument is the change in the level of gravity-weighted vehicles per head. Standard errors take "
        "regions' changes as random, and as independent between provinces (Adão, Kolesár and Morales; Borusyak, Hull "
        "and Jaravel)."
    )
    sample = describe_sample(results, "firms of the regression in levels")
    return Estimation(
        NAME,
        f"{given.name}_shift_share",
        method,
        sample,
        results,
        "Exposure-robust standard errors",
        disclosure=found.disclosure,
    )
