"""`shift_share_iv` on Autor, Dorn and Hanson's data, beside the numbers of three papers and of R's ShiftShareSE."""

import polars as pl
import pytest
from scipy import stats

from tests.references.public_data import FOLDER, adh, bhj, fit, matrix, reference
from tests.support import needs_real_files

pytestmark = [needs_real_files, pytest.mark.parametrize("shuffled", [False, True])]
R_NAMES = {"Homoscedastic": "homoskedastic", "EHW": "robust", "Reg. cluster": "clustered"}


def printed(number):
    """To its last digit, or to ten where it has more."""
    return pytest.approx(number, abs=max(0.5001 * 10.0 ** -len(str(number).partition(".")[2]), 1e-10))


@pytest.mark.parametrize(("entry", "outcome"), [("adh_2sls", "d_sh_empl_mfg"), ("akm", "d_sh_empl")])
def test_every_error_and_interval_of_shiftsharese(entry, outcome, shuffled):
    found, theirs = adh(shuffled, outcome, "shock", "IV"), reference(entry)["computed"]
    assert found.params["shock"] == printed(theirs["beta"])
    for name, ours in R_NAMES.items():
        assert found.conventional_errors[ours] == printed(theirs["se"][name])
    assert found.std_errors["shock"] == printed(theirs["se"]["AKM"])
    assert list(found.conf_int().loc["shock"]) == [printed(theirs[end]["AKM"]) for end in ("ci_l", "ci_r")]
    ((low, high),) = found.null_imposed_interval()
    assert [low, high] == [printed(theirs[end]["AKM0"]) for end in ("ci_l", "ci_r")]
    assert (high - low) / 2 / stats.norm.ppf(0.975) == printed(theirs["se"]["AKM0"])
    (warning,) = found.warnings
    assert warning.startswith("Few shocks") and theirs["se"]["AKM0"] > 1.2 * theirs["se"]["AKM"]


@pytest.mark.parametrize("weights", ["weights", None])
def test_statas_two_stage_least_squares(weights, shuffled):
    found, theirs = adh(shuffled, "d_sh_empl_mfg", "shock", "IV", weights=weights), reference("adh_2sls")["published"]
    theirs = theirs if weights else theirs["unweighted"]
    assert found.params["shock"] == printed(theirs["beta"])
    assert list(found.conventional_errors) == [printed(theirs[f"se_{kind}"]) for kind in ("iid", "robust", "cluster")]


@pytest.mark.parametrize(
    ("row", "names"),
    [("first_stage", ("shock", "IV")), ("reduced_form", ("d_sh_empl", "IV")), ("iv", ("d_sh_empl", "shock", "IV"))],
)
def test_table_5_of_adao_kolesar_and_morales(row, names, shuffled):
    found, theirs = adh(shuffled, *names), reference("akm")["published"][row]
    assert (found.params.item(), found.std_errors.item()) == (printed(theirs["beta"]), printed(theirs["se_akm"]))
    assert list(found.conf_int().iloc[0]) == list(map(printed, theirs["ci_akm"]))
    assert found.null_imposed_interval() == [tuple(map(printed, theirs["ci_akm0"]))]
    if row == "iv":
        assert found.null_imposed_test().pvalue == printed(theirs["p_akm0"])
        assert list(found.conventional_errors)[1:] == [printed(theirs["se_ehw"]), printed(theirs["se_cluster"])]


@pytest.mark.parametrize("column", range(1, 8))
def test_table_4_of_borusyak_hull_and_jaravel(column, shuffled):
    found, theirs = bhj(column, shuffled), reference("bhj_table4")
    ours = {"beta": round(found.params["x"], 3), "se": round(found.std_errors["x"], 3)}
    ours["first_stage_F"] = round(found.first_stage_f, 1)
    gaps = {name: round(value - theirs["published"][name][column - 1], 3) for name, value in ours.items()}
    # Three of the 21 numbers differ from the paper's, as docs/checks.md says.
    known = {4: {"first_stage_F": -0.1}, 7: {"se": -0.001, "first_stage_F": 0.3}}
    assert {name: gap for name, gap in gaps.items() if gap} == known.get(column, {})
    if computed := theirs["computed"].get(f"col{column}"):
        # Their shock-level regression and our regression on rows differ by the files' single precision.
        assert [found.params["x"], found.std_errors["x"]] == pytest.approx([computed["beta"], computed["se"]], abs=1e-6)
        assert found.sectors["cluster"].n_unique() == computed["clusters"]
    assert any("sum of a row's shares" in warning for warning in found.warnings) == (column == 1)


def test_rotemberg_weights_of_goldsmith_pinkham_sorkin_and_swift(shuffled):
    rows, sectors = (pl.read_csv(FOLDER / f"gpss/ADH_{name}.csv") for name in ("master", "global"))
    shares = matrix(rows, pl.read_parquet(FOLDER / "gpss/ADH_local.parquet"), sectors, "ind", "sh_ind_")
    names = ("d_sh_empl_mfg", "d_tradeusch_pw", "z", rows.columns[5:])
    rows = rows.with_columns(z=shares @ sectors["trade_"].to_numpy())
    found, theirs = (
        fit(rows, shares, shuffled, *names, weights="timepwt48", shocks=sectors["trade_"]),
        reference("rotemberg"),
    )
    assert found.params.item() == printed(theirs["computed"]["beta"])
    top = sectors.hstack(found.sectors[: sectors.height]).sort("rotemberg_weight", descending=True)[:5]
    assert top.select("year", "ind", "shock", "rotemberg_weight", "estimate").rows() == [
        (row["year"], row["ind"], *(printed(row[name]) for name in ("trade_", "alpha", "beta")))
        for row in theirs["computed"]["top5"]
    ]
    assert top["rotemberg_weight"].round(3).to_list() == theirs["published"]["alpha"]
    assert top["estimate"].round(3).to_list() == theirs["published"]["beta"]
