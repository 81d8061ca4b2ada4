"""The analysis `product_margins`: exporters' edge, and how it grows in a crisis. Benguria, Matsumoto and Saffie."""

from collections.abc import Sequence
from typing import Any

import polars as pl

from tradewake.analysis.common.crises import NO_CRISIS, Crisis, find_crises, note_on_dating
from tradewake.analysis.common.production import MANY_DOUBTFUL, VARIABLES, in_a_study
from tradewake.analysis.estimators import EstimationError, production_function
from tradewake.analysis.products.firm_facts import add_firm_facts
from tradewake.analysis.products.portfolios import NAME, PAPER, add_tables
from tradewake.analysis.products.probit import add_probit
from tradewake.analysis.products.regressions import TRIPLE, Regressions
from tradewake.analysis.products.trade_margins import add_growth_margins
from tradewake.analysis.results.analysis import Analysis, AnalysisResults
from tradewake.analysis.results.disclosure import DisclosureMetadata
from tradewake.analysis.results.exhibit import Exhibit
from tradewake.analysis.results.notes import name_of, with_warnings
from tradewake.analysis.results.regression_contributors import of_estimations
from tradewake.core.sql import Connection
from tradewake.settings import Settings
from tradewake.settings.reallocation import Reallocation

INPUTS = ("log_value_added", "log_employment", "log_capital", "log_materials")
COUNTS = {  # the products that each transition is regressed on
    "none_to_home": "products_before",
    "home_to_export": "home_products_before",
    "home_to_none": "home_products_before",
    "export_to_home": "export_products_before",
}


def _with_tfp(found: AnalysisResults, firms: pl.DataFrame) -> pl.DataFrame:
    """Eq. A.69 and A.70. For year fixed effects, each variable loses its industry and year's mean.

    TFP then loses its industry's mean. That level moves with the unit of money, by more where capital's elasticity is
    less, and would carry the unit into the standard deviation across industries.
    """
    tfp, is_doubtful = pl.lit(None, pl.Float64), pl.lit(False)
    with found.attempt("tfp"):
        firms = firms.with_columns(code=pl.col("industry4").str.head(3).fill_null("unknown"))
        rows = firms.drop_nulls(INPUTS).with_columns(pl.col(x) - pl.mean(x).over("code", "year") for x in INPUTS)
        if rows.is_empty():
            raise EstimationError("It needs value added, employment, capital and materials in the accounts.")
        options = VARIABLES | {"free": ["log_employment"]}
        fits = production_function(rows, "wooldridge", by="code", draws=0, **options)
        found.omitted += [f"Industry {code} has no TFP. {in_a_study(reason)}" for code, reason in fits.failed.items()]
        is_doubtful = pl.col("code").is_in([code for code, one in fits.industries.items() if not one.is_plausible])
        labour, capital = (
            pl.col(x) * pl.col("code").replace_strict(fits.params[x].dropna().to_dict(), default=None)
            for x in ("log_employment", "log_capital")
        )
        tfp = pl.col("log_value_added") - labour - capital
        tfp -= tfp.mean().over("code")
    return firms.with_columns(tfp=tfp, is_doubtful=is_doubtful)


def _warn_of_elasticities(found: AnalysisResults, firms: pl.DataFrame) -> None:
    measured = firms.drop_nulls("tfp")
    if (doubtful := measured.filter("is_doubtful")).is_empty():
        return
    warning = f"TFP rests on implausible elasticities in industry {', '.join(doubtful['code'].unique().sort())}."
    if doubtful.height > MANY_DOUBTFUL * measured.height:
        warning += " That is over a tenth of the firm-years, so do not use `premium_tfp` or `productivity`."
    spoiled = ("premium_tfp", "productivity", "standardised")
    found.parts = [with_warnings(part, warning) if name_of(part) in spoiled else part for part in found.parts]


def _in_normal_times(regressions: Regressions, firms: pl.DataFrame, year: int) -> None:
    rows = firms.filter(year=year)
    effects: dict[str, Any] = {"absorb": (["industry4"] if rows["industry4"].is_not_null().any() else [])}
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


def _in_crises(regressions: Regressions, firms: pl.DataFrame, crises: Sequence[Crisis], options: Reallocation) -> None:
    method = (
        "Each log outcome on exporting in a crisis year, with firm and year fixed effects and standard errors "
        f"clustered by firm ({PAPER}, eq. 38). The paper leaves out exporting itself, so that its term also takes up "
        "the gain of firms that start to export; `revenue_with_status` holds that fixed. Profits are value added less "
        "wages."
    )
    about, exporter = ("Exporters in the crisis", method, "firm-years"), pl.col("is_exporter").cast(pl.Float64)
    for name, outcome, status in (
        ("revenue", "log_revenue", []),
        ("revenue_with_status", "log_revenue", ["is_exporter"]),
        ("profits", "log_profits", []),
        ("productivity", "tfp", []),
    ):
        regressions.add_in_crises(
            name, firms, outcome, ["crisis_x_exporter", *status], exporter, crises, options,
            about=about, absorb=[["firm_id"], ["year"]], clusters=["firm_id"],
        )  # fmt: skip

    method = f"Whether a firm made the transition, on the crisis. Firm fixed effects and clusters ({PAPER}, eq. 37)."
    about = ("New products in the crisis", method, "firm-years with the year before")
    for transition in ("none_to_home", "home_to_export"):
        regressions.add_in_crises(
            f"{transition}_in_crisis", firms.drop_nulls(transition), transition, ["crisis"], pl.lit(1.0), crises,
            options, about=about, absorb=[["firm_id"]], clusters=["firm_id"],
        )  # fmt: skip


def _triple_difference(
    regressions: Regressions, warehouse: Connection, years: list[int], crises: Sequence[Crisis], options: Reallocation
) -> None:
    sales = warehouse.sql("""
        select firm_id, year, dependence, dependence_code, market = 'export_sales' as is_export, ln(sales) as log_sales,
            dense_rank() over (order by product) as product
        from (unpivot firm_products on home_sales, export_sales into name market value sales)
        where sales > 0 order by firm_id, year, product, market""").pl()
    if sales["dependence"].is_null().all():
        regressions.found.omitted.append("`triple_difference` is left out. No product has a `financial_dependence`.")
        return
    method = (
        "A product's log sales at home or abroad, with firm, product-market, product-year and market-year fixed "
        f"effects ({PAPER}, eq. 39). Standard errors are clustered by firm, and by the code at which dependence is "
        "measured."
    )
    regressions.add_in_crises(
        "triple_difference",
        sales.filter(pl.col("year").is_in(years)),
        "log_sales",
        [TRIPLE],
        pl.col("dependence") * pl.col("is_export"),
        crises,
        options,
        about=("Exports and external finance in the crisis", method, "sales of a firm's product in a market and year"),
        absorb=[["firm_id"], ["product", "is_export"], ["product", "year"], ["is_export", "year"]],
        clusters=["firm_id", "dependence_code"],
    )


def _firms(warehouse: Connection) -> pl.DataFrame:
    return warehouse.sql(f"""
        select firm_id, year, industry4, is_exporter, products, log_revenue, log_profits, {", ".join(INPUTS)},
            home_products_before, export_products_before, products_before,
            {", ".join(f"{name} > 0 as {name}" for name in COUNTS)}
        from product_portfolios join portfolio_terms using (firm_id, year)
        left join reallocation_panel using (firm_id, year)
        order by firm_id, year""").pl()


def _unusable_years(warehouse: Connection, options: Reallocation) -> dict[int, str]:
    """With the reason."""
    years = warehouse.execute("select year, months, records_exports from product_years order by year").fetchall()
    return {
        year: "cover only a part of the year" if records_exports else "have no exports, unlike other years'"
        for year, months, records_exports in years
        if not records_exports or (months < 12 and options.same_months)
    }


def _warn_of_new_codes(found: AnalysisResults) -> None:
    """A new classification shows in the yearly table, and spoils whatever else counts new and dropped products."""
    warnings = next((one.warnings for one in found.exhibits if one.name == "transitions_by_year"), ())
    spoiled = ("none_to_", "home_to_", "export_to_", "export_entry", "products_growth", "extensive_products")
    found.parts = [
        with_warnings(part, *warnings) if name_of(part).startswith(spoiled) else part for part in found.parts
    ]


def _normal_year(years: Sequence[int], crisis_years: Sequence[int]) -> int:
    """The last before the first crisis, or else the last normal one. One that has the year before comes first."""
    start = min(crisis_years, default=max(years) + 1)
    return max(years, key=lambda year: (year - 1 in years, year < start, year not in crisis_years, year))


def _run(warehouse: Connection, settings: Settings) -> AnalysisResults:
    found, options = AnalysisResults(), settings.reallocation
    unusable = _unusable_years(warehouse, options)
    firms = _firms(warehouse).filter(~pl.col("year").is_in(list(unusable)))
    found.omitted += [
        f"The products of {year} {reason}. They give no growth or transition, and are in no regression."
        for year, reason in unusable.items()
    ]
    years = firms["year"].unique().to_list()
    all_years = [year for (year,) in warehouse.execute("select distinct year from growth_margins").fetchall()]
    crises = find_crises(warehouse, settings, settings.home, [*years, *all_years])
    if years:
        crisis_years = [year for year in years if any(crisis.start <= year <= crisis.end for crisis in crises)]
        year, regressions = _normal_year(years, crisis_years), Regressions(found)
        firms = _with_tfp(found, firms)
        if crisis_years:
            _in_crises(regressions, firms, crises, options)
            _triple_difference(regressions, warehouse, years, crises, options)
        else:
            found.omitted.append(NO_CRISIS)
        add_tables(found, warehouse, year)
        _in_normal_times(regressions, firms, year)
        note = "As the paper prints them: outcomes, `products` and dependence are in standard deviations."
        note += note_on_dating(crises, options)
        table = pl.DataFrame(regressions.standardised)
        disclosure = DisclosureMetadata(["specification", "term"], [of_estimations(found.estimations)])
        found.add(Exhibit(NAME, "standardised", "Standardised estimates", note, table, disclosure=disclosure))
        _warn_of_elasticities(found, firms)
    else:
        found.omitted.append("Transitions, premia and the crisis's effects are left out. They need `products`.")
    add_firm_facts(found, warehouse, year if years else None)
    add_growth_margins(found, warehouse, crises, note_on_dating(crises, options))
    _warn_of_new_codes(found)
    return found


PRODUCT_MARGINS = Analysis(NAME, [["products", "customs"]], _run, "growth_margins")
