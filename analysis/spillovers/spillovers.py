"""Does a firm's productivity rise when its domestic suppliers or customers trade? Equation 6 of the paper."""

from dataclasses import replace

import numpy as np
import polars as pl

from tradewake.analysis.common.currencies import doubts_about_currencies
from tradewake.analysis.estimators import EstimationError, productivity_spillovers
from tradewake.analysis.estimators.spillovers import SpilloverResults
from tradewake.analysis.estimators.spillovers.specification import PERSISTENCE
from tradewake.analysis.results.analysis import Analysis, AnalysisResults, Estimation, describe_sample
from tradewake.analysis.results.disclosure import Contributors
from tradewake.analysis.results.regression_contributors import of_estimations, of_sample, of_terms
from tradewake.analysis.spillovers import spillover_tables as tables
from tradewake.analysis.spillovers.specifications import PROXIES, Specification, chosen
from tradewake.core.sql import Connection, scalar
from tradewake.settings import Settings
from tradewake.settings.spillovers import Spillovers

METHOD = (
    "Productivity on its own lag and last year's proxies, by system GMM, with firm, year, industry and country fixed "
    "effects and trends. Standard errors are from a bootstrap of both steps, by default over industries in countries "
    "(Merlevede and Theodorakopoulos 2021, eq. 6)."
)


def read_sample(warehouse: Connection, spec: Specification) -> tuple[pl.DataFrame, list[str], list[str]]:
    """The rows, and the names of their proxies and of their external instruments."""
    parts = [
        (f"proxy_variants where variant = '{v}'", f"_{v}" if len(spec.variants) > 1 else "") for v in spec.variants
    ]
    parts = parts or [("supply_chain_proxies", "")]
    outside = [(f"proxy_instruments where instrument = '{name}'", f"_{name}") for name in spec.instruments]
    joins = [
        f"left join (select country, industry as sector, year, {', '.join(f'{p} as {p}{suffix}' for p in PROXIES)} "
        f"from {mart}) using (country, sector, year)"
        for mart, suffix in parts + outside
    ]
    rows = warehouse.sql(f"""
        select *, {spec.group or "null"} as "D"
        from spillover_candidates left join sector_groups using (sector) {" ".join(joins)}
        where {spec.sample} and ({spec.among})
        order by firm_id, year""").pl()
    proxies, instruments = ([p + suffix for _, suffix in some for p in spec.proxies] for some in (parts, outside))
    return rows, proxies, instruments


def fit(warehouse: Connection, spec: Specification, settings: Spillovers) -> tuple[SpilloverResults, pl.DataFrame]:
    rows, proxies, instruments = read_sample(warehouse, spec)
    if rows.is_empty():
        raise EstimationError("No firm is in its sample. `spillover_coverage` shows which rule leaves none.")
    # Of the whole sample, since outliers are judged among all firms.
    currencies = warehouse.sql("select distinct currency from spillover_candidates order by 1").pl()["currency"]
    if len(currencies := currencies.drop_nulls()) > 1:
        raise EstimationError(
            f"The firms report in {', '.join(currencies)}, and the differences between those would pass for "
            "productivity. Load `exchange_rates` for each, in `price_year` or, without deflators, in every year."
        )
    if "is_small" in f"{spec.among} {spec.group}" and scalar(
        warehouse, f"select bool_or(is_small is null) from spillover_candidates where {spec.sample}"
    ):
        raise EstimationError(
            "`small_sales` is in euros, and some firms have no exchange rate to the euro. Load `exchange_rates`."
        )
    if spec.group and rows["D"].is_null().all():
        raise EstimationError("It needs the `ownership` source.")
    results = productivity_spillovers(
        rows,
        proxies,
        controls=[name for name in spec.controls if rows[name].is_not_null().any()],
        group="D" if spec.group else None,
        instruments=instruments,
        max_lag=settings.max_lag,
        centre=settings.centre_logs,
        output="log_sales",
        capital="log_capital",
        labour="log_labour",
        materials="log_materials",
        share="log_material_share",
        industry="sector",
        **{"draws": settings.draws, "seed": settings.seed, **spec.options},
    )
    return replace(results, warnings=(*_doubts(warehouse, spec, rows), *results.warnings)), rows


def _doubts(warehouse: Connection, spec: Specification, rows: pl.DataFrame) -> list[str]:
    """What in the accounts could move the estimates."""
    sample = f"from spillover_candidates left join sector_groups using (sector) where {spec.sample} and ({spec.among})"
    doubts = doubts_about_currencies(warehouse, sample, pools_countries=True)
    if countries := rows.filter(~pl.col("is_deflated"))["country"].unique().sort().to_list():
        doubts.append(
            f"There are no deflators for {', '.join(countries)}, so changes in prices pass for productivity there. "
            "Load `deflators`."
        )
    volumes = "select country, industry as sector from industry_accounts where variable = 'GO_QI' and value > 0"
    if "industry_output" in spec.options and scalar(
        warehouse, f"select count(*) from ({sample}) anti join ({volumes}) using (country, sector)"
    ):
        doubts.append(
            "Some sectors have no index of output, and the sum of their firms' sales stands in. That moves whenever a "
            "firm enters or leaves the data. Load WIOD's socio-economic accounts, with `GO_QI`."
        )
    return doubts


def _used(rows: pl.DataFrame, results: SpilloverResults) -> pl.DataFrame:
    """The firm-years of the law of motion, with the terms of the year before."""
    known = rows.with_columns(**{PERSISTENCE: pl.Series(results.productivity)})
    known = known.filter(np.isfinite(results.productivity))
    keys = ["firm_id", "country", "sector", "year"]
    before = known.with_columns(pl.col("year") + 1).drop_nulls([t for t in results.params.index if t in rows.columns])
    return before.join(known, keys, "semi")


def _terms(used: pl.DataFrame, results: SpilloverResults, spec: Specification) -> Contributors:
    """A proxy and its interaction tell the two sides of the group apart, so every term rests on the smaller side."""
    terms = list(results.params.index)
    products = {term: pl.col("D") * pl.col(term.removeprefix("D:")) for term in terms if term.startswith("D:")}
    used = used.cast({"D": pl.Float64}).with_columns(**products)
    counts = of_terms(used, terms, within_firms=True).counts
    if spec.group:
        side = of_terms(used, ["D"]).counts["n_firms"].item()
        counts = counts.with_columns(pl.col("n_firms").clip(upper_bound=side))
    return Contributors(counts)


def _run(warehouse: Connection, settings: Settings) -> AnalysisResults:
    found, fits, samples = AnalysisResults(), {}, {}
    for name, spec in chosen(settings.spillovers.specifications).items():
        with found.attempt(name):
            results, rows = fit(warehouse, spec, settings.spillovers)
            fits[name] = results
            sample = f"{describe_sample(results, 'firm-years')} {results.firms:,} firms, {results.clusters:,} clusters."
            shown = tuple(results.proxy_sd.index)
            used = _used(rows, results)
            disclosure = of_sample(_terms(used, results, spec))
            decisive = ["centre_logs"] if "draws" in spec.options else ["draws", "centre_logs"]
            method = (spec.words or METHOD) + settings.spillovers.note_on_defaults(*decisive)
            found.add(Estimation(tables.NAME, name, method, sample, results, spec.title, shown, disclosure=disclosure))
            samples[name] = used.select("firm_id", "year", "sector")
            if len(fits) == 1:
                levels = rows.select("firm_id", "year", "sector", productivity=results.productivity)
                found.data["firms"] = levels.fill_nan(None)
    if fits:
        found.add(*tables.of_fits(fits, found.data["firms"], samples, of_estimations(found.estimations)))
        found.add(*tables.of_the_sample(warehouse))
    return found


SPILLOVERS = Analysis(tables.NAME, [["wiod"], ["amadeus", "firms"]], _run, "ledger_firms")
