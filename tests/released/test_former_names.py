"""Code and settings that were written for release ea50028 run as they are."""

import polars as pl
import pytest

from tradewake.analysis.output.release.folder import prepare
from tradewake.analysis.run import ANALYSES, estimate
from tradewake.core.errors import TradewakeError
from tradewake.settings import read_settings


def test_an_analysis_under_the_former_names_is_estimated_and_screened(own_study, monkeypatch):
    from tradewake.analysis.disclosure.basis import Basis, Total
    from tradewake.analysis.disclosure.counting import among
    from tradewake.analysis.disclosure.regressions import of_regression
    from tradewake.analysis.estimators import fixed_effects
    from tradewake.analysis.exhibit import Exhibit
    from tradewake.analysis.finding import Analysis, Finding, Outcome

    def run(warehouse, settings):
        rows = warehouse.sql(
            "select firm_id, industry, year, wage_bill, sales from firm_panel where wage_bill > 0"
        ).pl()
        keys = ["industry", "year"]
        table = rows.group_by(keys).agg(pl.sum("wage_bill"), firms=pl.n_unique("firm_id")).sort(keys)
        totals = [Total(["wage_bill", "firms"], by=["year"], is_disjoint=True)]
        basis = Basis(labels=keys, behind=[among(rows, keys, "wage_bill")], totals=totals)
        found = Outcome([Exhibit("wages", "by_industry", "Wage bills", "", table, basis=basis)])
        results = fixed_effects(rows, "wage_bill", ["sales"])
        found.add(Finding("wages", "slope", "", "", results, basis=of_regression(rows, results, "wage_bill")))
        assert found.findings[0].basis and found.exhibits[0].basis.behind
        return found

    monkeypatch.setitem(ANALYSES, "wages", Analysis("wages", [["firms", "amadeus"]], run, "firm_panel"))
    estimate(own_study, ["wages"])
    released = prepare(own_study).results
    (table,) = (exhibit.table for exhibit in released.sections["wages"].exhibits.values())
    assert table["firms"].min() >= 5 and table["wage_bill"].null_count() > 0
    assert released.estimates.filter(analysis="wages")["estimate"].count() == 2


def test_errors_are_caught_under_their_former_names():
    from tradewake.errors import TradewakeError as Former

    assert Former is TradewakeError


@pytest.fixture
def read(tmp_path):
    def read(text):
        (tmp_path / "tradewake.toml").write_text(text)
        return read_settings(tmp_path / "tradewake.toml")

    return read


def test_former_sections_join_their_topics(read):
    former = """
        [supply_chain]
        spell_years = 4
        [spillovers]
        draws = 5
        [event_study]
        hp_smoothing = 100
        [firm_dynamics]
        same_months = false"""
    present = """
        [spillovers]
        spell_years = 4
        draws = 5
        [sudden_stops]
        hp_smoothing = 100
        [reallocation]
        same_months = false"""
    assert read(former) == read(present) != read("")
    assert read(present).record()["supply_chain"]["spell_years"] == 4


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[supply_chain]\nspell_years = 4\n[spillovers]\nspell_years = 5", "two names of one section"),
        ("[event_study]\n\nhp_smoothing = -1", "line 3: `hp_smoothing` cannot be -1"),
        ("[supply_chain]\nspell_year = 4", "line 2: unknown setting `spell_year`. Did you mean `spell_years`?"),
    ],
)
def test_a_mistake_in_a_former_section_is_named(read, text, message):
    with pytest.raises(TradewakeError, match=message):
        read(text)


@pytest.mark.parametrize(
    ("text", "needs_build"),
    [
        ("[spillovers]\nspell_years = 4", True),
        ("[spillovers]\ndraws = 4", False),
        ("[sudden_stops]\nstop_z = 4", True),
        ("[sudden_stops]\nhp_smoothing = 4", False),
        ("[reallocation]\nabsence_years = 4", True),
        ("[reallocation]\ntfp_draws = 4", False),
        ("[machine]\nthreads = 4", False),
        ("reject_share = 0.1", True),
        ("[limits]\ncolumns = 4", True),
        ('[[extract]]\nsource = "firms"', True),
    ],
)
def test_a_setting_needs_a_build_only_if_it_did_before(read, text, needs_build):
    assert (read(text).record(of_build=True) != read("").record(of_build=True)) == needs_build
