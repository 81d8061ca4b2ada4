"""Do large firms have more links or larger ones, and how much do industries tell? Huneeus (2020), eq. 1, 28 and 29."""

import polars as pl

from tradewake.analysis.estimators import EstimationError, fixed_effects
from tradewake.analysis.network.in_warehouse import BINS
from tradewake.analysis.network.link_values import LinkSums
from tradewake.analysis.network.shape import COMPLETE, NAME, ends_in
from tradewake.analysis.results.analysis import AnalysisResults, Estimation, describe_sample
from tradewake.analysis.results.contributors import read_counts
from tradewake.analysis.results.disclosure import DisclosureMetadata
from tradewake.analysis.results.exhibit import Chart, Exhibit
from tradewake.analysis.results.regression_contributors import of_regression, of_sample
from tradewake.core.sql import Connection, scalar

SIDES = {"upstream": "purchases", "downstream": "sales"}
PARTS = ("regions", "industries", "concentration", "mean_flow")


def add_margins(found: AnalysisResults, warehouse: Connection, year: int) -> None:
    firms = warehouse.sql(f"""
        select firm_id, direction, ln(value) as log_total, ln(links) as links, ln(value / links) as mean_flow
        from {COMPLETE} and year = {year} order by direction, value, firm_id""").pl()
    everyone = dict(
        warehouse.sql(f"select direction, count(*) from link_dynamics where year = {year} group by 1").fetchall()
    )
    method = (
        "The log of a firm's links, or of its mean flow, on the log of its total purchases or sales. The two slopes "
        "sum to one. Standard errors are robust (Huneeus 2020, eq. 1)."
    )
    group, ends = f"More links, or larger ones? ({year})", ends_in(warehouse, year)
    for direction, side in SIDES.items():
        for part in ("links", "mean_flow"):
            with found.attempt(f"{side}_{part}"):
                if (rows := firms.filter(direction=direction)).is_empty():
                    raise EstimationError(
                        f"No firm's {side} are all seen in {year}. See `filing_years` and `source_years`, and set "
                        "`facts_year`, `filing` or `whole_years`."
                    )
                results = fixed_effects(rows, part, ["log_total"])
                sample = describe_sample(
                    results, "firms", {"not all links are seen": everyone[direction] - rows.height}
                )
                disclosure = of_regression(rows, results, part, also=ends)
                found.add(Estimation(NAME, f"{side}_{part}", method, sample, results, group, disclosure=disclosure))
    bins = (
        firms.with_columns(bin=(pl.int_range(pl.len()) * BINS // pl.len()).over("direction") + 1)
        .group_by(side=pl.col("direction").replace(SIDES), bin="bin")
        .agg(pl.len().alias("firms"), pl.mean("log_total"), pl.mean("links").alias("log_links"))
        .sort("side", "bin")
    )
    chart = Chart("points", "log_total", "log_links", panel="side", x_label="log total", y_label="log links")
    note, disclosure = (
        "Means in 20 equal bins of firms.",
        DisclosureMetadata(["side", "bin"], [read_counts(bins, ["side", "bin"]), *ends]),
    )
    found.add(Exhibit(NAME, "links_by_size", f"Links by size ({year})", note, bins, chart, disclosure=disclosure))


def add_industries(found: AnalysisResults, warehouse: Connection, year: int) -> None:
    _add_parts(found, warehouse, year)
    longest = scalar(
        warehouse,
        "select max(length(replace(buyer_industry, '.', ''))) from industry_flows where buyer_industry != 'unknown'",
    )
    sums = LinkSums.read(warehouse, has_industries=bool(longest))
    for digits in range(min(longest or 0, 6) + 1):
        name = f"flows_{digits}_digits" if digits else "flows"
        with found.attempt(name):
            found.add(_flows(sums, name, digits))


def _add_parts(found: AnalysisResults, warehouse: Connection, year: int) -> None:
    units = warehouse.sql(f"""
        select level, direction, log_total, {", ".join(f"log_{part} as {part}" for part in PARTS)}
        from link_margin_terms as terms
        where level != 'firm' or (code, direction) in (select (firm_id, direction) from {COMPLETE} and year = {year})
        order by direction desc, level desc, code""").pl()
    rows = []
    for (direction, level), sample in units.group_by("direction", "level", maintain_order=True):
        side = SIDES[str(direction)]
        with found.attempt(f"{side} by {'firm' if level == 'firm' else f'{level}-digit industry'}"):
            row: dict[str, object] = {
                "side": side,
                "level": level if level == "firm" else f"{level} digits",
                "units": sample.height,
            }
            for part in PARTS:
                row[part], row[f"{part}_error"] = _slope(sample, part)
            rows.append(row)
    note = (
        "Slopes of each log part on the log total, which sum to one, and their robust standard errors. Concentration "
        "is partners over regions times industries. Partners count only where both are known (Huneeus 2020, eq. 28)."
    )
    table, keys = pl.DataFrame(rows), ["side", "level"]
    disclosure = DisclosureMetadata(
        keys, [read_counts(table, keys, "units"), *ends_in(warehouse, year)]
    )  # an industry has a firm at least
    title = f"The parts of the total, for firms and industries ({year})"
    found.add(Exhibit(NAME, "margins", title, note, table, disclosure=disclosure))


def _slope(units: pl.DataFrame, part: str) -> tuple[float, float]:
    """With its standard error. The slopes split an identity, so a part that is the same for all has exactly none."""
    if units.height >= 3 and units[part].round(12).n_unique() == 1 and not units[part].has_nulls():
        return 0.0, 0.0
    fit = fixed_effects(units, part, "log_total")
    return fit.params["log_total"], fit.std_errors["log_total"]


def _flows(sums: LinkSums, name: str, digits: int) -> Estimation:
    results, ends = sums.regress(digits)
    method = (
        "A link's log value on its buyer's log sales, in all years: alone, or with a fixed effect for each year and "
        "pair of industries at so many digits. R² says how little industries tell. Standard errors are robust "
        "(Huneeus 2020, eq. 29)."
    )
    sample, disclosure = describe_sample(results, "links"), of_sample(*ends)
    return Estimation(NAME, name, method, sample, results, "Do industries explain links?", disclosure=disclosure)
