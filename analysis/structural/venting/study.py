"""A study's firms and imports, as the counterfactual takes them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import polars as pl

from tradewake.analysis.structural.venting.equilibrium import Sales, Sector
from tradewake.analysis.structural.venting.scenarios import SlumpParameters
from tradewake.analysis.venting.comparability import years_covered
from tradewake.core.errors import TradewakeError
from tradewake.core.sql import Connection, scalar
from tradewake.settings import Settings
from tradewake.settings.venting import SAMPLE_SETTINGS

MART = "boom_bust_spells"
FLOWS, PERIODS = ("home", "exports"), ("boom", "bust")
SALES = [f"{period}_{flow}" for flow in FLOWS for period in PERIODS]
MOST_UNKNOWN = 0.01  # of sales, beyond which there is a warning
# A firm that is there in a period, but has no usable year in it, has unknown sales and not none.
FIRMS = """
    select
        firm_id,
        sector,
        coalesce(max(case when period = 'boom' then domestic_sales end), 0) as boom_home,
        coalesce(max(case when period = 'bust' then domestic_sales end), 0) as bust_home,
        coalesce(max(case when period = 'boom' then exports end), 0) as boom_exports,
        coalesce(max(case when period = 'bust' then exports end), 0) as bust_exports,
        coalesce(boom_presence, 0) as boom_presence,
        coalesce(bust_presence, 0) as bust_presence
    from boom_bust_means join boom_bust_spells using (firm_id)
    group by sector, firm_id, boom_presence, bust_presence
    having count(*) = 2 or coalesce(if(any_value(period) = 'boom', bust_presence, boom_presence), 0) = 0
    order by sector, firm_id
"""
IMPORTS = """
    select sector, imports / sum(means.domestic_sales * bust_presence) as ratio
    from boom_bust_means as means join boom_bust_spells using (firm_id) join sector_periods using (sector, period)
    where period = 'bust' and imports >= 0
    group by sector, imports having sum(means.domestic_sales * bust_presence) > 0
"""
UNKNOWN = """
    select sum(sales) filter (years is null) / sum(sales)
    from venting_firm_years left join (select firm_id, period, years from boom_bust_means) using (firm_id, period)
    where sales > 0
"""


@dataclass(frozen=True)
class Observed:
    sectors: Sequence[Sector]
    left_out: Mapping[str, float] = field(default_factory=dict)  # shares of flows, and of firms
    warnings: Sequence[str] = ()


def _in_a_mean_year(firms: pl.DataFrame) -> pl.DataFrame:
    """A firm that lasts one year of five adds a fifth of its sales to the period's yearly mean."""
    return firms.with_columns(
        pl.col(f"{period}_{flow}") * pl.col(f"{period}_presence") for flow in FLOWS for period in PERIODS
    )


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
    kept, whole = (_in_a_mean_year(table).select(SALES).sum().row(0, named=True) for table in (firms, everyone))
    # Continuing flows stay whole, or a late entry would pass for their growth.
    firms = (firms if p.flows == "continuing" else _in_a_mean_year(firms)).filter(pl.sum_horizontal(SALES) > 0)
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
    left_out = {f"{name}_left_out": 1 - kept[name] / whole[name] for name in SALES}
    left_out["firms_left_out"] = 1 - firms.height / everyone.height
    return Observed(sectors, left_out, _warnings(p, left_out, scalar(warehouse, UNKNOWN) or 0))


def note_on_study(warehouse: Connection, settings: Settings) -> str:
    return years_covered(warehouse) + settings.venting.note_on_defaults(*SAMPLE_SETTINGS)


def _warnings(p: SlumpParameters, left_out: Mapping[str, float], unknown: float) -> list[str]:
    warnings = []
    borrowed = {"b"} | ({"demand_share"} if p.gamma_b is None else set())
    if unset := sorted(borrowed - p.model_fields_set):
        names = " and ".join(f"`{name}`" for name in unset)
        warnings.append(f"The paper's estimate for Spain stands in for {names}. Give your own with --set.")
    if p.flows == "continuing" and max(left_out.values()) > 1e-9:
        warnings.append(
            f"Flows that start or stop are left out: {left_out['bust_exports_left_out']:.1%} of the bust's exports and "
            f"{left_out['bust_home_left_out']:.1%} of its home sales. `--set flows=all` keeps them."
        )
    if unknown > MOST_UNKNOWN:
        warnings.append(
            f"Firms with {unknown:.1%} of all sales have no usable year in the boom or in the bust, and are left out "
            "of both. Imports may then weigh too much: set `import_share`, or see `left_out` in `venting_firm_years`."
        )
    return warnings
