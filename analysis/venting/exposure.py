"""Inference that allows for firms sharing the regions behind their instrument (table I.5, column 7)."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import polars as pl

from tradewake.analysis.estimators import EstimationError
from tradewake.analysis.estimators.regression.covariance import FEW_CLUSTERS
from tradewake.analysis.estimators.shift_share import ShiftShareResults, shift_share_iv
from tradewake.analysis.estimators.shift_share.estimate import USE_NULL_IMPOSED
from tradewake.analysis.estimators.two_stage.results import in_words
from tradewake.analysis.results.analysis import AnalysisResults, Estimation, describe_sample
from tradewake.analysis.results.exhibit import Exhibit
from tradewake.analysis.specifications.fit import Fit, of_fits
from tradewake.analysis.venting.tables import NAME
from tradewake.core.sql import Connection

MOST_SHARES = 150_000_000  # every firm is exposed to every region; this is 1.2 GB
TWINNED = ("domestic_sales", "total_sales", "domestic_sales_levels", "total_sales_levels")
INSTRUMENTS = {
    "gravity_iv": "The instrument is the growth rate of gravity-weighted vehicles per head, which unlike their log "
    "change is a weighted sum of regions' changes.",
    "level_iv": "The instrument is the change in the level of gravity-weighted vehicles per head.",
}
INFERENCE = (
    "Inference takes regions' changes as random, and as independent between provinces (Adão, Kolesár and Morales; "
    "Borusyak, Hull and Jaravel). The interval and the p-value impose the null (AKM0), and so do not follow from the "
    "standard error, which is too small where shocks are few."
)
MARKETS = """
    select region, province, vehicles_change, boom_vehicles from region_instruments
    join (select region, avg(vehicles_per_head) as boom_vehicles from region_years where period = 'boom' group by 1)
        using (region)
    where status = 'complete' order by region"""


def _weights(warehouse: Connection, origins: pl.Series, markets: pl.Series) -> np.ndarray:
    pairs = warehouse.execute(
        """
        with origins as (select unnest($1) as region, generate_subscripts($1, 1) - 1 as i),
        markets as (select unnest($2) as destination, generate_subscripts($2, 1) - 1 as j)
        select i::integer as i, j::integer as j, weight
        from gravity_weights join origins using (region) join markets using (destination)""",
        [origins.to_list(), markets.to_list()],
    ).fetchnumpy()
    weights = np.zeros((origins.len(), markets.len()))
    weights[pairs["i"], pairs["j"]] = pairs["weight"]
    return weights


def exposure_robust(warehouse: Connection, found: Fit, firms: pl.DataFrame) -> ShiftShareResults:
    """Firms in one region have the same shares, so the shocks cannot be recovered from them. We know the shocks."""
    given = found.specification
    (instrument,) = given.instruments
    firms = firms.filter(status="continuing exporter")[found.results.partialled.index.to_numpy()]
    markets = warehouse.sql(MARKETS).pl()
    if firms.height * markets.height > MOST_SHARES:
        raise EstimationError(
            f"The weights of {firms.height:,} firms on {markets.height:,} regions are too many to hold."
        )
    weights = _weights(warehouse, firms["region"].unique().sort(), markets["region"])
    shocks, boom = markets["vehicles_change"].to_numpy(), markets["boom_vehicles"].to_numpy()
    if instrument == "gravity_iv":  # exp(it) - 1 is regions' growth rates, by their shares of the boom's weighted sum
        weights, shocks = weights * boom / (weights @ boom)[:, None], shocks / boom
        firms = firms.with_columns(pl.col(instrument).exp() - 1)
    return shift_share_iv(
        *(firms, given.y, given.x[0], instrument, given.controls),
        shares=weights[firms["region"].rank("dense").to_numpy() - 1],
        shocks=shocks,
        sector_clusters=markets["province"].to_list(),
        absorb=given.absorb,
    )


def twins(
    found: AnalysisResults, warehouse: Connection, fits: Mapping[str, Fit], firms: pl.DataFrame
) -> dict[str, ShiftShareResults]:
    """By the name of the specification whose rows and controls they have."""
    results = {}
    for name in (name for name in TWINNED if name in fits):
        with found.attempt(f"{name}_shift_share"):
            results[name] = exposure_robust(warehouse, fits[name], firms)
    return results


def cautions(name: str, twin: ShiftShareResults | None) -> tuple[str, ...]:
    """For a specification that clusters by province."""
    if twin is None or twin.identifying_shocks >= FEW_CLUSTERS:
        return ()
    return (
        "The instrument rests on few independent shocks, which firms in different provinces share. Intervals that are "
        f"clustered by province can then be far too narrow. Report that of `{name}_shift_share`.",
    )


def estimation(found: Fit, twin: ShiftShareResults, notes: tuple[str, ...]) -> Estimation:
    given, pieces = found.specification, twin.null_imposed_interval()
    warnings = [
        text.replace(USE_NULL_IMPOSED, "The interval and the p-value allow for that.") for text in twin.warnings
    ]
    if not np.isfinite(pieces).all():
        shape = "two rays, with a gap between them" if len(pieces) > 1 else "the whole line"
        warnings.append(f"The shocks cannot bound the elasticity: its confidence set is {shape}.")
    return Estimation(
        NAME,
        f"{given.name}_shift_share",
        f"{INSTRUMENTS[given.instruments[0]]} {INFERENCE}",
        describe_sample(twin, f"firms of `{given.name}`"),
        replace(twin, warnings=(*notes, *warnings)),
        "Exposure-robust standard errors",
        disclosure=found.disclosure,
        is_null_imposed=True,
    )


def exhibit(fits: Mapping[str, Fit], results: Mapping[str, ShiftShareResults]) -> Exhibit:
    rows = [
        {
            "specification": name,
            "iv": twin.params.iloc[0],
            "by_province": in_words([tuple(fits[name].results.conf_int().loc[twin.params.index[0]])]).replace("-", "−"),
            "null_imposed": in_words(twin.null_imposed_interval()).replace("-", "−"),
            "p": twin.null_imposed_test().pvalue,
            "robust_F": twin.first_stage_f,
            "identifying_shocks": twin.identifying_shocks,
            "firms": fits[name].firms,
        }
        for name, twin in results.items()
    ]
    note = (
        "Each specification's 95% interval, clustered by province, and the exposure-robust figures of its twin, whose "
        "name ends in `_shift_share`. `identifying_shocks` is the effective number of provinces' shocks in what the "
        "controls leave of the instrument."
    )
    formats, disclosure = {"robust_F": ".1f", "identifying_shocks": ".1f"}, of_fits([fits[name] for name in results])
    title = "How many shocks the estimate rests on"
    return Exhibit(NAME, "exposure_robust", title, note, pl.DataFrame(rows), formats=formats, disclosure=disclosure)
