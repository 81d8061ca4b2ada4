"""The gate's rules, on tables small enough to work out by hand."""

import itertools
from dataclasses import replace

import numpy as np
import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import linprog

from tradewake.analysis.output.release.cells import judge
from tradewake.analysis.output.release.control import DisclosureControl
from tradewake.analysis.output.release.text import Screen
from tradewake.analysis.results.analysis import AnalysisResults
from tradewake.analysis.results.contributors import (
    count_firms,
    count_sellers_and_buyers,
    count_with_and_without,
    read_counts,
)
from tradewake.analysis.results.disclosure import PUBLIC, DisclosureMetadata, Total
from tradewake.analysis.results.exhibit import Exhibit
from tradewake.analysis.results.regression_contributors import of_terms
from tradewake.analysis.results.store import StoredResults
from tradewake.core.sql import connect
from tradewake.settings.disclosure import PRESETS, Disclosure

RULES = Disclosure().rules


def released(cells, rules=RULES, totals=()):
    """Each cell lists its firms' sales."""
    rows = pl.DataFrame(
        [(cell, f"{cell}{i}", float(x)) for cell, sales in cells.items() for i, x in enumerate(sales)],
        ["cell", "firm_id", "sales"],
        orient="row",
    )
    table = rows.group_by("cell", maintain_order=True).agg(pl.sum("sales"))
    shown = judge(table, DisclosureMetadata(["cell"], [count_firms(rows, ["cell"], "sales")], totals), rules).table
    assert shown["withheld"].to_list() == shown["sales"].is_null().to_list()
    return set(shown.drop_nulls()["cell"])


@pytest.mark.parametrize(
    ("preset", "passing"),
    [
        ("bundesbank", {"five", "ten", "just under"}),
        ("france", {"four", "five", "ten", "just under", "at the limit", "two giants", "offsetting"}),
        ("acro", {"ten"}),
    ],
)
def test_each_preset_at_its_limits(preset, passing):
    cells = {
        "two": [1, 1],
        "four": [1] * 4,
        "five": [1] * 5,
        "ten": [1] * 10,
        "just under": [44, 40, 6, 5, 5],
        "at the limit": [45, 40, 5, 5, 5],
        "one giant": [850] + [10] * 9,
        "two giants": [480, 480] + [5] * 8,
        "offsetting": [500, -500, 1, 1, 1],
    }
    assert released(cells, PRESETS[preset]) == passing


def test_a_setting_overrides_its_preset():
    assert Disclosure(preset="France", fewest_firms=7).rules == replace(PRESETS["france"], fewest_firms=7)


def test_firms_are_counted_once_and_sellers_apart_from_buyers():
    links = pl.DataFrame(
        [("one seller", "s", f"b{i}", 1.0) for i in range(50)]
        + [("one buyer", f"s{i}", "b", 1.0) for i in range(50)]
        + [("many rows", f"s{i % 4}", f"b{i}", 1.0) for i in range(50)]
        + [("many small links", "s" if i < 90 else f"s{i}", f"b{i}", 1.0) for i in range(100)]
        + [("fine", f"s{i}", f"b{i}", 1.0) for i in range(5)],
        ["flow", "seller_id", "buyer_id", "value"],
        orient="row",
    )
    table = links.group_by("flow").agg(pl.sum("value"))
    verdict = judge(table, DisclosureMetadata(["flow"], count_sellers_and_buyers(links, ["flow"], "value")), RULES)
    assert verdict.table.drop_nulls()["flow"].to_list() == ["fine"]
    assert verdict.fewest == {"sellers": 5, "buyers": 5}


@pytest.mark.parametrize("by", [[], ["cell"]])
def test_the_warehouse_counts_as_a_frame_does(by):
    rng = np.random.default_rng(0)
    rows = pl.DataFrame(
        {"cell": rng.integers(40, size=99), "firm_id": rng.integers(9, size=99), "x": rng.normal(size=99)}
    )
    rows = rows.with_columns(pl.when(pl.col("x") < 1).then("x"), pl.when(pl.col("firm_id") > 0).then("firm_id"))
    ours, theirs = (count_firms(given, by, "x").counts for given in (rows, connect().from_arrow(rows.to_arrow())))
    assert ours.to_numpy() == pytest.approx(theirs.to_numpy())


def test_what_a_total_leaves_must_pass_too():
    safe = {"small": [1] * 6, "middle": [50] * 6, "large": [900] * 6}
    total = [Total(["sales"], is_disjoint=True)]
    assert released(safe, totals=total) == set(safe)
    assert released(safe | {"rare": [1, 1]}, totals=total) == {"middle", "large"}
    assert released(safe | {"one": [1], "another": [1]}, totals=total) == {"middle", "large"}  # each knows the other's
    assert released(safe | {"three": [1] * 3, "more": [1] * 3}, totals=total) == set(safe)
    assert released(safe | {"giant": [500, 1, 1, 1, 1]}, totals=total) == {
        "small",
        "large",
    }  # `small` would not hide it
    assert released(safe | {"giant": [1e9, 1, 1, 1, 1]}, totals=total) == {"middle", "large"}  # nothing would
    assert released(safe | {"rare": [1, 1], "nothing": [0] * 6}, totals=total) == {"middle", "large", "nothing"}


@settings(max_examples=40)
@given(st.lists(st.sampled_from([2, 9, 9]), min_size=16, max_size=16))
def test_no_linear_programme_finds_a_cell_from_the_row_and_column_totals(firms):
    table = pl.DataFrame(list(itertools.product(range(4), range(4))), ["a", "b"], orient="row")
    table = table.with_columns(firms=pl.Series(firms), x=pl.Series([(7 * i) % 16 + 1.0 for i in range(16)]))
    disclosure = DisclosureMetadata(
        ["a", "b"], [read_counts(table, ["a", "b"])], [Total(["x", "firms"], [by]) for by in "ab"]
    )
    hidden = judge(table, disclosure, RULES).table["withheld"].to_numpy()
    assert hidden[np.array(firms) == 2].all()
    sums = np.array([table[by] == i for by in "ab" for i in range(4)], float)[:, hidden]
    for cell in np.eye(hidden.sum()):
        low, high = (linprog(c, A_eq=sums, b_eq=sums @ table["x"].to_numpy()[hidden]).fun for c in (cell, -cell))
        assert -high - low > 0.5


def test_a_bridge_between_two_hidden_blocks_is_protected():
    """Every row and column already has two hidden cells, yet the totals together give the bridge."""
    blocks = {*itertools.product((0, 1), (0, 1)), *itertools.product((2, 3), (2, 3)), (1, 2)}
    cells = [(a, b, 3 if (a, b) in blocks else 9, 1.0) for a in range(4) for b in range(4)]
    table = pl.DataFrame(cells, ["a", "b", "firms", "x"], orient="row")
    totals = [Total(["x"], [by], is_disjoint=True) for by in "ab"]
    shown = judge(table, DisclosureMetadata(["a", "b"], [read_counts(table, ["a", "b"])], totals), RULES).table
    assert shown.filter((pl.col("a") > 1) != (pl.col("b") > 1))["x"].null_count() > 1


@pytest.mark.parametrize(
    ("taken", "firms", "left"),
    [
        ([0, 50, 1, 30, 9, 40], [99, 9, 1, 9, 9, 9], [500, 450, None, None, None, 370]),
        ([0, 1], [99, 1], [None, None]),  # the rows that are left are known from other tables
    ],
)
def test_a_running_balance_does_not_give_a_step_away(taken, firms, left):
    table = pl.DataFrame({"step": range(len(taken)), "taken": taken, "left": 500 - np.cumsum(taken)})
    contributors = read_counts(table.with_columns(firms=pl.Series(firms)), ["step"])
    shown = judge(
        table, DisclosureMetadata(["step"], [contributors], [Total(["taken"], running=["left"])]), RULES
    ).table
    assert shown["left"].to_list() == left


def test_a_part_may_have_no_firms_but_not_few_nor_all_but_few():
    table = pl.DataFrame({"firms": 100, "some": [0, 2, 50, 98, 100]}).with_row_index()
    sides = count_with_and_without(table, ["index"], pl.col("some"), pl.col("firms"), ["some"])
    shown = judge(table, DisclosureMetadata(["index"], [read_counts(table, ["index"]), sides]), RULES).table
    assert shown["some"].to_list() == [0, None, 50, None, 100]
    assert shown["firms"].null_count() == 0


def test_a_median_is_never_a_firms_exact_value():
    table = pl.DataFrame({"firms": [19, 21], "median": [123456.7, 765432.1]})
    shown = judge(table, DisclosureMetadata([], [read_counts(table, ["firms"])], quantiles=["median"]), RULES).table
    assert shown["median"].to_list() == [None, 770000]


def test_a_term_rests_on_the_firms_that_identify_it():
    firm, year = pl.col("firm_id"), pl.col("year")
    rows = pl.DataFrame(list(itertools.product(range(30), range(10))), ["firm_id", "year"], orient="row")
    terms = {
        "rare": firm < 2,
        "nearly_all": firm >= 3,
        "coded_one_and_two": 1 + (firm < 4),
        "slope_of_two": (firm < 2) * year,
        "half": firm < 15,
    }
    rows = rows.with_columns(**terms, switch=(firm < 12) | ((firm == 20) & (year > 4)), most=firm < 16, rest=firm > 15)

    def counts(*names, **how):
        return of_terms(rows, names, **how).counts["n_firms"].to_list()

    assert [counts(name)[0] for name in terms] == [2, 3, 4, 2, 15]
    assert counts("rare", "constant") == [2, 2]
    assert (counts("switch"), counts("switch", within_firms=True)) == ([13], [1])
    assert counts("half", "most") == [1, 1]  # they differ in one firm
    assert counts("half", "rest", "constant") == [1, 1, 1]  # the constant is that firm's mean


def test_what_is_not_declared_is_withheld():
    table = pl.DataFrame({"year": [2001, 2002], "firms": 50, "forgotten": 7.5})
    exhibit = Exhibit("new", "none", "", "", table)
    some = DisclosureMetadata(["year"], [read_counts(table.head(1), ["year"], columns=["firms"])])
    stored, control = StoredResults(), DisclosureControl(RULES, Screen([]))
    parts = [
        exhibit,
        replace(exhibit, name="some", disclosure=some),
        replace(exhibit, name="public", disclosure=PUBLIC),
    ]
    stored.replace("new", AnalysisResults(parts), "")
    passed = control.let_through(stored).sections["new"].exhibits
    assert list(passed) == [1, 2]
    assert passed[1].table.rows() == [(2001, 50, None, True), (2002, None, None, True)]
    assert control.checks["status"].to_list() == ["withheld", "partly withheld", "public"]
    assert "does not declare" in control.checks["remark"][0]


def test_words_lose_ids_amounts_and_counts():
    screen = Screen(["ACME-1"])
    assert screen.message("ACME-1 and 3 firms, 1,204.5 in 2009 (`a_2`).") == "… and … firms, … in 2009 (`a_2`)."
    assert screen.prose("where `sales < 912`, `firm_id != 'A'`, `year > 2004`") == (
        "where `sales < …`, `firm_id != …`, `year > 2004`"
    )
    defaults = "`gravity_population` = 0.3 and `gravity_distance` = -0.15 are defaults."
    assert screen.prose(defaults + " Where `sales = 912`.") == defaults + " Where `sales = …`."
    assert screen.name("without_ACME-1_or_7654321") == "without_withheld1_or_withheld2"
    assert screen.omission("`x` is left out. Two rows of firm ab share a year.") == "`x` is left out."
