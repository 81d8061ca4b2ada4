"""A study's firms and imports, as the counterfactual takes them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import polars as pl

from tradewake.analysis.structural.venting.equilibrium import Sales, Sector
from tradewake.analysis.structural.venting.scenarios import SlumpParameters
from tradewake.core.errors import TradewakeError
from tradewake.core.sql import Connection

MART = "sector_periods"
FLOWS, PERIODS = ("home", "exports"), ("boom", "bust")
FIRMS = """
    select
        sector,
        coalesce(max(case when period = 'boom' then domestic_sales end), 0) as boom_home,
        coalesce(max(case when period = 'bust' then domestic_sales end), 0) as bust_home,
        coalesce(max(case when period = 'boom' then exports end), 0) as boom_exports,
        coalesce(max(case when period = 'bust' then exports end), 0) as bust_exports
    from boom_bust_means
    group by sector, firm_id
    order by sector, firm_id
"""
IMPORTS = """
    select sector, imports / domestic_sales from sector_periods
    where period = 'bust' and imports >= 0 and domestic_sales > 0
"""


@dataclass(frozen=True)
class Observed:
    sectors: Sequence[Sector]
    left_out: Mapping[str, float] = field(default_factory=dict)  # shares of flows, and of firms
    warnings: Sequence[str] = ()


def _continuing(firms: pl.DataFrame) -> pl.DataFrame:
    """(J.4) and (J.5) are for flows that are there in both periods. The others become zero."""
    return firms.with_columns(
        pl.col(f"{period}_{flow}") * (pl.min_horizontal(f"boom_{flow}", f"bust_{flow}") > 0)
        for flow in FLOWS
        for period in PERIODS
    )


def _sector(name: str, firms: pl.DataFrame, imports_per_home_sale: float) -> Sector:
    """Imports shrink with the home sales that are left out, so that their share of spending stays the data's."""
    boom = Sales(*firms.select("boom_home", "boom_exports").sum().row(0))
    selling = firms.filter(pl.col("bust_home") + pl.col("bust_exports") > 0)
    home, exports = selling["bust_home"].to_numpy(), selling["bust_exports"].to_numpy()
    return Sector(name, boom, home, exports, imports_per_home_sale * home.sum())


def read_study(warehouse: Connection, p: SlumpParameters) -> Observed:
    everyone = warehouse.sql(FIRMS).pl()
    if everyone.is_empty():
        raise TradewakeError(
            "The study has no firm with sales and exports in the boom or the bust. It needs the source `firms` or "
            "`amadeus`, with the years and sectors of [venting]; `venting_firm_years` says why a year is left out."
        )
    firms = _continuing(everyone) if p.flows == "continuing" else everyone
    firms = firms.filter(pl.sum_horizontal(pl.exclude("sector")) > 0)
    kept, whole = (table.drop("sector").sum().row(0, named=True) for table in (firms, everyone))
    if not all(kept.values()):
        raise TradewakeError(
            "The counterfactual needs firms that export in both the boom and the bust, and firms that sell at home in "
            "both. Check the years of [venting] against `boom_bust_means`."
        )
    imports = dict(warehouse.execute(IMPORTS).fetchall())
    lacking = sorted(set(firms.filter(pl.col("bust_home") > 0)["sector"]) - set(imports))
    if lacking and p.import_share is None:
        raise TradewakeError(
            f"The source `sector_imports` has no imports in the bust for these sectors: {', '.join(lacking)}. "
            "Add them, or assume one share of spending for all, as in `--set import_share=0.3`."
        )
    groups = firms.group_by("sector", maintain_order=True)
    sectors = [_sector(name, rows, imports.get(name, 0.0)) for (name,), rows in groups]
    left_out = {f"{name}_left_out": 1 - kept[name] / whole[name] for name in kept}
    left_out["firms_left_out"] = 1 - firms.height / everyone.height
    return Observed(sectors, left_out, _warnings(p, left_out))


def _warnings(p: SlumpParameters, left_out: Mapping[str, float]) -> list[str]:
    warnings = []
    borrowed = {"b"} | ({"demand_share"} if p.gamma_b is None else set())
    if unset := sorted(borrowed - p.model_fields_set):
        names = " and ".join(f"`{name}`" for name in unset)
        warnings.append(f"The paper's estimate for Spain stands in for {names}. Give your own with --set.")
    if max(left_out.values()) > 1e-9:
        warnings.append(
            f"Flows that start or stop are left out: {left_out['bust_exports_left_out']:.1%} of the bust's exports and "
            f"{left_out['bust_home_left_out']:.1%} of its home sales. `--set flows=all` keeps them."
        )
    return warnings
