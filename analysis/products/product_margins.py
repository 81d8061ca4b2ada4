"""The analysis `product_margins`: exporters' edge, and how it grows in a crisis. Benguria, Matsumoto and Saffie."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import polars as pl

from tradewake.analysis.common.crises import NO_CRISIS, find_crises
from tradewake.analysis.common.production import VARIABLES
from tradewake.analysis.estimators import EstimationError, fixed_effects, production_function
from tradewake.analysis.products.firm_facts import add_firm_facts
from tradewake.analysis.products.portfolios import NAME, PAPER, add_tables
from tradewake.analysis.products.probit import add_probit
from tradewake.analysis.products.trade_margins import add_growth_margins
from tradewake.analysis.results.analysis import Analysis, AnalysisResults, Estimation, describe_sample
from tradewake.analysis.results.disclosure import DisclosureMetadata
from tradewake.analysis.results.exhibit import Exhibit
from tradewake.analysis.results.regression_contributors import of_estimations, of_regression
from tradewake.core.sql import Connection
from tradewake.settings import Settings

INPUTS = ("log_value_added", "log_employment", "log_capital", "log_materials")
COUNTS = {  # the products that each transition is regressed on
    "none_to_home": "products_before",
    "home_to_export": "home_products_before",
    "home_to_none": "home_products_before",
    "export_to_home": "export_products_before",
}
TRIPLE = "crisis_x_export_x_dependence"
STANDARDISED = {"products": "products", TRIPLE: "dependence"}  # table 3 is for one more product


@dataclass
class Regressions:
    """Adds estimates in natural units, and keeps them also in the standard deviations that the paper prints."""

    found: AnalysisResults
    standardised: list[dict[str, Any]] = field(default_factory=list)

    def add(
        self, name: str, rows: pl.DataFrame, y: str, x: list[str], *, about: tuple[str, str, str], **errors: Any
    ) -> None:
        """`about` is the group, the method, and what a row is."""
        group, method, unit = about
        with self.found.attempt(name):
            used = rows.drop_nulls([y, *x])
            if used[y].n_unique() < 2:
                raise EstimationError(f"The data have no `{y}`, or it does not vary.")
            results = fixed_effects(rows, y, x, **errors)
            plotted = tuple(term for term in x if term.startswith("crisis"))
            disclosure = of_regression(rows, results, y, within_firms="firm_id" in errors.get("absorb", ()))
            sample = describe_sample(results, unit)
            self.found.add(Estimation(NAME, name, method, sample, results, group, plotted, disclosure=disclosure))
            if (term := x[0]) in results.params and term != "crisis":
                spread = used.select(pl.col(y).cast(pl.Float64).std(), x=pl.col(STANDARDISED.get(term, term)).std())
                scale = (spread["x"][0] if term in STANDARDISED else 1) / spread[y][0]
                row = {"specification": name, "term": term, "firms": used["firm_id"].n_unique()}
                estimate, error = results.params[term] * scale, results.std_errors[term] * scale
                self.standardised.append(row | {"estimate": estimate, "estimate_error": error})


def _with_tfp(found: AnalysisResults, firms: pl.DataFrame) -> pl.DataFrame:
    """Eq. A.69 and A.70. For year fixed effects, each variable loses its industry and year's mean."""
    tfp = pl.lit(None, pl.Float64)
    with found.attempt("tfp"):
        firms = firms.with_columns(code=pl.col("industry4").str.head(3).fill_null("unknown"))
        rows = firms.drop_nulls(INPUTS).with_columns(pl.col(x) - pl.mean(x).over("code", "year") for x in INPUTS)
        if rows.is_empty():
            raise EstimationError("It needs value added, employment, capital and materials in the accounts.")
        options = VARIABLES | {"free": ["log_employment"]}
        fits = production_function(rows, "wooldridge", by="code", draws=0, **options)
        found.omitted += [f"Industry {code} has no TFP. {reason}" for code, reason in fits.failed.items()]
        labour, capital = (
            pl.col(x) * pl.col("code").replace_strict(fits.params[x].dropna().to_dict(), default=None)
            for x in ("log_employment", "log_capital")
        )
        tfp = pl.col("log_value_added") - labour - capital
    return firms.with_columns(tfp=tfp)


def _in_normal_times(regressions: Regressions, firms: pl.DataFrame, year: int) -> None:
    rows = firms.filter(year=year)
    effects = {"absorb": (["industry4"] if rows["industry4"].is_not_null().any() else [])}
    start = "Four-digit industry fixed effects; robust" if effects["absorb"] else "Robust"
    how = f"{start} standard errors ({PAPER}, eq."
    about = (
        f"Exporter premia ({year})",
        f"Each log outcome on exporting, or on the number of products. {how} 34, 35).",
        "firms",
    )
    for outcome in ("log_revenue", "log_employment", "tfp"):
        regressions.add(
            f"premium_{outcome.removeprefix('log_')}", rows, outcome, ["is_exporter"], about=about, **effects
        )
    regressions.add("employment_on_products", rows, "log_employment", ["products"], about=about, **effects)
    method = f"Whether a firm made the transition, on its products of the year before. {how} 32)."
    about = (f"Transitions and portfolios, {year - 1} to {year}", method, "firms in both years")
    for transition, count in COUNTS.items():
        at_risk = rows.filter(pl.col(count) > 0) if transition == "export_to_home" else rows.drop_nulls(count)
        regressions.add(transition, at_risk, transition, [count], about=about, **effects)
        add_probit(regressions.found, at_risk, transition, count, effects["absorb"])


def _in_crises(regressions: Regressions, warehouse: Connection, firms: pl.DataFrame, crisis: pl.Expr) -> None:
    rows = firms.with_columns(crisis=crisis, crisis_x_exporter=crisis & pl.col("is_exporter"))
    method = (
        "Each log outcome on exporting in a crisis year, with firm and year fixed effects and standard errors "
        f"clustered by firm ({PAPER}, eq. 38). The paper leaves out exporting itself, so that its term also takes up "
        "the gain of firms that start to export; `revenue_with_status` holds that fixed. Profits are value added less "
        "wages."
    )
    about = ("Exporters in the crisis", method, "firm-years")
    panel = {"absorb": ["firm_id", "year"], "clusters": ["firm_id"]}
    regressions.add("revenue", rows, "log_revenue", ["crisis_x_exporter"], about=about, **panel)
    regressions.add(
        "revenue_with_status", rows, "log_revenue", ["crisis_x_exporter", "is_exporter"], about=about, **panel
    )
    for name, outcome in (("profits", "log_profits"), ("productivity", "tfp")):
        regressions.add(name, rows, outcome, ["crisis_x_exporter"], about=about, **panel)

    method = f"Whether a firm made the transition, on the crisis. Firm fixed effects and clusters ({PAPER}, eq. 37)."
    about, panel = (
        ("New products in the crisis", method, "firm-years with the year before"),
        panel | {"absorb": ["firm_id"]},
    )
    for transition in ("none_to_home", "home_to_export"):
        regressions.add(
            f"{transition}_in_crisis", rows.drop_nulls(transition), transition, ["crisis"], about=about, **panel
        )

    sales = warehouse.sql("""
        select firm_id, year, dependence, dependence_code, market = 'export_sales' as is_export, ln(sales) as log_sales,
            dense_rank() over (order by product) as product
        from (unpivot firm_products on home_sales, export_sales into name market value sales)
        where sales > 0 order by firm_id, year, product, market""").pl()
    if sales["dependence"].is_null().all():
        regressions.found.omitted.append("`triple_difference` is left out. No product has a `financial_dependence`.")
        return
    cells = {
        "product_market": ("product", "is_export"),
        "product_year": ("product", "year"),
        "market_year": ("is_export", "year"),
    }
    sales = sales.with_columns(
        (pl.col("dependence") * (crisis & pl.col("is_export"))).alias(TRIPLE),
        **{name: pl.struct(keys).rank("dense") for name, keys in cells.items()},
    )
    method = (
        "A product's log sales at home or abroad, with firm, product-market, product-year and market-year fixed "
        f"effects ({PAPER}, eq. 39). Standard errors are clustered by firm, and by the code at which dependence is "
        "measured."
    )
    about = ("Exports and external finance in the crisis", method, "sales of a firm's product in a market and year")
    panel = {"absorb": ["firm_id", *cells], "clusters": ["firm_id", "dependence_code"]}
    regressions.add("triple_difference", sales, "log_sales", [TRIPLE], about=about, **panel)


def _firms(warehouse: Connection) -> pl.DataFrame:
    return warehouse.sql(f"""
        select firm_id, year, industry4, is_exporter, products, log_revenue, log_profits, {", ".join(INPUTS)},
            home_products_before, export_products_before, products_before,
            {", ".join(f"{name} > 0 as {name}" for name in COUNTS)}
        from product_portfolios join portfolio_terms using (firm_id, year)
        left join reallocation_panel using (firm_id, year)
        order by firm_id, year""").pl()


def _normal_year(years: Sequence[int], crisis_years: Sequence[int]) -> int:
    """The last before the first crisis, or else the last normal one. One that has the year before comes first."""
    start = min(crisis_years, default=max(years) + 1)
    return max(years, key=lambda year: (year - 1 in years, year < start, year not in crisis_years, year))


def _run(warehouse: Connection, settings: Settings) -> AnalysisResults:
    found, firms = AnalysisResults(), _firms(warehouse)
    years = firms["year"].unique().to_list()
    all_years = [year for (year,) in warehouse.execute("select distinct year from growth_margins").fetchall()]
    crises = find_crises(warehouse, settings, settings.home, [*years, *all_years])
    if years:
        crisis_years = [year for year in years if any(crisis.start <= year <= crisis.end for crisis in crises)]
        year, regressions = _normal_year(years, crisis_years), Regressions(found)
        firms = _with_tfp(found, firms)
        if crisis_years:
            _in_crises(regressions, warehouse, firms, pl.col("year").is_in(crisis_years))
        else:
            found.omitted.append(NO_CRISIS)
        add_tables(found, warehouse, year)
        _in_normal_times(regressions, firms, year)
        note = "As the paper prints them: outcomes, `products` and dependence are in standard deviations."
        table = pl.DataFrame(regressions.standardised)
        disclosure = DisclosureMetadata(["specification", "term"], [of_estimations(found.estimations)])
        found.add(Exhibit(NAME, "standardised", "Standardised estimates", note, table, disclosure=disclosure))
    else:
        found.omitted.append("Transitions, premia and the crisis's effects are left out. They need `products`.")
    add_firm_facts(found, warehouse, year if years else None)
    add_growth_margins(found, warehouse, crises)
    return found


PRODUCT_MARGINS = Analysis(NAME, [["products", "customs"]], _run, "growth_margins")
