import numpy as np
import polars as pl
import pytest

from tradewake.analysis.estimators import EstimationError, revenue_productivity
from tradewake.analysis.results.analysis import AnalysisResults

TRANSLOG = {"l": 0.2, "k": 0.15, "ll": 0.005, "kk": 0.01, "lk": -0.004}
RHO, SIGMA = 0.7, 4


def firms(count=8000, years=7, seed=0):
    """Capital is set a year ahead. The wage makes each firm's labour optimal, and revenue is measured with error."""
    rng, b = np.random.default_rng(seed), TRANSLOG
    psi, k, rows = rng.normal(0, 0.28, count), rng.normal(3, 1, count), []
    for year in range(2000, 2000 + years):
        k = 0.9 + 0.7 * k + 0.3 * psi + rng.normal(0, 0.5, count)
        psi = RHO * psi + rng.normal(0, 0.2, count)
        el = 1 + 0.5 * k + psi + rng.normal(0, 0.5, count)
        revenue = np.exp(
            year % 3 + psi + b["l"] * el + b["k"] * k + b["ll"] * el**2 + b["kk"] * k**2 + b["lk"] * el * k
        )
        wages = (b["l"] + 2 * b["ll"] * el + b["lk"] * k) * revenue
        columns = {"sales": revenue * rng.lognormal(0, 0.1, count), "employment": np.exp(el), "capital": np.exp(k)}
        columns |= {"wage_bill": wages, "materials": (1 - 1 / SIGMA) * revenue - wages, "psi": psi - psi.mean()}
        rows.append(pl.DataFrame({"firm_id": np.arange(count), "year": year} | columns))
    return pl.concat(rows).sample(fraction=0.9, shuffle=True, seed=seed)


@pytest.mark.parametrize("seed", range(3))
def test_it_recovers_a_planted_revenue_function(seed):
    data = firms(seed=seed)
    found = revenue_productivity(data)
    assert found.coefficients.to_dict() == pytest.approx(TRANSLOG, abs=0.025)
    assert dict(found.coefficients[["ll", "lk"]]) == pytest.approx({"ll": 0.005, "lk": -0.004}, abs=0.0005)
    assert dict(found.params[["rho", "sigma"]]) == pytest.approx({"rho": RHO, "sigma": SIGMA}, abs=0.03)
    assert np.std(found.productivity - data["psi"].to_numpy()) < 0.02  # so the error of 0.1 in revenue is purged


def test_units_change_no_elasticity_and_bad_rows_are_counted():
    data = firms(300)
    data[0, "capital"] = 0
    found = revenue_productivity(data)
    scaled = revenue_productivity(data.with_columns(pl.col("sales", "wage_bill", "materials", "capital") * 1e6))
    assert list(scaled.params) == pytest.approx(list(found.params))
    assert (found.dropped["missing or not positive"], np.isnan(found.productivity[0])) == (1, True)
    assert "sigma" not in (losing := revenue_productivity(data.with_columns(materials="sales"))).params
    assert "exceed revenue" in losing.warnings[-1]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"year": pl.col("year") * 2}, "number those 1, 2, 3"),
        ({"capital": 5.0}, "vary"),
        ({"capital": pl.col("firm_id") + 1}, "must change within firms"),
    ],
)
def test_what_cannot_be_estimated_says_why(change, message):
    with pytest.raises(EstimationError, match=message):
        revenue_productivity(firms(100).with_columns(**change))


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("seed", range(3))
def test_a_giant_whose_labour_elasticity_would_be_zero_gets_a_message(seed):
    giant, staff = pl.when(pl.col("firm_id") == 0), pl.col("employment")
    data = firms(300, seed=seed).with_columns(
        employment=giant.then(staff * 1e4).otherwise(staff),
        wage_bill=giant.then(1e-30).otherwise(pl.col("sales") / staff),
    )
    with pytest.raises(EstimationError, match="extreme"):
        revenue_productivity(data)


def test_a_singular_matrix_leaves_out_one_part_and_says_so():
    with (found := AnalysisResults()).attempt("tfp"):
        np.linalg.inv(np.zeros((2, 2)))
    assert found.omitted[0].startswith("`tfp` is left out. Its equations cannot be solved")
