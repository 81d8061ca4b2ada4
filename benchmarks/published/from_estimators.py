"""A headline number of each estimator, on public data. The published ones are those of `tests/references`."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
import polars as pl

from benchmarks.published.row import Row
from tests.references.public_data import CHILE, COLOMBIA, FOLDER, START_OF_PERIOD, adh, bhj, reference
from tradewake.analysis import estimators


def published(name: str):
    return reference(name)["published"]


def regressions() -> Iterator[Row]:
    trade, theirs = pd.read_csv(FOLDER / "fixest/trade.csv"), published("fixest_trade")
    trade[["y", "x"]] = np.log(trade[["Euros", "dist_km"]])
    places = ["Destination", "Origin"]
    found = estimators.fixed_effects(trade, "y", ["x"], [*places, "Product", "Year"], places)
    yield Row("`fixed_effects`: trade on distance", found.params["x"], str(theirs["beta"]), "fixest's vignette")
    yield Row("its two-way standard error", found.std_errors["x"], str(theirs["se"]), "the same")

    zones, theirs = pd.read_csv(FOLDER / "shiftsharese/ADH_reg.csv"), published("adh_2sls")
    found = estimators.two_stage(
        zones, "d_sh_empl_mfg", "shock", "IV", controls=["t2", "l_shind_manuf_cbp", *START_OF_PERIOD],
        absorb="division", weights="weights", clusters="statefip", small_sample=False,
    )  # fmt: skip
    source = "Stata, as ShiftShareSE's tests quote it"
    yield Row("`two_stage`: the China shock", found.params["shock"], str(theirs["beta"]), source)
    yield Row("its clustered standard error", found.std_errors["shock"], str(theirs["se_cluster"]), "the same")

    quarters = pl.read_csv(FOLDER / "localproj/rz.csv", null_values=["", "NA", "NaN"], infer_schema_length=None)
    paths = estimators.local_projection(
        quarters.with_row_index("t"), "y", {"g": [0]}, [8], None, "t", form="sum",
        controls=dict.fromkeys(["newsy", "y", "g"], range(1, 5)), instruments={"g": "newsy"},
    )  # fmt: skip
    theirs, source = (
        f"{published('lp_ramey_zubairy')['8']:.7f}",
        "Ramey and Zubairy, as LocalProjections.jl quotes them",
    )
    yield Row("`local_projection`: the multiplier at two years", paths.params["g"][8], theirs, source)


def shift_share() -> Iterator[Row]:
    error, theirs = adh(False, "d_sh_empl", "shock", "IV").std_errors.item(), published("akm")["iv"]["se_akm"]
    source = "Adão, Kolesár and Morales, table V, in ShiftShareSE"
    yield Row("`shift_share_iv`: the standard error without `shocks`", error, str(theirs), source)
    theirs = published("bhj_table4")
    for column in (3, 7):
        found, source = bhj(column, False), f"Borusyak, Hull and Jaravel, table 4, column {column}"
        yield Row("`shift_share_iv` with `shocks`", found.params["x"], str(theirs["beta"][column - 1]), source)
        yield Row("its standard error", found.std_errors["x"], str(theirs["se"][column - 1]), "the same")
        yield Row("its first stage's F", found.first_stage_f, str(theirs["first_stage_F"][column - 1]), "the same")


def production() -> Iterator[Row]:
    plants = pl.read_csv(FOLDER / "prodest/chilean.csv", infer_schema_length=None)
    for method in ("op", "lp", "acf", "wooldridge"):
        found = estimators.production_function(
            plants, method, **CHILE, proxy="inv" if method == "op" else "pX", draws=0
        )
        theirs = published(method)["ROB"] if method == "wooldridge" else published(method)
        what = f"`production_function`, `{method}`: capital"
        yield Row(what, found.params["sX"], f"{theirs['coef'][2]:.3f}", "prodest's vignette")

    plants = pl.read_csv(FOLDER / "gnr/colombian.csv", infer_schema_length=None)
    found, theirs = estimators.production_function(plants, **COLOMBIA, draws=0), published("gnr_table2")["capital"]
    source = "Gandhi, Navarro and Rivers, table 2, Colombia's food"
    yield Row("`production_function`, `gnr`: capital", found.params["K"], str(theirs), source)

    levels = plants.select("id", "year", tfp=pl.col("RGO") - pl.col("L"), l=pl.col("L").exp())
    terms = estimators.decompose_productivity(levels, method="melitz_polanec", gaps="count").row(0, named=True)
    theirs = reference("melitz_polanec")["computed"]["dfvad_colombian_mp"]["rows"][0]["covariance"]
    what = "`decompose_productivity`: those plants' covariance term in 1982"
    yield Row(what, terms["covariance"], f"{theirs:.7f}", "a run of R's dfvad; not in print")


def panels_and_outliers() -> Iterator[Row]:
    firms, theirs = pd.read_csv(FOLDER / "plm/EmplUK.csv"), published("ab_b_windmeijer")
    firms = firms.assign(**np.log(firms[["emp", "wage", "capital", "output"]]))
    terms = {"emp": [1, 2], "wage": [0, 1], "capital": [0], "output": [0, 1]}
    found = estimators.dynamic_panel(firms, "emp", terms, {"emp": (2, None)}, firm="firm")
    source = "Arellano and Bond, table 4b, in R's plm"
    yield Row("`dynamic_panel`: last year's employment", found.params["L1.emp"], str(theirs["coef"][0]), source)
    yield Row("its corrected standard error", found.std_errors["L1.emp"], str(theirs["se_windmeijer"][0]), "the same")

    parts = pd.read_csv(FOLDER / "bacon/philips.csv")
    flagged = int(estimators.bacon(parts, list(parts), start="mahalanobis").sum())
    theirs = str(published("bacon")["philips_V1_outliers"])
    yield Row("`bacon`: outliers in the philips data", flagged, theirs, "wbacon's vignette")
