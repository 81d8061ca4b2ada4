"""The reference numbers, and the specifications on public data that tests and benchmarks share."""

import json
from functools import cache
from pathlib import Path

import numpy as np
import polars as pl
from scipy import sparse

from tests.support import REAL
from tradewake.analysis.estimators import shift_share_iv

FOLDER = REAL / "estimators"
START_OF_PERIOD = ["l_sh_popedu_c", "l_sh_popfborn", "l_sh_empl_f", "l_sh_routine33", "l_task_outsource"]
CHILE = {"output": "Y", "free": ["fX1", "fX2"], "state": ["sX"], "firm": "idvar", "year": "timevar"}
COLOMBIA = {"method": "gnr", "output": "RGO", "free": ["L"], "state": ["K"], "proxy": "RI", "share": "share"}


def reference(name):
    return json.loads(Path(__file__).with_name("published.json").read_text(encoding="utf-8"))[name]


def fit(rows, shares, shuffled, *names, **options):
    order = np.random.default_rng(0).permutation(rows.height) if shuffled else np.arange(rows.height)
    return shift_share_iv(rows[order], *names, shares=shares[order], **options)


def adh(shuffled, *names, weights="weights"):
    rows, long, sic = (pl.read_csv(FOLDER / f"shiftsharese/ADH_{name}.csv") for name in ("reg", "W_long", "sic"))
    shares = sparse.csr_array((long["share"], (long["row"] - 1, long["col"] - 1)), (rows.height, sic.height))
    return fit(
        rows, shares, shuffled, *names, controls=["t2", "l_shind_manuf_cbp", *START_OF_PERIOD], absorb=["division"],
        weights=weights, sector_clusters=sic["sic"] // 10, cluster="statefip",
    )  # fmt: skip


def matrix(rows, long, sectors, industry, share):
    def numbered(frame, keys, name):
        return frame.select(pl.col(keys).cast(pl.Int64)).with_row_index(name)

    cells = long.filter(pl.col(share) != 0).join(numbered(rows, ["czone", "year"], "i"), on=["czone", "year"])
    cells = cells.join(numbered(sectors, [industry, "year"], "j"), on=[industry, "year"])
    return sparse.csr_array((cells[share], (cells["i"], cells["j"])), (rows.height, sectors.height))


@cache
def bhj_files():
    rows, long, shocks, industries = (
        pl.read_parquet(FOLDER / f"bhj/{name}.parquet") for name in ("location_level", "shares", "shocks", "industries")
    )
    sectors = shocks.join(industries, on="sic87dd", maintain_order="left")
    return rows, matrix(rows, long, sectors, "sic87dd", "ind_share"), sectors


def bhj(column, shuffled):
    rows, shares, sectors = bhj_files()
    base = ["t2", *START_OF_PERIOD, *(name for name in rows.columns if name.startswith("reg_"))]
    period = sectors.select(pl.col("year") == 2000)
    industry = ["prode_share1991", "cap_va1991", "log_avg_wage1991", "ind_ci_1990", "ind_htsh1_1990"]
    controls, conditions = {
        1: ([*base, "l_shind_manuf_cbp"], None),
        2: ([*base, "Lsh_manuf"], None),
        3: ([*base, "Lsh_manuf", "Lshare_manuf_t2"], period),
        4: (["t2", "Lsh_manuf", "Lshare_manuf_t2"], period),
        5: (base, period.hstack(sectors["sicgroup"].to_dummies())),
        6: (base, period.hstack(sectors[industry])),
        7: (base, period.hstack(sectors["sic87dd"].to_dummies())),
    }[column]
    return fit(
        rows, shares, shuffled, "y", "x", "z", controls, weights="wei", shocks=sectors["g"],
        shock_controls=conditions, sector_clusters=sectors["sic3"],
    )  # fmt: skip
