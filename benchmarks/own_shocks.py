"""How often the intervals of a specification on a [[shock]] hold the planted coefficients, in a simulated economy.

Firms of one sector import the same few products and trade mostly with each other. Unobserved shocks to products reach
them through the same weights as the observed ones, and both last and share a yearly part. The marts are written from
arrays, with a shock for each draw, so that no build is needed.
"""

import sys

import numpy as np
import polars as pl
from scipy import signal

from tradewake.analysis.results.analysis import AnalysisResults
from tradewake.analysis.specifications.users import add_specifications
from tradewake.core.sql import Connection, connect
from tradewake.settings.specification import Specification

FIRMS, SECTORS, PRODUCTS, YEARS = 400, 40, 120, np.arange(2001, 2009)
PLANTED = {"direct": -0.5, "upstream": -0.3, "downstream": 0.2}
IDS, CODES = (pl.Series([f"{i:06}" for i in range(count)]) for count in (FIRMS, PRODUCTS))


def shares(values: np.ndarray) -> np.ndarray:
    return values / np.maximum(values.sum(axis=1, keepdims=True), 1e-300)


def store(warehouse: Connection, name: str, frame: pl.DataFrame) -> None:
    warehouse.register("frame", frame).execute(f"create table stored_{name} as from frame")
    warehouse.execute(f"create view {name} as from stored_{name}")


def write_marts(warehouse: Connection, draws: int, rng: np.random.Generator) -> None:
    sector = np.arange(FIRMS) % SECTORS
    trade = rng.exponential(size=(FIRMS, PRODUCTS)) * (sector[:, None] == np.arange(PRODUCTS) % SECTORS)
    trade = shares(trade * (rng.random((FIRMS, 1)) < 0.6))
    chance = np.where((sector[:, None] - sector) % SECTORS == 1, 0.4, 0.002) * (1 - np.eye(FIRMS))
    sales = rng.exponential(size=chance.shape) * (rng.random(chance.shape) < chance)
    links = {"upstream": shares(sales.T), "downstream": shares(sales)}
    exposure = {"direct": trade} | {reach: weights @ trade for reach, weights in links.items()}

    names = pl.DataFrame({"shock": [f"s{draw}" for draw in range(draws)]})
    years = pl.DataFrame({"year": YEARS})
    rows = years.join(IDS.to_frame("firm_id"), how="cross", maintain_order="left_right")
    seen, hidden = signal.lfilter([1], [1, -0.5], rng.normal(size=(2, draws, len(YEARS), PRODUCTS)), axis=2)
    seen, hidden = (shocks + rng.normal(0, 0.1, (draws, len(YEARS), 1)) for shocks in (seen, hidden))
    growth = sum((PLANTED[reach] * seen + 0.5 * hidden) @ matrix.T for reach, matrix in exposure.items())
    growth += rng.normal(0, 0.3, growth.shape)
    store(warehouse, "panel", rows.with_columns(**{f"y{draw}": growth[draw].ravel() for draw in range(draws)}))

    text, keys = pl.lit(None, pl.String), names.join(rows, how="cross", maintain_order="left_right")
    terms = pl.concat(
        keys.with_columns(reach=pl.lit(reach), distance=int(reach != "direct"), value=(seen @ matrix.T).ravel())
        for reach, matrix in exposure.items()
    )
    store(warehouse, "study_shock_terms", terms.sort("shock").with_columns(is_long=False, left_out_by=text))
    units = names.join(years, how="cross", maintain_order="left_right")
    units = units.join(CODES.to_frame("code"), how="cross", maintain_order="left_right")
    fixed = {"is_long": False, "place": text, "weight_year": 2000, "cluster_label": text}
    store(warehouse, "study_unit_shocks", units.with_columns(value=seen.ravel(), **fixed))
    firm, product = trade.nonzero()
    held = pl.DataFrame({"firm_id": IDS[firm], "code": CODES[product], "share": trade[firm, product]})
    store(warehouse, "study_unit_shares", names.join(held.with_columns(**fixed), how="cross"))
    weights = pl.concat(
        pl.DataFrame({"firm_id": IDS[i], "partner_id": IDS[j], "weight": matrix[i, j], "direction": reach})
        for reach, matrix in links.items()
        for i, j in [matrix.nonzero()]
    )
    store(warehouse, "study_network_weights", weights.with_columns(weight_year=2000))
    for mart in ("study_shocks", "study_long_shocks"):
        store(warehouse, mart, IDS.to_frame("firm_id"))
    store(warehouse, "names", names)
    warehouse.execute("""
        create view study_settings as select 2002 as hs_revision;
        create view study_shock_settings as
        select shock, 'drawn' as source_table, 'value' as source_column, 'none' as change, 'import' as flow,
            'product' as code_key, null as place_key, 6 as digits, 'unknown' as missing, 0.0 as winsorize,
            2000 as base_year, null as weight_lag, 1 as max_distance, 0.5 as min_coverage, null as long_start,
            null as long_end
        from names""")


def coverage(draws: int) -> pl.DataFrame:
    shared = {"analysis": "own", "marts": "panel", "absorb": ["firm_id", "year"], "clusters": "firm_id"}
    blocks = [
        Specification.model_validate(shared | {"name": f"d{i}", "y": f"y{i}", "x": [f"s{i}_{to}" for to in PLANTED]})
        for i in range(draws)
    ]
    with connect() as warehouse:
        write_marts(warehouse, draws, np.random.default_rng(0))
        add_specifications(found := AnalysisResults(), "own", warehouse, blocks)
    assert not found.omitted, found.omitted
    truth = pl.col("term").replace_strict(PLANTED)
    return (
        pl.concat(estimation.estimates for estimation in found.estimations)
        .with_columns(pl.col("term").str.extract("_(.*)"), robust=pl.col("specification").str.ends_with("robust"))
        .group_by("robust", "term", maintain_order=True)
        .agg(covered=truth.is_between("conf_low", "conf_high").mean(), bias=(pl.col("estimate") - truth).mean())
    )


if __name__ == "__main__":
    print(coverage(int(sys.argv[1]) if sys.argv[1:] else 1000))
