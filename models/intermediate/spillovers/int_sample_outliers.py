"""Merlevede and Theodorakopoulos (2021), footnote 21: BACON within each sector, then among all that are left.

It iterates over covariance matrices until it settles, which SQL cannot say. This is the only model in Python.
"""

import warnings

import polars as pl

COLUMNS = ["sales", "capital", "employment", "materials", "material_share"]


def judge(rows, level):
    """Null where BACON cannot tell, as among too few rows."""
    from tradewake.analysis.estimators import EstimationError, bacon

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # a data test warns of a share that is implausible
            flags = bacon(rows, COLUMNS, level, rule="stata")
        return rows.with_columns(is_outlier=pl.Series(flags))
    except EstimationError:
        return rows.with_columns(is_outlier=pl.lit(None, pl.Boolean))


def model(dbt, session):
    dbt.config(materialized="table")
    levels = dbt.ref("stg_settings").select("bacon_level, lenient_bacon_level").fetchall()[0]
    rows = dbt.ref("int_sample_candidates").filter("dropped_by is null").pl()
    rows = rows.select("firm_id", "year", "sector", pl.col(COLUMNS[:4]).log(), "material_share")
    found = [
        pl.DataFrame(schema={"firm_id": pl.String, "year": pl.Int32, "is_lenient": pl.Boolean, "verdict": pl.String})
    ]

    def note(judged, is_lenient, rule):
        verdict = pl.when("is_outlier").then(pl.lit(rule)).otherwise(pl.lit("not judged"))
        flagged = judged.filter(pl.col("is_outlier").fill_null(True))
        found.append(flagged.select("firm_id", "year", is_lenient=is_lenient, verdict=verdict))

    for is_lenient, level in zip((False, True), levels, strict=True):
        if level and rows.height:
            within = pl.concat(judge(sector, level) for sector in rows.partition_by("sector"))
            note(within, is_lenient, "outlier in its sector")
            note(judge(within.filter(~pl.col("is_outlier").fill_null(False)), level), is_lenient, "outlier among all")
    return pl.concat(found).unique().to_arrow()  # both rounds can fail to judge a row
