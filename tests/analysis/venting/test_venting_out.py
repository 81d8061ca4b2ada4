import json
import re
import shutil
from dataclasses import replace

import numpy as np
import polars as pl
import pytest

from tests.support import plant
from tradewake.analysis.estimators import fixed_effects, two_stage
from tradewake.analysis.output.report.sections import sections
from tradewake.analysis.results.analysis import AnalysisResults
from tradewake.analysis.results.confidence_sets import pieces_of
from tradewake.analysis.results.store import read_results
from tradewake.analysis.run import estimate
from tradewake.analysis.specifications.users import add_specifications
from tradewake.analysis.venting import figures, tables, world
from tradewake.core.errors import TradewakeError
from tradewake.core.paths import Study
from tradewake.core.sql import connect
from tradewake.settings import read_settings
from tradewake.settings.specification import Specification
from tradewake.simulator.draws import YEARS
from tradewake.simulator.economy import draw_economy
from tradewake.simulator.slump import VENTING
from tradewake.simulator.study import SOURCES, simulate
from tradewake.warehouse.build import build
from tradewake.warehouse.connection import open_warehouse

pytestmark = pytest.mark.slow

OWN = """
[[specification]]
name = "small"
like = "total_sales"
where = ["boom_employment < 60", "sector not in 10, 11"]
controls = []
add_controls = "log(assets_boom)"
clusters = "region"
"""


@pytest.fixture(scope="module")
def estimated(simulated, tmp_path_factory):
    study = Study(shutil.copytree(simulated.root, tmp_path_factory.mktemp("venting") / "study"))
    study.settings.write_text(study.settings.read_text() + OWN)
    return study, estimate(study, ["venting_out"])[0]["venting_out"]


def named(outcome, name):
    return next(
        part for part in outcome.parts if name in (getattr(part, "specification", ""), getattr(part, "name", ""))
    )


def frame(study, sql):
    with open_warehouse(study) as warehouse:
        return warehouse.sql(sql).pl()


@pytest.fixture(scope="module")
def large(tmp_path_factory):
    """The shared study's 400 firms hold too few exporters for a strong instrument."""
    sources = SOURCES - {"firm_to_firm", "wiod", "amadeus", "macro", "products"}
    simulate(study := Study(tmp_path_factory.mktemp("large")), 10_000, seed=0, sources=sources)
    study.settings.write_text(study.settings.read_text() + OWN)
    build(study)
    return study, estimate(study, ["venting_out"])[0]["venting_out"]


def test_planted_values_are_recovered_from_the_files_and_told_from_zero(large):
    study, _ = large
    truth = pl.DataFrame(json.loads(study.truth.read_text()))
    both = pl.read_csv(study.estimates).join(truth, on=["analysis", "specification", "term"])
    assert both.height == 4
    assert ((both["estimate"] - both["value"]).abs() < 3 * both["std_error"]).all()
    assert (3 * both["std_error"] < both["value"].abs()).all()


def test_two_stages_find_the_planted_elasticity_and_least_squares_does_not():
    """On the simulator's own numbers, with its productivity left in the error and the town's vehicles as instrument."""
    economy = draw_economy(3000, seed=0)
    exports = np.column_stack([np.bincount(x.firm, x.value, 3000) for x in economy.trade["export"]])
    is_boom, town = np.array(YEARS) <= 2008, economy.slump.town
    levels = {"y": exports, "x": economy.sales, "z": economy.slump.vehicles[town], "staff": economy.employment}
    with np.errstate(divide="ignore", invalid="ignore"):
        data = pl.DataFrame({n: np.log(x[:, ~is_boom].mean(1) / x[:, is_boom].mean(1)) for n, x in levels.items()})
    found = two_stage(data.with_columns(town=town), "y", "x", "z", controls="staff", clusters="town")
    ((low, high),) = found.anderson_rubin(0.99)
    assert low < VENTING < high < 0
    assert found.least_squares.conf_int(0.99)["lower"]["x"] > high


def test_every_row_of_the_papers_tables_is_estimated_or_explained(estimated):
    _, outcome = estimated
    wanted = {row.name for table in tables.catalogue()[0] for row in table.rows}
    missing = wanted - {estimation.specification for estimation in outcome.estimations}
    explained = [sentence for sentence in outcome.omitted if sentence.startswith("Left out")]
    counts = [s.split(". ")[0].count("`") // 2 + sum(map(int, re.findall(r"and (\d+) more", s))) for s in explained]
    assert len(missing) == sum(counts) < 10
    assert not [sentence for sentence in explained if "No firm has" in sentence]
    sample = dict(named(outcome, "sample").table.rows())
    assert sum(sample.values()) == frame(estimated[0], "select count(distinct firm_id) from firm_panel").item()
    assert sample["in the sample"] == named(outcome, "domestic_sales").results.nobs
    assert named(outcome, "binned").table["firms"].min() >= 6


def test_weak_instruments_are_named_and_kept_off_the_chart(estimated):
    _, outcome = estimated
    weak = [
        (e, name) for e in outcome.exhibits if "F" in e.table.columns for name in e.table.filter(pl.col("F") < 10)[:, 0]
    ]
    assert weak
    for exhibit, name in weak:
        said = named(outcome, name).warnings if name == "small" else [w for w in exhibit.warnings if f"`{name}`" in w]
        assert any("weak" in warning for warning in said)
        assert name not in named(outcome, "across").table["specification"]


def test_exposure_robust_errors_belong_to_the_same_estimate(estimated):
    ours, theirs = (named(estimated[1], f"total_sales_levels{end}").results for end in ("", "_shift_share"))
    assert theirs.params["sales_growth"] == pytest.approx(ours.params["sales_growth"])
    assert 0.3 < theirs.std_errors["sales_growth"] / ours.std_errors["sales_growth"] < 3


def test_the_baselines_point_to_twins_whose_null_imposed_sets_are_reported(large):
    study, outcome = large
    for name in ("domestic_sales", "total_sales"):
        base, twin = named(outcome, name), named(outcome, f"{name}_shift_share")
        (row,) = pl.read_csv(study.estimates).filter(specification=twin.specification).to_dicts()
        assert pieces_of(row) == [pytest.approx(piece) for piece in twin.results.null_imposed_interval()]
        assert row["nobs"] == base.results.nobs
        assert f"Report that of `{name}_shift_share`" in " ".join(base.warnings)
        assert "null_imposed_interval" not in " ".join(twin.warnings)
    notes = [named(outcome, "small").method, named(outcome, "samples").note, named(outcome, "across").note]
    assert all("can be far too narrow" in note for note in notes)
    assert "too narrow" not in named(outcome, "local").method + named(outcome, "reverse").note


def test_the_demand_share_of_a_planted_variance():
    demand, supply = np.random.default_rng(0).standard_normal((2, 100_000)) * [[1], [2]]
    share = figures.demand_share(-2 * (demand + supply) + 3 * supply, demand + supply, -2)
    assert share["demand_share"] == pytest.approx(1 / 5, abs=0.005)


def test_destination_effects_are_net_of_origins_and_products():
    rows = [
        (destination, origin, product, np.exp(i + 2 * j + 5 * k))
        for i, destination in enumerate("ABC")
        for j, origin in enumerate("XY")
        for k, product in enumerate(["01", "02"])
        if (i, j, k) not in ((0, 0, 0), (2, 1, 1))
    ]
    imports = pl.DataFrame([*rows, ("D", "Z", "03", 9.0)], ["destination", "origin", "product", "value"], orient="row")
    effects = world._destination_effects(imports, 2)
    assert list(effects["effect"] - effects["effect"][0]) == pytest.approx([0, 1, 2])  # and D compares with none


def test_unit_values_are_relative_to_the_year_before_the_booms_last():
    with connect() as warehouse:
        warehouse.execute("""
            create view venting_settings as select 2008 as boom_end;
            create view relative_unit_values as
            select 'USA' as destination, m as product, y as year,
                m + abs(y - 2007) * -0.1 + (m % 2 - 0.5) * (y = 2006)::int as fixed_weights
            from range(4) as markets(m), range(2006, 2010) as years(y)""")
        found = world.unit_values(warehouse, "fixed_weights").results.params
    assert found.to_dict() == pytest.approx({"year_2006": -0.1, "year_2008": -0.1, "year_2009": -0.2})


def test_a_region_without_a_match_and_absent_controls_are_reported(own_study):
    plant(
        own_study,
        """
            update intermediate.int_boom_bust_means set region = 'nowhere' where region < '03';
            update intermediate.int_venting_firm_years set capital = null;
            delete from raw.firm_variables; delete from raw.files where source = 'shipments'""",
    )
    lost = frame(own_study, "from boom_bust_changes where region = 'nowhere' and status = 'continuing exporter'").height
    outcome = estimate(own_study, ["venting_out"])[0]["venting_out"]
    assert f"left out: {lost} (its region is not in regions)" in named(outcome, "sample").warnings[0]
    assert "cannot give the paper's controls (tfp)" in named(outcome, "total_sales").warnings[0]
    for words in ("No firm has `plants_boom`", "Without `shipments`"):
        assert words in " ".join(outcome.omitted)


def test_the_report_has_the_figures_and_shows_each_table_once(estimated):
    study, _ = estimated
    (section,) = sections(study, read_results(study), stale=[])
    titles = [block["title"] for block in section["blocks"]]
    assert len(titles) == len(set(titles))
    drawn = {block["title"] for block in section["blocks"] if block["figure"]}
    assert drawn >= {"First stage and reduced form", "The estimate across specifications", "Your specifications"}


def test_a_users_specification_changes_only_what_it_names(estimated):
    study, outcome = estimated
    firms = frame(
        study,
        """select *, ln(boom) as assets from boom_bust_changes join firm_variable_changes using (firm_id)
        where variable = 'assets' and boom_employment < 60 and sector > '11'""",
    )
    options = {"controls": ["assets"], "instruments": {"sales_growth": "gravity_iv"}}
    peer = fixed_effects(firms, "exports_growth", ["sales_growth"], ["sector"], ["region"], **options)
    ours = named(outcome, "small").results
    assert (ours.nobs, *ours.params, *ours.std_errors) == pytest.approx((peer.nobs, *peer.params, *peer.std_errors))


def add(study, outcome=None, **settings):
    block = Specification(**{"name": "mine", "analysis": "venting_out" if outcome else "propagation"} | settings)
    outcome = replace(outcome, parts=[], omitted=[]) if outcome else AnalysisResults()
    with open_warehouse(study) as warehouse:
        add_specifications(outcome, block.analysis, warehouse, [block])
    return outcome


SALES = {"marts": ["firm_shocks", "firm_growth", "firm_panel"], "y": "sales_growth", "x": "export_direct"}


def test_any_analysis_takes_a_regression_on_marts_and_further_variables(simulated):
    options = {"absorb": "industry * year", "clusters": "firm_id", "where": ["year >= 2005", "plants > 1"]}
    (estimation,) = add(simulated, **SALES, **options, controls="export_direct * log(employment)").estimations
    rows = frame(
        simulated,
        """select *, industry || year as cell, export_direct * ln(employment) as c
        from firm_shocks join firm_growth using (firm_id, year) join firm_panel using (firm_id, year)
        where year >= 2005
            and firm_id in (select firm_id from firm_variables where variable = 'plants' and value > 1)""",
    )
    peer, ours = fixed_effects(rows, "sales_growth", ["export_direct", "c"], ["cell"], ["firm_id"]), estimation.results
    assert (ours.nobs, *ours.params, *ours.std_errors) == pytest.approx((peer.nobs, *peer.params, *peer.std_errors))
    assert estimation.analysis == "propagation"


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"x": "export_dirct"}, "Did you mean `export_direct`"),
        ({"marts": "firm_shock"}, "Did you mean `firm_shocks`"),
        ({"marts": "raw.firms"}, "no mart"),
        ({"marts": ["firm_growth", "firm_trade"]}, "count rows twice"),
        ({"marts": ["firm_growth", "boom_bust_changes"]}, "Say which, like `firm_growth.sales_growth`"),
        ({"marts": ["firm_growth", "region_instruments"]}, "shares no key"),
        ({"marts": []}, "Give `like`"),
        ({"like": "sales"}, "no specification `sales` to start from"),
        ({"x": "industry"}, "holds text"),
        ({"x": 'year" from raw.firms --'}, "There is no column"),
        ({"where": "year > 2005 or true"}, "cannot read"),
        ({"where": "year == last"}, "holds numbers"),
        ({"instruments": "export_direct"}, "two roles"),
        ({"trends": "year"}, "a group times a number"),
    ],
)
def test_a_mistake_names_its_block_and_the_remedy(simulated, settings, message):
    with pytest.raises(TradewakeError, match=r'\[\[specification\]\] "mine": .*' + message):
        add(simulated, **SALES | settings)


def test_names_are_checked_and_an_empty_sample_is_explained(estimated, tmp_path):
    study, outcome = estimated
    assert "0 usable rows" in add(study, outcome, like="local", where='sector == "\'; drop table x"').omitted[0]
    with pytest.raises(TradewakeError, match="already has"):
        add(study, outcome, like="local", name="total_sales")
    other = Study(tmp_path)
    other.settings.write_text('[[specification]]\nname = "a"\nanalysis = "propogation"')
    with pytest.raises(TradewakeError, match="Did you mean `propagation`"):
        estimate(other)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('[[specification]]\nname = "a"\n[[specification]]\nlike = "a"', "line 3: this [[specification]] block has no"),
        ('[[specification]]\nname = "a"\ncluster = "b"', "line 3: unknown setting `cluster`. Did you mean `clusters`"),
        ('[[specification]]\nname = "=1+1"', "start it with a letter"),
        ("[venting]\nboom_end = 2010", "`bust_start` cannot be 2009: with this `boom_end` it must be 2011 or later"),
        ("[venting]\nsector_digits = 3", "must have 3 characters"),
        ('[venting]\npeers = ["Atlantis"]', '"Atlantis" is no country'),
    ],
)
def test_faulty_settings_are_refused(tmp_path, text, message):
    (tmp_path / "t.toml").write_text(text)
    with pytest.raises(TradewakeError, match=re.escape(message)):
        read_settings(tmp_path / "t.toml")
