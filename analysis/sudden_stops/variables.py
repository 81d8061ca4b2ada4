"""The series that are followed through a stop, and the regimes that stops are sorted into."""

import polars as pl

NAME = "sudden_stops"
TRENDING = {
    "tfp": "Productivity",
    "output": "Output",
    "real_gdp_pc": "Output per head",
    "consumption": "Consumption",
    "employment": "Employment",
    "exports": "Exports",
    "imports": "Imports",
    "manufacturing": "Manufacturing output",
}
LEVELS = {
    "current_account_pct": "Current account, % of GDP",
    "trade_balance_pct": "Trade balance, % of GDP",
    "rer": "Real exchange rate",
    "unemployment_pct": "Unemployment, %",
    "construction_pct": "Construction, % of GDP",
    "risk_premium": "Risk premium",
    "tobins_q": "Tobin's Q",
}
LABELS = TRENDING | LEVELS
REGIMES = {"currency_union": "fixed", "hard_peg": "fixed", "soft_peg": "flexible", "floating": "flexible"}
YEARS_AXIS, GAP_AXIS = "years since the start", "% from trend"


def in_order(table: pl.DataFrame, column: str, names: list[str]) -> pl.DataFrame:
    """Sorted as `names` are, and otherwise as it was."""
    return table.sort(pl.col(column).cast(pl.Enum(names)), maintain_order=True)
