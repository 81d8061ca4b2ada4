"""A small made-up economy with a [[shock]] of each kind. Its arrays are the truth that the marts are compared with."""

from itertools import product as pairs

import numpy as np
import polars as pl

from tests.support import make_study

FIRMS = [f"F{i:02}" for i in range(60)]
YEARS = list(range(2001, 2008))
COUNTRIES = ["ARG", "BRA", "CHN", "DEU", "FRA", "USA"]
PRODUCTS = [f"{chapter:02}{heading:02}{line}0" for chapter in (1, 8, 84) for heading in (1, 2) for line in (1, 2)]
INDUSTRIES = [f"{division:02}{group}1" for division in (1, 10, 11, 20, 24, 28) for group in (1, 2)]
REGIONS = ["01", "02", "03", "04", "05"]
N, T, C, P = map(len, (FIRMS, YEARS, COUNTRIES, PRODUCTS))

_rng = np.random.default_rng(5)


def _sparse(shape, density):
    return _rng.uniform(1, 9, shape).round(2) * (_rng.random(shape) < density)


SALES = _sparse((T, N, N), 0.08) * (1 - np.eye(N))  # years by sellers by buyers
TRADE = {flow: _sparse((T, N, C, P), 0.06) * (_rng.random((N, 1, 1)) < 0.7) for flow in ("import", "export")}
INDUSTRY = np.tile(_rng.integers(len(INDUSTRIES), size=N), (T, 1))  # years by firms
INDUSTRY[3:, :10] = 0  # some firms move
REGION = _rng.integers(len(REGIONS), size=N)
GROWTH = _rng.normal(0, 0.2, (T, N))
EMPLOYMENT = _rng.integers(6, 90, (T, N))

GENERAL = _sparse((T, P), 1)  # tariffs for every partner
GENERAL[2, 0] = np.nan  # a gap
PREFERENCE = np.where(np.arange(T)[:, None] >= 3, _sparse((T, P), 0.7), np.nan)  # for ARG, from 2004
RATES = _sparse((T, C), 1)
RATES[:, 4] = 6.55957 * RATES[:, 3]  # a currency union
RATES[4, 0] = 0
HEADINGS = sorted({code[:4] for code in PRODUCTS})
FREIGHT = _sparse((T, len(HEADINGS)), 1)
FREIGHT[3] = np.nan  # a year that the table lacks
DIVISIONS = sorted({code[:2] for code in INDUSTRIES})
DEMAND = _rng.normal(size=(T, len(DIVISIONS)))
HIT = np.where((np.arange(T)[:, None] == 2) & (np.arange(N) % 4 == 0), _rng.normal(size=(T, N)), np.nan)
RAIN = _rng.normal(size=(T, len(REGIONS)))
RAIN[:, 4] = np.nan

BLOCKS = {
    "supply": 'table = "market_shocks", value = "shock", change = "none", flow = "import"',
    "sales": 'table = "market_shocks", value = "shock", change = "none", flow = "export"',
    "tariff": 'table = "duties", value = "rate", change = "difference", flow = "import"',
    "rolled": 'table = "duties", value = "rate", change = "difference", flow = "import", weight_lag = 2',
    "fx": 'table = "rates", value = "per_peso", change = "log", flow = "export", base_year = 2002',
    "freight": 'table = "freight", value = "cost", change = "log", flow = "export", winsorize = 0.2, max_distance = 1',
    "demand": 'table = "demand", value = "growth", change = "none", base_year = 2001',
    "quake": 'table = "hit", value = "damage", change = "none", missing = "zero"',
    "rain": 'table = "rain", value = "rain", change = "difference"',
}
SETTINGS = """
home = "CHL"
hs_revision = 2002
shock = [{}]

[links]
cap_at_sales = false
outliers = false
time_consistency = false
""".format(", ".join(f'{{ name = "{name}", {rest} }}' for name, rest in BLOCKS.items()))


def _rows(values, name, keep=lambda value: not np.isnan(value), **axes):
    cells = zip(pairs(*axes.values()), values.ravel().tolist(), strict=True)
    return pl.DataFrame([(*keys, value) for keys, value in cells if keep(value)], [*axes, name], orient="row")


def write(study, settings=""):
    rng = np.random.default_rng(6)
    customs = pl.concat(
        _rows(values, "value", bool, year=YEARS, firm_id=FIRMS, country=COUNTRIES, product=PRODUCTS).with_columns(
            flow=pl.lit(flow), revision=2002
        )
        for flow, values in TRADE.items()
    )
    markets = {"year": YEARS, "reporter": COUNTRIES, "partner": ["WLD"], "flow": list(TRADE), "product": PRODUCTS}
    world = _rows(rng.uniform(1e3, 2e3, (T, C, 2, P)), "value", **markets).sample(fraction=0.96, seed=1)
    firms = _rows(1e3 * np.exp(GROWTH.cumsum(axis=0)), "sales", year=YEARS, firm_id=FIRMS).with_columns(
        industry=np.array(INDUSTRIES)[INDUSTRY.ravel()],
        region=np.array(REGIONS)[np.tile(REGION, T)],
        employment=EMPLOYMENT.ravel(),
        materials=100,
    )
    duties = [
        _rows(PREFERENCE, "rate", year=YEARS, country=["Argentina"], product=PRODUCTS),
        _rows(GENERAL, "rate", year=YEARS, product=PRODUCTS),
    ]
    frames = {
        "firm_to_firm/links": _rows(SALES, "value", bool, year=YEARS, seller_id=FIRMS, buyer_id=FIRMS),
        "customs/customs": customs,
        "comtrade/world": world.with_columns(quantity=10, revision=2002),
        "firms/firms": firms,
        "tables/duties": pl.concat(duties, how="diagonal"),
        "tables/rates": _rows(RATES, "per_peso", year=YEARS, country=COUNTRIES),
        "tables/freight": _rows(FREIGHT, "cost", year=YEARS, product=HEADINGS),
        "tables/demand": _rows(DEMAND, "growth", year=YEARS, industry=[int(code) for code in DIVISIONS]),
        "tables/hit": _rows(HIT, "damage", year=YEARS, firm_id=FIRMS),
        "tables/rain": _rows(RAIN, "rain", year=YEARS, region=[int(code) for code in REGIONS]),
    }
    make_study(study.root, {f"{name}.csv": frame.write_csv() for name, frame in frames.items()}, settings + SETTINGS)


def row_shares(matrix):
    return matrix / np.maximum(matrix.sum(axis=1, keepdims=True), 1e-300)


def link_weights(year):
    sales = SALES[YEARS.index(year)]
    return {"upstream": row_shares(sales.T), "downstream": row_shares(sales)}


def trade_shares(flow, year):
    """Firms by markets, which are countries by products."""
    return row_shares(TRADE[flow][YEARS.index(year)].reshape(N, C * P))


def tariff_rates():
    """Years by markets."""
    rates = np.repeat(GENERAL[:, None], C, axis=1)
    rates[:, 0] = np.where(np.isnan(PREFERENCE), GENERAL, PREFERENCE)
    return rates.reshape(T, C * P)
