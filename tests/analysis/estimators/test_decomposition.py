import numpy as np
import polars as pl
import pytest

from tests.references.public_data import reference
from tests.support import REAL, needs_real_files
from tradewake.analysis.estimators import EstimationError, decompose_productivity
from tradewake.analysis.estimators.decomposition import FORMS

PEERS = {"mp": "melitz_polanec", "fhk": "foster_haltiwanger_krizan", "gr": "griliches_regev"}


def frame(*rows):
    return pl.DataFrame(rows, ["id", "year", "tfp", "l"], orient="row")


def drawn(seed):
    rng = np.random.default_rng(seed)
    columns = {"id": np.repeat(np.arange(40), 5), "year": np.tile(np.arange(2000, 2005), 40)}
    columns |= {"tfp": rng.normal(3, 1, 200), "l": rng.lognormal(3, 1, 200), "w": np.repeat(rng.integers(1, 4, 40), 5)}
    return pl.DataFrame(columns).filter(rng.random(200) < 0.7)


@needs_real_files
@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("case", ["toy_mp", "toy_fhk", "toy_gr", "colombian_mp", "colombian_fhk"])
def test_it_gives_the_numbers_of_dfvad(case):
    rows = reference("melitz_polanec")["computed"][f"dfvad_{case}"]["rows"]
    if case.startswith("toy"):
        data = pl.read_csv(REAL / "estimators/dfvad/firms.csv").rename({"t": "year", "s": "l"})
    else:
        plants = pl.read_csv(REAL / "estimators/gnr/colombian.csv", infer_schema_length=None)
        data = plants.select("id", "year", tfp=pl.col("RGO") - pl.col("L"), l=pl.col("L").exp())
    ours = decompose_productivity(data, method=PEERS[case.split("_")[1]])
    theirs = pl.DataFrame(rows).rename({"t": "year"}, strict=False)
    np.testing.assert_allclose(ours.to_numpy(), theirs.select(ours.columns).to_numpy(), atol=1e-12)


def test_the_papers_form_worked_by_hand():
    """Incumbents' shares go from (1/2, 1/2) to (1/4, 3/4), and their aggregate from 1.5 to 3.5."""
    old = [("a", 1, 1.0, 1), ("b", 1, 2.0, 1), ("gone", 1, 0.5, 2)]
    new = [("a", 2, 2.0, 1), ("b", 2, 4.0, 3), ("new", 2, 1.0, 1)]
    found = decompose_productivity(frame(*old, *new).to_pandas(), method="castillo_martinez").row(0, named=True)
    terms = {"within": 1.5, "between": 0.25, "cross": 0.25, "entry": -0.5, "exit": 0.5}
    assert found == pytest.approx({"year": 2, "total": 2, **terms})


@pytest.mark.parametrize("method", FORMS)
@pytest.mark.parametrize("seed", range(3))
def test_terms_add_up_and_a_weight_is_so_many_copies(method, seed):
    data, options = drawn(seed), {"method": method, "gaps": "separate"}
    ours = decompose_productivity(data.sample(fraction=1, shuffle=True, seed=seed), weights="w", **options)
    np.testing.assert_allclose(ours.drop("year", "total").sum_horizontal(), ours["total"], atol=1e-13)
    copies = pl.concat(data.filter(pl.col("w") > i).with_columns(pl.col("id") + 100 * i) for i in range(3))
    other_units = copies.with_columns(pl.col("tfp") + 7, pl.col("l") * pl.col("year"))
    np.testing.assert_allclose(ours.to_numpy(), decompose_productivity(other_units, **options).to_numpy(), atol=1e-12)
    long = decompose_productivity(data, weights="w", between=(2000, 2004), **options)
    assert long.select("year", "total").row(0) == pytest.approx((2004, ours["total"].sum()))
    assert long["gaps"][0] == 0  # no year lies beyond these two


def test_an_absence_is_never_silently_an_exit_and_an_entry():
    data = frame(*[("a", t, 1.0, 1) for t in (1, 2, 3)], ("b", 1, 3.0, 1), ("b", 3, 5.0, 1))
    with pytest.warns(UserWarning, match="2 entries and exits are of firms that are only absent"):
        counted = decompose_productivity(data)
    assert counted.select("entry", "exit").rows() == [(0, -1), (2, 0)]
    apart = decompose_productivity(data, gaps="separate")
    assert apart.select("entry", "exit", "gaps").rows() == [(0, 0, -1), (0, 0, 2)]


@pytest.mark.parametrize(("size", "term"), [(4, "gaps"), (0, "exit")])
def test_a_firm_without_productivity_is_alive_unless_its_row_is_padding(size, term):
    data = frame(("a", 1, 1.0, 1), ("a", 2, 1.0, 1), ("b", 1, 3.0, 1), ("b", 2, None, size))
    with pytest.warns(UserWarning, match="1 rows are left out"):
        assert decompose_productivity(data, gaps="separate")[term][0] == -1


def test_it_says_when_the_data_skip_a_year():
    with pytest.warns(UserWarning, match="compares 2005 with 2000"):
        decompose_productivity(frame(("a", 2000, 1.0, 1), ("a", 2005, 2.0, 1)))


@pytest.mark.parametrize(
    ("second", "options", "message"),
    [
        (("a", 2, 1.0, -1), {}, "levels, not in logs"),
        (("a", 1, 1.0, 1), {}, "share their id and year"),
        (("b", 1, 1.0, 1), {}, "needs two years"),
        (("b", 2, 1.0, 1), {}, "No firm is in both 1 and 2"),
        (("a", 2, 1.0, 1), {"between": (2, 1)}, "the earlier first"),
        (("a", 2, 1.0, 1), {"between": (1, 3)}, "two years with data"),
        (("a", 2, 1.0, 1), {"method": "olley"}, "Choose from"),
        (("a", 2, 1.0, 1), {"gaps": "drop"}, "gaps must be"),
    ],
)
def test_bad_input_is_refused(second, options, message):
    with pytest.raises(EstimationError, match=message):
        decompose_productivity(frame(("a", 1, 1.0, 1), second), **options)
