"""Crises that leave a trace, and results that must not move with the unit of money. On planted truths."""

import numpy as np
import polars as pl
import pytest

from tests.analysis.estimators.test_production_function import economy
from tradewake.analysis.common.crises import Crisis, compare
from tradewake.analysis.products import product_margins
from tradewake.analysis.products.regressions import Regressions
from tradewake.analysis.reallocation.cleansing import add_selection
from tradewake.analysis.results.analysis import AnalysisResults
from tradewake.core.sql import connect
from tradewake.settings.reallocation import Reallocation

FIRST, SECOND = Crisis(1998, 1999), Crisis(2004, 2004)
YEARS = range(1996, 2008)


def episodes(crises, years=YEARS, **options):
    found = compare(crises, years, Reallocation(**options)).episodes
    return [sorted(year for year in found if found[year] == i) for i in sorted(set(found.values()))]


def test_each_crisis_has_the_years_before_it():
    assert episodes([FIRST, SECOND]) == [[1996, 1997, 1998, 1999], [2000, 2001, 2002, 2003, 2004]]
    assert episodes([FIRST, SECOND], crisis_window=1) == [[1997, 1998, 1999], [2003, 2004]]
    assert episodes([FIRST, SECOND], crisis_controls="all") == [list(YEARS)]
    assert episodes([FIRST], crisis_controls="all", crisis_window=1) == [[1997, 1998, 1999, 2000]]


def test_a_crisis_with_no_year_before_it_is_neither_compared_nor_a_control():
    comparison = compare([FIRST, SECOND], range(1999, 2008), Reallocation())
    assert (comparison.crises, min(comparison.episodes)) == ([SECOND], 2000)
    assert comparison.omitted[0].startswith("The crisis of 1998-1999 has no control year")


def test_the_note_names_the_years_and_the_defaults():
    note = compare([FIRST, SECOND], YEARS, Reallocation()).note
    assert "are 1996-1997, 2000-2003." in note and "`crisis_controls`" in note and "sudden stops" in note
    assert "default" not in compare([FIRST], YEARS, Reallocation(crisis_years=1998, crisis_controls="before")).note


def panel(crises, firms):
    """`scars` counts the crises that have begun, each of which has its effect for good."""
    firm, year = np.divmod(np.arange(firms * len(YEARS)), len(YEARS))
    year += YEARS[0]
    return firm, year, sum(year >= crisis.start for crisis in crises)


def estimates(found):
    return {one.specification: one.results for one in found.estimations}


@pytest.mark.parametrize("crises", [[FIRST], [FIRST, SECOND]])
def test_exporters_lasting_gain_and_the_lasting_fall_in_new_products(crises):
    rng, (firm, year, scars) = np.random.default_rng(0), panel(crises, 2000)
    is_exporter = firm % 2 == 0
    firms = pl.DataFrame({
        "firm_id": firm, "year": year, "is_exporter": is_exporter,
        "log_revenue": firm % 7 + 0.1 * scars * is_exporter + rng.normal(0, 0.05, len(firm)),
        "none_to_home": rng.random(len(firm)) < 0.25 - 0.08 * scars,
    }).with_columns(log_profits=None, tfp=None, home_to_export=None)  # fmt: skip
    found = {}
    for controls in ("before", "all"):
        regressions = Regressions(AnalysisResults())
        product_margins._in_crises(regressions, firms, crises, Reallocation(crisis_controls=controls))
        found[controls] = estimates(regressions.found)
    for name, planted in (("revenue", 0.1), ("revenue_with_status", 0.1), ("none_to_home_in_crisis", -0.08)):
        ours, pooled = found["before"][name], found["all"][name]
        assert abs(ours.params.iloc[0] - planted) < 3 * ours.std_errors.iloc[0] < abs(planted) / 2
        assert abs(pooled.params.iloc[0]) < abs(planted) / 2
        assert ours.dropped["neither a crisis nor a control year"] == (year > crises[-1].end).sum()


def test_the_triple_difference_with_two_lasting_crises():
    rng, (firm, year, scars) = np.random.default_rng(0), panel([FIRST, SECOND], 300)
    dependence, noise = firm % 30 / 30, rng.normal(0, 0.05, (2, len(firm)))
    sales = pl.DataFrame({
        "firm_id": firm, "year": year, "product": firm % 7, "dependence": dependence, "dependence_code": firm % 30,
        "home_sales": np.exp(noise[0]), "export_sales": np.exp(0.3 * scars * dependence + noise[1]),
    })  # fmt: skip
    sales = sales.with_columns(product="dependence_code")
    with connect() as warehouse:
        warehouse.register("firm_products", sales)
        regressions = Regressions(AnalysisResults())
        product_margins._triple_difference(regressions, warehouse, list(YEARS), [FIRST, SECOND], Reallocation())
    assert estimates(regressions.found)["triple_difference"].params.iloc[0] == pytest.approx(0.3, abs=0.02)


def test_selection_that_each_crisis_sharpens_for_good():
    """A crisis acts on the firms of the year before."""
    rng, (firm, year, scars) = np.random.default_rng(0), panel([FIRST, SECOND], 4000)
    tfp = rng.uniform(-1, 1, len(firm))
    exits = rng.random(len(firm)) < 0.4 - (0.05 + 0.15 * scars) * tfp
    firms = pl.DataFrame({"firm_id": firm, "year": year - 1, "tfp": tfp, "is_exit": exits}).with_columns(
        size_class=1, sampling_weight=None, labour_growth=None, sales_growth=None, is_importer=None
    )
    add_selection(found := AnalysisResults(), firms, [FIRST, SECOND], "firm")
    results = estimates(found)["exit"]
    planted = {"tfp": -0.05, "tfp_x_1998-1999": -0.15, "tfp_x_2004": -0.15, "tfp_x_after_1998-1999": -0.15}
    assert list(results.params.index) == list(planted)
    assert (abs(results.params - list(planted.values())) < 3 * results.std_errors).all()
    assert results.std_errors.max() < 0.02


def test_the_standardised_premium_is_the_same_in_any_unit_of_money():
    """Two industries whose elasticities of capital differ, and one where that is negative."""
    plants = economy().select(
        firm_id="id", year="year", industry4=(pl.col("id") % 3).cast(pl.String), is_exporter=pl.col("omega") > 0,
        log_value_added=pl.col("y") + pl.col("k") * (pl.col("id") % 3).replace_strict({0: 0.0, 1: 0.3, 2: -0.9}),
        log_employment="l", log_capital="k", log_materials="m",
    )  # fmt: skip
    premia = []
    for unit in (1e-6, 1, 500):
        money = pl.col("log_value_added", "log_capital", "log_materials") + np.log(unit)
        regressions = Regressions(AnalysisResults())
        firms = product_margins._with_tfp(regressions.found, plants.with_columns(money)).filter(year=2003)
        regressions.add("premium_tfp", firms, "tfp", ["is_exporter"], about=("", "", ""), absorb=["industry4"])
        premia.append(regressions.standardised[0]["estimate"])
        product_margins._warn_of_elasticities(regressions.found, firms)
        assert "implausible elasticities in industry 2. That is over" in regressions.found.estimations[0].warnings[0]
    assert premia == pytest.approx([premia[1]] * 3, rel=1e-6) and premia[1] > 1
