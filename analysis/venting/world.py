"""Evidence from world trade: export shares, relative unit values, and foreign demand by region (D.1, D.3 and E.4)."""

import numpy as np
import polars as pl
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from tradewake.analysis.estimators import EstimationError
from tradewake.analysis.estimators.regression.absorption import FixedEffects
from tradewake.analysis.estimators.two_stage import two_stage
from tradewake.analysis.results.analysis import Estimation, describe_sample
from tradewake.analysis.results.contributors import read_counts
from tradewake.analysis.results.disclosure import PUBLIC, DisclosureMetadata
from tradewake.analysis.results.exhibit import Chart, Exhibit
from tradewake.analysis.venting.tables import NAME
from tradewake.core.sql import Connection, scalar
from tradewake.warehouse.connection import marts_of


def export_shares(warehouse: Connection) -> Exhibit:
    """With GDP, where the study has it for every country that reports exports."""
    has_gdp = "country_panel" in marts_of(warehouse)
    gdp = "left join (select country, year, gdp_usd from country_panel) using (country, year)"
    table = warehouse.sql(f"""
        with shares as (
            select country, year, countries, share as exports, share_without_vehicles as "without vehicles",
                if(count(gdp_usd) over years = countries, gdp_usd / sum(gdp_usd) over years, null) as GDP
            from peer_export_shares {gdp if has_gdp else ", (select null::double as gdp_usd)"}
            where countries > 1 and exports is not null window years as (partition by year)
        )
        unpivot shares on exports, "without vehicles", GDP into name measure value share
        order by country, measure, year""").pl()
    chart = Chart("line", "year", "share", panel="country", series="measure", percent=True, same_scale=False)
    uneven = ("Not every country reports in every year, which moves the others' shares.",)
    note = "Each country's share of what home and its peers export beyond their group, and of its GDP (appendix D.1)."
    warnings = uneven * (table["countries"].n_unique() > 1)
    return Exhibit(
        NAME, "export_shares", "Exports beside the peers'", note, table, chart, warnings=warnings, disclosure=PUBLIC
    )


def unknown_exports(warehouse: Connection) -> list[str]:
    query = "select string_agg(distinct country, ', ' order by country) from peer_export_shares where exports is null"
    countries = scalar(warehouse, query)
    return (
        [
            f"Years of {countries} are left out of the export shares: `comtrade` has their exports to the world, but "
            "not to the peers. Download those too."
        ]
        if countries
        else []
    )


def unit_values(warehouse: Connection, weights: str) -> Estimation:
    """Eq. D.1. The year before the boom's last is 0, as 2007 is in the paper, or else the nearest year with data."""
    rows = warehouse.sql(f"""
        select concat(destination, product) as market, year, {weights} as price
        from relative_unit_values where price is not null order by all""").pl()
    years = sorted(set(rows["year"]))
    if len(years) < 2:
        raise EstimationError("It needs two years of exports by partner, with quantities, of `home` and its `peers`.")
    wanted = scalar(warehouse, "select boom_end - 1 from venting_settings")
    base = min(years, key=lambda year: abs(year - wanted))
    dummies = {f"year_{year}": pl.col("year") == year for year in years if year != base}
    results = two_stage(rows.with_columns(**dummies), "price", list(dummies), absorb="market", clusters="market")
    method = (
        f"The log of home's unit value over its peers' on years, with {base} as 0, and a fixed effect for each "
        "destination and product, by which standard errors are clustered (eq. D.1)."
    )
    sample = describe_sample(results, "markets and years")
    return Estimation(
        NAME, f"unit_values_{weights}", method, sample, results, "Export prices", tuple(dummies), disclosure=PUBLIC
    )


def _destination_effects(imports: pl.DataFrame, digits: int) -> pl.DataFrame:
    """For one year, beside effects of origins and products. Only destinations that trade links together compare."""
    flows = imports.group_by("destination", "origin", pl.col("product").str.head(digits)).agg(pl.col("value").sum())
    flows = flows.sort("destination", "origin", "product")
    codes = [flows[name].rank("dense").to_numpy().astype(np.int64) - 1 for name in flows.columns[:3]]
    sizes = np.bincount(codes[0])
    effects = FixedEffects(codes).estimates(np.log(flows["value"].to_numpy()), 0)
    linked = np.ones(sizes.size, bool)
    for others in codes[1:]:
        meets = sparse.csr_array((np.ones(flows.height), (codes[0], others)))
        part = connected_components(meets @ meets.T)[1]
        linked &= part == np.bincount(part, sizes).argmax()
    return pl.DataFrame({"country": flows["destination"].unique(maintain_order=True), "effect": effects}).filter(linked)


def foreign_demand(warehouse: Connection) -> Exhibit:
    """Table E.2. Each year's effects are known up to a constant, which cancels as each region's weights sum to one."""
    years = warehouse.sql("select distinct year, period from venting_firm_years order by year").fetchall()
    shares = warehouse.sql("from region_export_shares order by all").pl()
    regions = warehouse.sql("""
        select region, province, local_iv, count(*) as firms from boom_bust_changes
        where exports_growth is not null and local_iv is not null group by all order by region""").pl()
    parts = []
    for year, period in years if shares.height else []:
        imports = warehouse.sql(f"from imports_by_origin where year = {year}").pl()
        for digits in (2, 4, 6) if imports.height else ():
            effects = _destination_effects(imports, digits)
            parts.append(effects.with_columns(digits=digits, year=year, period=pl.lit(period)))
    if not parts or (effects := pl.concat(parts))["period"].n_unique() < 2:
        raise EstimationError("It needs `customs`, and imports by partner in `comtrade`, in the boom and the bust.")
    bust, boom = (pl.col("effect").filter(pl.col("period") == period).mean() for period in ("bust", "boom"))
    changes = effects.filter(pl.len().over("digits", "country") == pl.col("year").n_unique())
    changes = changes.group_by("digits", "country").agg(change=bust - boom).join(shares, on="country")
    demand = changes.group_by("digits", "region").agg(demand=pl.col("change").dot("weight") / pl.col("weight").sum())
    rows = []
    for digits in (2, 4, 6):
        data = regions.join(demand.filter(digits=digits), on="region", how="left", maintain_order="left")
        robust, clustered = (
            two_stage(data, "demand", "local_iv", weights="firms", clusters=c) for c in ((), ("province",))
        )
        row = {
            "product_digits": digits,
            "slope": robust.params["local_iv"],
            "slope_error": robust.std_errors["local_iv"],
        }
        row |= {"clustered": clustered.std_errors["local_iv"], "regions": robust.nobs}
        row |= {"regions_left_out": regions.height - robust.nobs, "firms": data.drop_nulls("demand")["firms"].sum()}
        rows.append(row)
    note = (
        "The change in demand where each region exported, on its change in log vehicles per head, weighted by its "
        "exporters. A slope far from 0 speaks against the instrument. Beside the robust standard error is one "
        "clustered by province (table E.2)."
    )
    table = pl.DataFrame(rows)
    disclosure = DisclosureMetadata(["product_digits"], [read_counts(table, ["product_digits"])])
    return Exhibit(
        NAME, "foreign_demand", "Is local demand tied to foreign demand?", note, table, disclosure=disclosure
    )
