"""The moments of `moments.py`, in a study's marts."""

import math
from dataclasses import dataclass

from tradewake.analysis.estimators import EstimationError
from tradewake.analysis.network.propagation import regress_long
from tradewake.analysis.network.sample import read_long
from tradewake.analysis.structural.network.moments import SHOCKS
from tradewake.core.sql import Connection, scalar
from tradewake.settings import Settings


@dataclass(frozen=True)
class Target:
    value: float
    firms: int | None = None  # behind it, if it comes from a study


# Firms in links or customs in `facts_year`. Their totals in links are known only where all are seen.
FIRMS = """
    with firms as (
        select firm_id, suppliers, import_markets, export_markets, wage_bill,
            case when has_all_suppliers then purchases end as purchases,
            not bool_or(
                coalesce(firm_degrees.imports > 0 and trade.imports is null, false)
                or coalesce(firm_degrees.exports > 0 and trade.exports is null, false)
            ) over () as has_rates,  -- without them, only the firms that do not trade would be known
            case when has_rates then trade.imports end as imported,
            case when has_rates and final_sales > 0 and has_all_buyers then ln(final_sales) end as log_final_sales,
            case when has_rates and trade.exports > 0 then ln(trade.exports) end as log_exports,
            case when employment > 0 then ln(employment) end as log_employment
        from firm_degrees
        join firm_final_sales as trade using (firm_id, year)
        left join complete_counts using (firm_id, year)
        left join firm_panel using (firm_id, year)
        join network_settings on year = facts_year
    )"""
MARKETS = "select count(*) from customs_markets join network_settings on year = facts_year where flow = '{}'"
SIZES = {
    "var_final_sales": ("final_sales", "final_sales"),
    "var_exports": ("exports", "exports"),
    "var_employment": ("employment", "employment"),
    "cov_final_sales_exports": ("final_sales", "exports"),
    "cov_final_sales_employment": ("final_sales", "employment"),
    "cov_exports_employment": ("exports", "employment"),
}
# Each moment's formula, and the rows that it is taken over.
QUERIES = {
    **{
        name: (f"covar_samp(log_{a}, log_{b})", f"firms where log_{a} + log_{b} is not null")
        for name, (a, b) in SIZES.items()
    },
    "labour_share": (
        "sum(wage_bill) / nullif(sum(wage_bill + purchases + coalesce(imported, 0)), 0)",
        "firms where has_rates and wage_bill >= 0 and purchases is not null",
    ),
    "imports_to_home_inputs": ("sum(imported) / nullif(sum(purchases), 0)", "firms where purchases is not null"),
    "home_log_density": ("ln(nullif(avg(suppliers), 0) / nullif(count(*) - 1, 0))", "firms"),
    **{
        f"{flow}_log_density": (f"ln(nullif(avg({flow}_markets), 0) / nullif(({MARKETS.format(flow)}), 0))", "firms")
        for flow in ("import", "export")
    },
    **{
        f"{margin}_{share}": (f"sum({weight} * {share}) / nullif(sum({weight}), 0)", f"{rows} and {share} is not null")
        for margin, count, rows in (
            ("home", "links", "link_dynamics where direction = 'upstream'"),
            ("import", "markets", "market_dynamics where flow = 'import'"),
            ("export", "markets", "market_dynamics where flow = 'export'"),
        )
        for share, weight in (("survival", count), ("value_survival", "value"))
    },
}


def export_markets(warehouse: Connection) -> int:
    return warehouse.execute(MARKETS.format("export")).fetchall()[0][0]


def doubts(warehouse: Connection) -> list[str]:
    if not scalar(warehouse, "select bool_or(is_partial) from filing_years join network_settings on year = facts_year"):
        return []
    return [
        "Only some firms file their links. So the density of links is too low, and the other moments of links are "
        "those of the filers. Give `home_log_density` in `targets` if you know it."
    ]


def from_study(warehouse: Connection, *, with_regression: bool) -> dict[str, Target]:
    """Those that its sources can give."""
    found = {}
    for name, (formula, rows) in QUERIES.items():
        value, firms = warehouse.execute(f"{FIRMS} select {formula}, count(distinct firm_id) from {rows}").fetchall()[0]
        if value is not None and math.isfinite(value):
            found[name] = Target(value, firms)
    return found | (_propagation(warehouse) if with_regression else {})


def _propagation(warehouse: Connection) -> dict[str, Target]:
    """The specification `sales_long` of the analysis `propagation`."""
    try:
        fit = regress_long(read_long(warehouse, Settings())[0], "sales")
    except EstimationError:
        return {}  # whoever needs one of these says that it is missing
    return {f"sales_on_{name}": Target(float(fit.params[name]), fit.nobs) for name in SHOCKS if name in fit.params}
