"""One small panel that every estimator can take, and a call of each."""

from functools import cache

import numpy as np
import polars as pl

from tradewake.analysis import estimators

FIRMS, YEARS = 240, 7
AMOUNTS = ["outcome", "x", "z", "z2", "c", "exposure", "proxy", "w", "sales", "capital", "employment"]


@cache
def panel():
    """Unbalanced, with a missing value here and there. `row` is a row's place in the shares."""
    rng, (firm, year) = np.random.default_rng(0), np.indices((FIRMS, YEARS))
    omega, k, taste, noise, z, z2, c, u = rng.normal(0, 0.3, (8, FIRMS, YEARS))
    proxy = rng.normal(size=(24, YEARS))[firm % 24, year]
    for t in range(1, YEARS):
        omega[:, t] += 0.6 * omega[:, t - 1] + 0.1 * proxy[:, t - 1]
        k[:, t] += 0.6 * k[:, t - 1]
        taste[:, t] += 0.8 * taste[:, t - 1]
    labour = 0.5 * k + taste
    m = (0.2 * k + 0.3 * labour + omega + np.log(0.5)) / 0.5
    y = 0.2 * k + 0.3 * labour + 0.5 * m + omega + noise / 3
    exposure = (shares() @ np.sin(np.arange(60))).reshape(firm.shape)
    x = z + z2 + exposure + u
    columns = {"firm_id": firm * 7, "year": 2000 + year, "country": firm % 12, "industry": firm % 24 // 12 + 9}
    columns |= {"y": y, "k": k, "l": labour, "m": m, "s": m - y, "proxy": proxy, "row": firm * YEARS + year}
    columns |= {"outcome": x + c + u + omega, "x": x, "z": z, "z2": z2, "c": c, "exposure": exposure, "w": np.exp(k)}
    columns |= {"sales": np.exp(y), "capital": np.exp(k), "employment": np.exp(labour)}
    data = pl.DataFrame({name: values.ravel() for name, values in columns.items()})
    data = data.with_columns(
        pl.when(pl.col("row") % 53 > 0).then(name).alias(name) for name in ("y", "outcome", "sales")
    )
    return data.filter(rng.random(data.height) < 0.95)


@cache
def shares():
    return np.random.default_rng(1).dirichlet(np.full(60, 0.1), FIRMS * YEARS)


def _revenue(data):
    wages = 0.3 * data["sales"] * (1 + np.sin(data["row"].to_numpy()) / 10)
    data = data.with_columns(wage_bill=wages) if isinstance(data, pl.DataFrame) else data.assign(wage_bill=wages)
    return estimators.revenue_productivity(data, materials=None)


def _production(method, **options):
    return lambda data: estimators.production_function(data, method, markov_degree=1, draws=2, **options)


def _two_stage(method):
    return lambda data: estimators.two_stage(data, "outcome", "x", ["z", "z2"], method=method, **DESIGN)


DESIGN = {"controls": "c", "absorb": ["firm_id", "year"], "clusters": ["firm_id", "country"], "weights": "w"}
CALLS = {
    "fixed_effects": lambda data: estimators.fixed_effects(data, "outcome", "x", **DESIGN),
    "without effects": lambda data: estimators.fixed_effects(data, "outcome", ["x", "c"]),
    **{method: _two_stage(method) for method in ("2sls", "liml", "gmm")},
    "local_projection": lambda data: estimators.local_projection(data, "outcome", "x", [1], controls="c")[1],
    "shift_share_iv": lambda data: estimators.shift_share_iv(
        data, "outcome", "x", "exposure", "c", shares=shares()[data["row"].to_numpy()], absorb="country", weights="w"
    ),
    "dynamic_panel": lambda data: estimators.dynamic_panel(data, "outcome", ["x", "c"], {"x": (2, 3)}, iv=["z", "c"]),
    **{method: _production(method) for method in ("ols", "op", "lp", "acf", "wooldridge")},
    "gnr": _production("gnr", share="s", degree=1),
    "productivity_spillovers": lambda data: estimators.productivity_spillovers(
        data, "proxy", draws=3, underidentification=False, centre=True
    ),
    "revenue_productivity": _revenue,
}
