import numpy as np
import polars as pl
import pytest

from tests.references.public_data import reference
from tests.support import REAL, needs_real_files
from tradewake.analysis.estimators import EstimationError, local_projection


def known(name, file):
    data = pl.read_csv(REAL / "estimators/localproj" / file, null_values=["", "NA", "NaN"], infer_schema_length=None)
    return reference(name), data.with_row_index("t").sample(fraction=1, shuffle=True, seed=0)


@needs_real_files
def test_cumulative_multipliers_of_ramey_and_zubairy():
    entry, data = known("lp_ramey_zubairy", "rz.csv")
    lags = dict.fromkeys(["newsy", "y", "g"], range(1, 5))
    ours = local_projection(
        data, "y", {"g": [0]}, [0, 8, 16], None, "t", form="sum", controls=lags, instruments={"g": "newsy"}
    )
    assert list(ours.params["g"]) == pytest.approx(list(entry["published"].values()), abs=1e-7)
    assert list(ours.nobs) == [fit["n"] for fit in entry["computed"].values()]


@needs_real_files
def test_jordas_panel():
    entry, data = known("lp_panel_jst", "jst.csv")
    ours = local_projection(data, "dlgrgdp", dict.fromkeys(["dlgrgdp", "dlgcpi", "dstir"], (1, 2, 3)), firm="iso")
    for term, path in entry["published"].items():
        assert [ours.params[term.replace("_", ".")][int(h)] for h in path] == pytest.approx([*path.values()], abs=1e-7)
    assert list(ours.nobs) == [fit["n"] for fit in entry["computed"].values()]


@needs_real_files
def test_gertler_and_karadi_with_robust_errors():
    entry, data = known("lp_gertler_karadi", "gk.csv")
    lags = dict.fromkeys(["ff4_tc", "logcpi", "logip", "ff", "ebp"], range(1, 13))
    ours = local_projection(data, "ebp", lags, [0, 4], None, "t")
    for horizon, published in entry["published"].items():
        fit = ours[int(horizon)]
        assert (fit.params["L1.ff4_tc"], fit.std_errors["L1.ff4_tc"]) == pytest.approx(tuple(published.values()))


@pytest.fixture(scope="module")
def panel():
    """A shock raises the level by 1 for good. Eight years, and a twentieth of the rows missing."""
    rng = np.random.default_rng(0)
    shock = rng.standard_normal((3000, 8))
    level = np.cumsum(shock + rng.normal(0, 0.3, shock.shape), axis=1)
    firm, year = np.divmod(np.arange(shock.size), 8)
    frame = pl.DataFrame({"id": firm.astype(str), "year": 2000 + year, "y": level.ravel(), "x": shock.ravel()})
    return frame.sample(fraction=0.95, shuffle=True, seed=0)


def test_leads_remove_the_bias_of_firm_effects_in_a_short_panel(panel):
    plain, with_leads = (
        local_projection(panel, "y", {"x": [0]}, [2], form="change", leads=leads)[2] for leads in ((), ["x"])
    )
    assert plain.params["x"] < 0.75
    assert with_leads.params["x"] == pytest.approx(1, abs=4 * with_leads.std_errors["x"])
    assert with_leads.nobs + sum(with_leads.dropped.values()) == panel.height


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"form": "log"}, "`form` must be"),
        ({"horizons": [9]}, "At horizon 9"),
        ({"leads": ["y"]}, "must be a shock"),
        ({"instruments": {"y": "x"}}, "at lag 0"),
    ],
)
def test_mistakes_are_named(panel, options, message):
    with pytest.raises(EstimationError, match=message):
        local_projection(panel, "y", {"x": [0]}, **options)
