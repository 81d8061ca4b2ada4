"""What follows from the estimates: binned plots, the estimate across specifications, and the demand share of sales."""

from collections.abc import Sequence

import numpy as np
import polars as pl

from tradewake.analysis.results.contributors import read_counts
from tradewake.analysis.results.disclosure import Contributors, DisclosureMetadata, Total
from tradewake.analysis.results.exhibit import Chart, Exhibit
from tradewake.analysis.specifications.fit import Fit, of_fits
from tradewake.analysis.venting.tables import NAME, is_weak

BINS, FEWEST_IN_A_BIN = 30, 6  # as in figure C.5


def _bins(x: np.ndarray) -> np.ndarray:
    """Intervals of equal width. One with too few firms joins the next, and the last the one before."""
    interval = np.minimum(((x - x.min()) / np.ptp(x) * BINS).astype(int), BINS - 1)
    merged, current, held = [], 0, 0
    for count in np.bincount(interval):
        merged.append(current)
        held += count
        if held >= FEWEST_IN_A_BIN:
            current, held = current + 1, 0
    return np.minimum(merged, max(current - 1, 0))[interval]


def binned(fits: Sequence[Fit]) -> Exhibit:
    parts = []
    for found in fits:
        given, net = found.specification, found.results.partialled
        instrument = net[given.instruments[0]].to_numpy()
        for stage, outcome in {"first stage": given.x[0], "reduced form": given.y}.items():
            points = pl.DataFrame(
                {"bin": _bins(instrument), "instrument": instrument, "change": net[outcome].to_numpy()}
            )
            means = points.group_by("bin").agg(pl.all().mean(), firms=pl.len()).sort("bin").drop("bin")
            parts.append(means.select(pl.lit(f"{stage}, {given.instruments[0]}").alias("panel"), pl.all()))
    note = (
        f"Mean changes in log domestic sales (first stage) and exports (reduced form) in {BINS} equal intervals of the "
        "instrument, thin ones joined. Unlike in figure C.5, all are net of the controls and fixed effects, so that "
        "the slopes are the regressions'."
    )
    chart = Chart(
        "points", "instrument", "change", panel="panel", x_label="instrument", y_label="log change", guide="zero"
    )
    table = pl.concat(parts) if parts else pl.DataFrame()
    # Net of the fixed effects, the bins' means average to zero.
    disclosure = DisclosureMetadata(
        ["panel"], [read_counts(table, ["firms"])], [Total(["change", "instrument", "firms"], ["panel"])]
    )
    return Exhibit(NAME, "binned", "First stage and reduced form", note, table, chart, disclosure=disclosure)


def across(fits: Sequence[Fit]) -> Exhibit:
    """The paper's regression under every sample, control, cluster and instrument."""
    bases = {"domestic_growth": "domestic_sales", "sales_growth": "total_sales"}
    rows = []
    for found in fits:
        given = found.specification
        if given.y == "exports_growth" and len(given.x) == 1 and not is_weak(found):
            term = given.x[0]
            low, high = found.results.conf_int().loc[term]
            label = given.name.removeprefix(bases[term]).removesuffix(bases[term]).strip("_") or "baseline"
            keys = {"specification": given.name, "term": term, "variant": label.replace("_", " ")}
            rows.append(keys | {"estimate": found.results.params[term], "low": low, "high": high, "firms": found.firms})
    note = "Two-stage elasticities of exports, with 95% intervals. Those with weak instruments are only in the tables."
    chart = Chart("intervals", "variant", "estimate", "low", "high", panel="term", x_label="elasticity of exports")
    disclosure = of_fits(fits, ["specification", "term", "variant"])
    return Exhibit(
        NAME, "across", "The estimate across specifications", note, pl.DataFrame(rows), chart, disclosure=disclosure
    )


def demand_share(exports: np.ndarray, sales: np.ndarray, elasticity: float) -> dict[str, float]:
    """Eq. J.14 to J.17. The part of sales that the residual fits is a multiple of it, which cancels in the slope."""
    residual = exports - elasticity * sales
    cov = np.cov([exports, sales, residual])
    ols, other = cov[0, 1] / cov[1, 1], cov[0, 2] / cov[1, 2]
    return {"ols": ols, "iv": elasticity, "residual_slope": other, "demand_share": (ols - other) / (elasticity - other)}


def decomposition(found: Fit, firms: pl.DataFrame) -> Exhibit:
    given, results = found.specification, found.results
    used = firms.filter(status="continuing exporter")[results.partialled.index.to_numpy()]
    rows = [
        {"changes": name}
        | demand_share(frame[given.y].to_numpy(), frame[given.x[0]].to_numpy(), results.params[given.x[0]])
        | {"firms": found.firms}
        for name, frame in {"net of controls": results.partialled, "as observed": used}.items()
    ]
    note = "The share of the variance of sales growth that is unrelated to the export equation's residual (eq. J.17)."
    warnings = ("The instrument is weak, and so are these shares.",) if is_weak(found) else ()
    title = "How much of the change in sales is demand"
    disclosure = DisclosureMetadata(
        ["changes"], [Contributors(one.counts.drop("specification")) for one in of_fits([found]).contributors]
    )
    table, formats = pl.DataFrame(rows), {"demand_share": ".1%"}
    return Exhibit(NAME, "variance", title, note, table, formats=formats, warnings=warnings, disclosure=disclosure)
