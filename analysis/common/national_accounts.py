"""Firms' sums beside their sectors' totals in the national accounts."""

import polars as pl

from tradewake.analysis.common.currencies import RATED_ACCOUNTS
from tradewake.analysis.estimators import EstimationError
from tradewake.analysis.results.disclosure import MEASURES
from tradewake.core.sql import Connection, literal

TOTALS = {"sales": "GO", "employment": "EMP", "wage_bill": "COMP", "value_added": "VA"}
UNITS = {"employment": 1e3}  # people are published in thousands, and money in millions
NO_RATE = (
    "In some years the accounts are in several currencies, or in another than the nation's, and have no exchange rate. "
    "Only employment is compared there. Load the rates into `exchange_rates`."
)
DOLLARS = "The nation's totals are taken to be in dollars, like the accounts. If they are not, load `exchange_rates`."


def beside_totals(warehouse: Connection, firm_years: str, country: str | None) -> tuple[pl.DataFrame, list[str]]:
    """A row for each source, measure, sector and year, and warnings. `firm_years` is a query of `firm_id` and `year`.

    Money is in the national currency, at each year's rate.
    A sector that ever has a firm is there in every year, so that losing its last firm does not shrink the total.
    """
    totals = warehouse.sql(f"""
        select industry as sector, year, variable, value as total from industry_accounts
        where country = {literal(country or "")} and value > 0""").pl()
    if totals.is_empty():
        raise EstimationError(
            f"It needs the socio-economic accounts of {country or '`home`'}, from WIOD or EU KLEMS, in extracts/wiod."
        )
    firms = warehouse.sql(f"""
        select firm_id, year, source, sector, rate, basis, employment, sales * rate as sales,
            wage_bill * rate as wage_bill, coalesce(value_added, sales - materials) * rate as value_added
        from ({RATED_ACCOUNTS}) semi join ({firm_years}) using (firm_id, year)
        left join industry_sectors using (source, industry)""").pl()
    is_matched = pl.col("sector").is_in(totals["sector"].unique().to_list()).fill_null(False)
    lost, firms = firms.filter(~is_matched)["firm_id"].n_unique(), firms.filter(is_matched)
    remedy = "Set `industry_codes`, or load `sectors`."
    if firms.is_empty():
        raise EstimationError(f"No firm's industry has a sector in `industry_accounts`. {remedy}")
    warnings = [f"Firms left out, since their industry has no sector with totals: {lost:,}. {remedy}"] if lost else []
    # Firms count their employees, and not the self-employed.
    measures = TOTALS | ({"employment": "EMPE"} if "EMPE" in totals["variable"] else {})
    loaded = set(totals["variable"])  # EU KLEMS has GO_CP and VA_CP, for current prices, since 2019
    measures |= {name: f"{code}_CP" for name, code in measures.items() if code not in loaded and f"{code}_CP" in loaded}
    is_converted = pl.col("rate").is_not_null().all().over("source", "year")  # a part of the firms is no sum
    firms = firms.with_columns(pl.when(is_converted).then(pl.col(name)) for name in TOTALS if name not in UNITS)
    if firms["rate"].has_nulls():
        warnings.append(NO_RATE)
    if "assumed the same" in firms["basis"]:
        warnings.append(DOLLARS)
    parts = []
    for measure, variable in measures.items():
        known = firms.drop_nulls(measure)
        sums = known.group_by("source", "sector", "year").agg(
            ours=pl.sum(measure), firms=pl.len().cast(pl.Int64), largest=pl.col(measure).abs().top_k(2)
        )
        parts.append(
            firms.select("source", "sector")
            .unique()
            .join(known.select("source", "year").unique(), on="source")  # a year without the measure is no zero
            .join(totals.filter(variable=variable), on=["sector", "year"])
            .join(sums, on=["source", "sector", "year"], how="left")
            .with_columns(
                pl.col("ours", "firms").fill_null(0),
                total=pl.col("total") * UNITS.get(measure, 1e6),
                measure=pl.lit(measure.replace("_", " ")),
            )
        )
    if (cells := pl.concat(parts)).is_empty():
        lacking = f"The totals have none of {', '.join(measures.values())} in the firms' years."
        raise EstimationError(NO_RATE if NO_RATE in warnings else lacking)
    return cells, warnings


def contributors_of_sums(cells: pl.DataFrame, by: list[str]) -> pl.DataFrame:
    """The counts for sums of one year's `cells`, among which no firm is twice."""
    largest = pl.col("largest").explode().drop_nulls().sort(descending=True)
    measures = (pl.sum("firms"), largest.first(), largest.slice(1).first(), pl.col("ours").abs().sum())
    return cells.group_by(by).agg(**dict(zip(MEASURES, measures, strict=True))).sort(by)
