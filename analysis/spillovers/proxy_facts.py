"""What the proxies look like, and where each sector stands in the chain. It needs no firms."""

import numpy as np
import polars as pl

from tradewake.analysis.estimators.spillovers.effects import time_varying_effects
from tradewake.analysis.results.analysis import Analysis, AnalysisResults
from tradewake.analysis.results.exhibit import Chart, Exhibit
from tradewake.analysis.spillovers.specifications import BETWEEN, PROXIES
from tradewake.core.sql import Connection
from tradewake.settings import Settings

NAME = "proxy_facts"


def read_cells(warehouse: Connection, settings: Settings) -> tuple[pl.DataFrame, str]:
    """The sample's sectors, in its countries; without firms, in the pooled countries, or failing those, in all."""
    cells = warehouse.sql("""
        select proxies.* from supply_chain_proxies as proxies join sector_groups on industry = sector
        where is_sampled and im is not null order by all""").pl()
    sampled = warehouse.sql("select distinct country from spillover_sample").pl()["country"].to_list()
    for countries in (sampled, settings.spillovers.pooled_countries):
        if (some := cells.filter(pl.col("country").is_in(countries))).height:
            cells = some
            break
    return cells, f"Over {cells['industry'].n_unique()} sectors in {cells['country'].n_unique()} countries."


def correlations(cells: pl.DataFrame) -> pl.DataFrame:
    known = [name for name in PROXIES if cells[name].n_unique() > 2]
    cells = cells.drop_nulls(known)
    if cells.height < 3 or len(known) < 2:
        return pl.DataFrame()
    country, industry = (cells[name].rank("dense").to_numpy().astype(int) for name in ("country", "industry"))
    raw = cells.select(known).to_numpy()
    net = time_varying_effects(country, industry, cells["year"].to_numpy()).absorb(raw.copy())
    return pl.concat(
        pl.DataFrame({"of": name, "proxy": known}).hstack(pl.DataFrame(np.corrcoef(values.T), known, orient="row"))
        for name, values in (("raw", raw), ("net of effects", net))
        if name == "raw" or (net.std(axis=0) > 1e-9).all()
    )


def _run(warehouse: Connection, settings: Settings) -> AnalysisResults:
    cells, over = read_cells(warehouse, settings)
    long = cells.unpivot(list(PROXIES), index=["country", "industry", "year"], variable_name="proxy").drop_nulls()
    value = pl.col("value")
    spread = {"cells": pl.len(), "mean": value.mean(), "deviation": value.std()} | {
        name: value.quantile(share, "linear") for name, share in (("p25", 0.25), ("median", 0.5), ("p75", 0.75))
    }
    found = AnalysisResults()
    table = long.group_by("proxy", maintain_order=True).agg(**spread)
    found.add(Exhibit(NAME, "summary", "The proxies", f"{over} Merlevede and Theodorakopoulos (2021), table 1.", table))
    between = long.filter(pl.col("proxy").is_in(BETWEEN))
    for by in ("year", "industry", "country"):
        table = between.sort(by, maintain_order=True).group_by("proxy", by, maintain_order=True).agg(**spread)
        if by == "year":
            chart = Chart("line", by, "mean", series="proxy")
            found.add(Exhibit(NAME, "means", "Means by year", f"{over} Figure 2.", table, chart))
        note = f"Medians and quartiles. {over} Figures 3, D.1 and D.2."
        chart = Chart("boxes", by, "median", "p25", "p75", panel="proxy")
        found.add(Exhibit(NAME, f"by_{by}", f"By {by}", note, table, chart))
    note = "Raw, and net of year, industry and country fixed effects and of industry and country trends (table 3)."
    found.add(Exhibit(NAME, "correlations", "Correlations", note, correlations(cells)))
    table = warehouse.sql("""
        select sector, pooled_upstreamness, mean_upstreamness, capital_intensity,
            is_downstream as downstream, is_low_tech as low_tech, is_labour_intensive as labour_intensive
        from sector_groups where is_sampled and mean_upstreamness is not null
        order by pooled_upstreamness, mean_upstreamness, sector""").pl()
    table = table.select(column for column in table if column.is_not_null().any())
    note = "The mean distance from final use, in `pooled_countries` as one economy and in each (table D.7)."
    found.add(Exhibit(NAME, "upstreamness", "Upstreamness", note, table))
    return found.declare_public()


PROXY_FACTS = Analysis(NAME, [["wiod"]], _run, "sector_groups")
