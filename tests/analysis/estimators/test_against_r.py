"""The estimators beside what R's fixest and plm gave on a made-up panel."""

import json
import re

import numpy as np
import polars as pl
import pytest

from tests.support import ROOT
from tradewake.analysis.estimators import dynamic_panel, fixed_effects, two_stage

PANEL = pl.read_csv(ROOT / "tests/references/made_up_panel.csv")
R = json.loads((ROOT / "tests/references/made_with_r.json").read_text())


def arguments(theirs):
    """From the pieces of fixest's formula."""
    named = theirs["errors"] not in ("iid", "hetero")
    given = {
        "controls": "c",
        "absorb": [name for name in theirs["effects"].split(" + ") if name.isalpha()],
        "trends": dict(re.findall(r"(\w+)\[(\w+)\]", theirs["effects"])),
        "clusters": theirs["errors"].split(" + ") if named else [],
        "robust": theirs["errors"] != "iid",
    }
    return given | (
        {"x": ["x", "x2"], "instruments": ["z", "z2", "z3"], "weights": "w"} if theirs["is_iv"] else {"x": "x"}
    )


@pytest.mark.parametrize("estimator", [fixed_effects, two_stage])
@pytest.mark.parametrize("theirs", R["regressions"], ids=lambda r: f"{r['effects']}, {r['errors']}, iv={r['is_iv']}")
def test_both_routes_give_the_numbers_of_fixest(theirs, estimator):
    ours, terms = estimator(PANEL, "y", **arguments(theirs)), theirs["terms"]
    assert (ours.nobs, ours.df, set(ours.params.index)) == (theirs["nobs"], theirs["df"], set(terms))
    assert list(ours.params[terms]) == pytest.approx(theirs["params"], rel=1e-9)
    variances = np.array(theirs["variances"])
    if theirs["errors"] == "region" and "firm + region" in theirs["effects"]:
        # Where the cluster is itself absorbed, fixest does not look for other fixed effects nested in it, so a
        # redundant effect of regions makes it count the firms. We keep to its stated rule, as pyfixest does.
        firms = PANEL[ours.positions]["firm"].n_unique()
        variances *= (ours.nobs - theirs["k"]) / (ours.nobs - theirs["k"] + firms - 1)
    is_positive = variances > 0  # the others are two-way ones, which we repair in our own way
    assert (ours.std_errors[terms] ** 2)[is_positive].tolist() == pytest.approx(variances[is_positive], rel=1e-8)
    for term in np.array(terms)[~is_positive]:
        given = arguments(theirs)
        one_way = [estimator(PANEL, "y", **given | {"clusters": name}).std_errors[term] for name in given["clusters"]]
        assert ours.std_errors[term] == pytest.approx(max(one_way))
    if theirs["wu_hausman"] and estimator is two_stage:
        expected = pytest.approx(theirs["wu_hausman"]["stat"], rel=1e-8), theirs["wu_hausman"]["df2"]
        assert (ours.wu_hausman.stat, ours.wu_hausman.df_denom) == expected
        assert (ours.robust_wu_hausman.stat, ours.robust_wu_hausman.df_denom) == expected


@pytest.mark.parametrize("steps", [1, 2])
def test_difference_gmm_gives_the_numbers_of_plm(steps):
    ours = dynamic_panel(PANEL, "n", {"n": 1, "c": 0}, {"n": (2, 4)}, firm="firm", steps=steps)
    theirs = R["dynamic_panels"][steps - 1]
    assert list(ours.params[:2]) == pytest.approx(theirs["params"], rel=1e-9)
    assert list(ours.std_errors[:2]) == pytest.approx(theirs["std_errors"], rel=1e-8)
