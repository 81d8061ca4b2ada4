"""Revenue productivity by sector and period, from sales and from value added (appendix F)."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from tradewake.analysis.estimators import EstimationError
from tradewake.analysis.estimators.revenue_productivity import revenue_productivity
from tradewake.analysis.results.contributors import read_counts
from tradewake.analysis.results.disclosure import DisclosureMetadata
from tradewake.analysis.results.exhibit import Exhibit
from tradewake.analysis.venting.tables import NAME
from tradewake.core.sql import Connection

MEASURES = {"tfp": "sales", "value_added_tfp": "value_added"}


@dataclass(frozen=True)
class Productivity:
    firm_years: pl.DataFrame  # firm_id, year, period, and each measure in levels
    sectors: pl.DataFrame  # sector, high_labour, high_materials
    exhibit: Exhibit


def estimate(warehouse: Connection) -> Productivity:
    accounts = warehouse.sql(
        "from venting_firm_years where left_out is null order by sector, period, firm_id, year"
    ).pl()
    levels = {name: np.full(accounts.height, np.nan) for name in MEASURES}
    rows, said = [], dict[str, list[str]]()
    for (sector, period), firms in accounts.with_row_index().group_by("sector", "period", maintain_order=True):
        for name, revenue in MEASURES.items():
            where = f"{sector} in the {period}"
            version = "" if name == "tfp" else "In value added: "
            try:
                found = revenue_productivity(firms, revenue, materials="materials" if name == "tfp" else None)
            except EstimationError as error:
                said.setdefault(f"{version}Firms get no productivity, and leave the regressions. {error}", []).append(
                    where
                )
                continue
            levels[name][firms["index"].to_numpy()] = np.exp(found.productivity)
            for warning in found.warnings:
                said.setdefault(version + warning, []).append(where)
            used = firms.filter(np.isfinite(found.productivity))
            share = (used["materials"] / used[revenue]).median() if name == "tfp" else None
            figures = found.params.reindex(["labour", "capital", "rho", "sigma"]).to_dict()
            keys = {"revenue": revenue, "period": period, "sector": sector}
            rows.append(keys | figures | {"materials_share": share, "firms": used["firm_id"].n_unique()})
    table = pl.DataFrame(rows, infer_schema_length=None).fill_nan(None)
    note = (
        "Mean elasticities of revenue, productivity's persistence, and the elasticity of demand (eq. F.8 and F.9). "
        "The version in value added has that in the place of sales."
    )
    warnings = tuple(f"{text} Sectors: {', '.join(where)}." for text, where in said.items())
    shown = table.sort("revenue", "period", "sector") if rows else table
    labels = ["revenue", "period", "sector"]
    disclosure = DisclosureMetadata(labels, [read_counts(table, labels)], quantiles=["materials_share"])
    exhibit = Exhibit(NAME, "productivity", "Revenue functions", note, shown, warnings=warnings, disclosure=disclosure)
    firm_years = accounts.select("firm_id", "year", "period", **levels).fill_nan(None)
    return Productivity(firm_years, _flexible(table), exhibit)


def _flexible(table: pl.DataFrame) -> pl.DataFrame:
    """Sectors above the median in the boom. An elasticity of output is one of revenue times the markup (eq. F.6b)."""
    if table.is_empty():
        return pl.DataFrame(schema={"sector": pl.String, "high_labour": pl.Boolean, "high_materials": pl.Boolean})
    markup = pl.col("sigma") / (pl.col("sigma") - 1)
    inputs = {"high_labour": pl.col("labour") * markup, "high_materials": pl.col("materials_share") * markup}
    boom = table.filter(revenue="sales", period="boom").cast({"materials_share": pl.Float64})
    return boom.select("sector", **{name: value > value.median() for name, value in inputs.items()})
