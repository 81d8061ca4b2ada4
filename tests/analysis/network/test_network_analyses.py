import numpy as np
import polars as pl
import pytest
from polars.testing import assert_frame_equal

from tests.support import query
from tradewake.analysis.estimators import EstimationError, fixed_effects
from tradewake.analysis.network import in_warehouse, link_response, shape
from tradewake.analysis.network.link_values import LinkSums
from tradewake.analysis.network.sample import ShockSample
from tradewake.analysis.results.contributors import count_sellers_and_buyers
from tradewake.analysis.run import ANALYSES
from tradewake.core.sql import connect
from tradewake.settings import Settings
from tradewake.simulator.draws import YEARS
from tradewake.simulator.economy import draw_economy
from tradewake.simulator.link_response import planted
from tradewake.warehouse.connection import open_warehouse


def test_a_regression_in_the_warehouse_equals_one_on_a_frame():
    rng = np.random.default_rng(0)
    cell, x = rng.integers(150, size=600), rng.standard_normal(600)
    rows = pl.DataFrame({"cell": cell, "cluster": rng.integers(30, size=600), "x": x})
    rows = rows.with_columns(y=pl.when(pl.col("x") < 2).then(pl.Series(cell / 50 + x + x * rng.standard_normal(600))))
    warehouse = connect()
    warehouse.register("given", rows.to_arrow())
    ours = in_warehouse.slope(warehouse, "from given", "x")
    theirs = fixed_effects(rows, "y", ["x"], ["cell"], ["cluster"])
    assert (ours.nobs, ours.df, ours.dropped) == (theirs.nobs, theirs.df, theirs.dropped)
    assert (*ours.params, *ours.std_errors, ours.r_squared) == pytest.approx(
        (*theirs.params, *theirs.std_errors, theirs.r_squared)
    )
    cells = pl.col("y") - pl.col("y").mean().over("cell")
    assert in_warehouse.explained(warehouse, "from given")["r_squared"] == pytest.approx(
        1 - rows.select(cells.var() / pl.col("y").var()).item()
    )


def test_bins_of_tied_shocks_depend_on_no_last_digit_and_no_order():
    rng = np.random.default_rng(0)
    firm, market = np.divmod(np.arange(900), 3)  # every firm has the same three shocks
    rows = pl.DataFrame({"firm_id": firm, "cell": firm, "cluster": market, "x": market / 7, "y": rng.normal(size=900)})
    again = rows.with_columns(pl.col("x", "y") * pl.Series(1 + rng.integers(3, size=900) * 2.0**-52)).reverse()
    warehouse = connect()
    warehouse.register("built", rows.to_arrow())
    warehouse.register("rebuilt", again.to_arrow())
    first, second = (in_warehouse.binned(warehouse, f"from {name}") for name in ("built", "rebuilt"))
    assert_frame_equal(first, second, rel_tol=1e-9, abs_tol=1e-12)


def link_sums(links):
    warehouse = connect()
    warehouse.register("labelled_links", links.to_arrow())
    warehouse.execute("""
        create view firm_links as from labelled_links;
        create view firm_panel as select buyer_sales as sales from labelled_links;
        create view link_dynamics as select value, 1 as links from labelled_links""")
    return LinkSums.read(warehouse, has_industries=True)


def test_regressions_from_sums_of_links_equal_those_on_the_links():
    """Fine cells leave some links alone, and with them some firms."""
    rng = np.random.default_rng(0)
    codes = pl.Series([f"{a}.{b}" for a in range(4) for b in range(3)] + [None])
    x, industries = rng.normal(18, 2, 700), rng.integers(len(codes), size=(2, 700))
    links = pl.DataFrame(
        {"year": rng.integers(2010, 2012, 700), "buyer_sales": np.exp(x) * (x > 15)}
        | {"value": np.exp(industries[0] / 5 + x / 2 + (x - 18) * rng.standard_normal(700))}
        | {f"{end}_id": pl.Series(rng.integers(300, size=700)).cast(pl.String) for end in ("seller", "buyer")}
        | {"seller_industry": codes.gather(industries[0]), "buyer_industry": codes.gather(industries[1])}
    )
    sums = link_sums(links)
    for digits, width in enumerate([0, 1, 3]):
        cell = pl.concat_str(pl.col("year") * bool(digits), pl.col("^.*_industry$").str.head(width))
        rows = links.with_columns(y=pl.col("value").log(), x=pl.col("buyer_sales").log(), cell=cell)
        (ours, ends), theirs = sums.regress(digits), fixed_effects(rows, "y", ["x"], ["cell"])
        assert (ours.nobs, ours.df, ours.dropped) == (theirs.nobs, theirs.df, theirs.dropped)
        assert (*ours.params, *ours.std_errors, ours.r_squared) == pytest.approx(
            (*theirs.params, *theirs.std_errors, theirs.r_squared), rel=1e-10
        )
        assert [end.counts.item() for end in ends] == [
            rows[theirs.positions][f"{end}_id"].n_unique() for end in ("seller", "buyer")
        ]
    assert ours.dropped["alone in an effect"] > 20
    for constant in ({"value": 7.0}, {"buyer_sales": 7.0}, {"buyer_sales": 0.0}):
        with pytest.raises(EstimationError, match="does not vary"):
            link_sums(links.with_columns(**constant)).regress(1)


def test_firms_totals_count_the_same_ends_as_their_links(simulated):
    with open_warehouse(simulated) as warehouse:
        ours = shape.ends_by_firm(warehouse, "true", ["year"], "value")
        theirs = count_sellers_and_buyers(warehouse.sql("from firm_links"), ["year"], "value")
    for one, other in zip(ours, theirs, strict=True):
        assert one.who == other.who
        np.testing.assert_allclose(one.counts, other.counts)


def test_planted_responses_of_suppliers_are_recovered_and_told_from_zero():
    """From the simulator's arrays, at a size that would take minutes through the files."""
    economy = draw_economy(6000, seed=0)
    suppliers = np.column_stack([np.bincount(links.buyer, minlength=6000) for links in economy.links])
    firm, t = np.divmod(np.arange(suppliers.size), len(YEARS))
    panel = pl.DataFrame(
        {"firm_id": firm, "year": YEARS[0] + t, "is_importer": 1, "is_exporter": 1}
        | {"log_suppliers": np.log(np.where(suppliers > 0, suppliers, np.nan)).ravel()}
        | {name: np.c_[np.full(6000, np.nan), economy.shocks[name]].ravel() for name in link_response.DIRECT}
    )
    fits = {
        f"suppliers_h{h}": link_response.project(ShockSample(panel, "", {}), "suppliers", h).results for h in (1, 2, 3)
    }
    for name, term, value in planted()[:6]:
        assert fits[name].params[term] == pytest.approx(value, abs=3.5 * fits[name].std_errors[term])
        assert fits[name].pvalues[term] < 0.01


def outcome(study, name):
    with open_warehouse(study) as warehouse:
        return ANALYSES[name].run(warehouse, Settings())


def test_network_facts_have_every_part_and_agree_with_the_links(simulated):
    found = outcome(simulated, "network_facts")
    tables = {exhibit.name: exhibit.table for exhibit in found.exhibits}
    assert found.omitted == []
    assert tables["years"]["year", "links"].rows() == query(
        simulated, "select year, count(*) from firm_links group by 1 order by 1"
    )
    assert tables["industry_flows"]["share"].sum() == pytest.approx(1)
    assert tables["survival"].filter(place="home")["survival"].to_list() == pytest.approx([0.5, 0.5], abs=0.05)
    margins = tables["margins"].select(pl.exclude("side", "level", "units", "^.*_error$")).sum_horizontal()
    assert margins.to_list() == pytest.approx([1] * len(margins))  # the margins of eq. 28 add up
    both = tables["io_comparison"]
    assert np.corrcoef(both["coefficient"], both["official_coefficient"])[0, 1] > 0.9


def test_shocks_drawn_at_random_are_not_anticipated(simulated):
    estimations = outcome(simulated, "shock_validity").estimations
    assert [estimation.specification for estimation in estimations] == ["import_anticipation", "export_anticipation"]
    assert all(abs(f.results.params.iloc[0]) < 3 * f.results.std_errors.iloc[0] for f in estimations)
