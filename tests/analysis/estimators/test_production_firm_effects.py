"""Production functions where firms have fixed effects or miss filings, and implausible ones. On planted truths."""

import numpy as np
import polars as pl
import pytest

from tests.analysis.estimators.test_production_function import economy
from tradewake.analysis.estimators import EstimationError, production_function
from tradewake.analysis.estimators.production.firm_effects import PERSISTENT
from tradewake.analysis.spillovers.productivity import fit
from tradewake.settings.spillovers import Productivity

TRUTH = [0.18, 0.18, 0.5]


def plants(spread=0.25, firms=1500, years=8, seed=0):
    """A firm's lasting productivity has the standard deviation `spread`, and its inputs are the larger for it."""
    rng = np.random.default_rng(seed)
    level, size = rng.standard_normal((2, firms))
    omega, k, labour = np.zeros((3, firms))
    rows = []
    for year in range(-30, years):
        k = 0.8 * k + 0.3 * omega + rng.normal(0, 0.2, firms)
        labour = 0.7 * labour + 0.2 * omega + rng.normal(0, 0.15, firms)
        omega = 0.7 * omega + rng.normal(0, 0.06, firms)
        inputs = {"l": labour + 0.6 * level + 0.3 * size, "k": k + level + size}
        known = 0.18 * (inputs["l"] + inputs["k"]) + omega + spread * level
        m = (np.log(0.5) + 0.1**2 / 2 + known) / 0.5
        y = known + 0.5 * m + rng.normal(0, 0.1, firms)
        rows.append(pl.DataFrame({"id": np.arange(firms), "year": 2000 + year, **inputs, "m": m, "y": y, "s": m - y}))
    return pl.concat(rows[-years:]).sample(fraction=0.95, seed=seed)


def gnr(data, **options):
    return production_function(data, "gnr", share="s", **{"draws": 0, **options})


def test_the_default_overstates_the_elasticities_and_says_so():
    results = gnr(plants())
    assert results.params["l"] > 0.25 and results.warnings == (PERSISTENT,)


@pytest.mark.parametrize("degree", [0, 2])
def test_firm_effects_recover_them(degree):
    results = gnr(plants(), firm_effects=True, degree=degree, draws=20)
    assert (abs(results.params - TRUTH) < 3 * results.std_errors).all() and results.std_errors.max() < 0.015
    assert results.diagnostics["persistence"] == pytest.approx(0.7, abs=0.05)
    assert results.warnings == ()


def test_the_setting_of_a_study_reaches_the_estimator():
    names = {"id": "firm_id", "y": "sales", "l": "labour", "k": "capital", "m": "materials", "s": "material_share"}
    panel = plants().rename(names).with_columns(industry=pl.lit("311"))
    assert list(fit(panel, "gnr", Productivity(firm_effects=True, draws=2))["311"].params) == pytest.approx(
        TRUTH, abs=0.02
    )


def test_without_firm_effects_both_forms_agree_and_neither_warns():
    for firm_effects in (False, True):
        results = gnr(plants(spread=0), firm_effects=firm_effects)
        assert list(results.params) == pytest.approx(TRUTH, abs=0.02) and results.warnings == ()


def test_the_unit_of_money_changes_nothing():
    data = plants(firms=300)
    ours, other = (gnr(data.with_columns(pl.col("y", "k", "m") + shift), firm_effects=True) for shift in (0, 13))
    assert list(other.params) == pytest.approx(list(ours.params), abs=1e-6)


@pytest.mark.parametrize(
    ("method", "years", "options", "message"),
    [
        ("acf", 4, {}, "firm_effects= is for gnr"),
        ("gnr", 4, {"share": "s", "markov_degree": 2}, "linear law of motion"),
        ("gnr", 2, {"share": "s"}, "three years running"),
    ],
)
def test_what_firm_effects_cannot_do_is_refused(method, years, options, message):
    with pytest.raises(EstimationError, match=message):
        production_function(plants(firms=100, years=years), method, firm_effects=True, draws=0, **options)


@pytest.mark.parametrize(
    ("labour", "capital", "word"),
    [(0.7, 0.3, None), (1.1, -0.1, "elasticity of k"), (1.4, 0.4, "returns to scale"), (0.2, 0.1, "returns to scale")],
)
def test_implausible_elasticities_are_flagged(labour, capital, word):
    data = plants(firms=100).with_columns(y=labour * pl.col("l") + capital * pl.col("k") + pl.col("s") / 100)
    results = production_function(data, "ols", draws=0)
    assert results.is_plausible == (word is None)
    assert [word in text for text in results.warnings] == [True] * (word is not None)


def test_a_missed_last_filing_is_no_exit_in_the_survival_probit():
    """It gives what an incomplete row in that year would, and not what the firm's exit would."""
    data = economy(cutoff=-0.3).with_columns(until=pl.max("year").over("id"))
    missed = (pl.col("id") % 3 == 0) & (pl.col("year") == 2005)

    def capital(rows, **options):
        return production_function(rows, "lp", survival=True, draws=0, **options).params["k"]

    told = capital(data.filter(~missed), alive_until="until")
    assert told == pytest.approx(capital(data.with_columns(y=pl.when(~missed).then("y"))), abs=1e-9)
    assert told != pytest.approx(capital(data.filter(~missed)), abs=1e-4)
