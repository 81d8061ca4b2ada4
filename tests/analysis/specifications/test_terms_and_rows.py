"""Specifications on small tables, beside the same regression on rows that SQL makes."""

import numpy as np
import polars as pl
import pytest

from tradewake.analysis.estimators import fixed_effects, poisson, two_stage
from tradewake.analysis.results.analysis import AnalysisResults
from tradewake.analysis.specifications.users import add_specifications
from tradewake.core.errors import TradewakeError
from tradewake.core.sql import connect
from tradewake.settings.specification import Specification

ODD = 'R&D (a-b/c) "x"; --'


def grid(rng, keep, **axes):
    places = np.indices([len(values) for values in axes.values()])
    rows = pl.DataFrame({name: np.array(axes[name])[at.ravel()] for name, at in zip(axes, places, strict=True)})
    return rows.filter(rng.random(rows.height) < keep).sample(fraction=1, shuffle=True, seed=0)


def noise(rng, rows, *names):
    return rows.with_columns(pl.Series(name, rng.lognormal(size=rows.height)) for name in names)


@pytest.fixture(scope="module")
def warehouse():
    """Every table has gaps. Firms change industry, and customs start a year after the accounts."""
    rng, ids, years, countries = (
        np.random.default_rng(0),
        [f"f{i}" for i in range(60)],
        range(2000, 2008),
        list("ABCDE"),
    )
    firms = noise(rng, grid(rng, 0.85, firm_id=ids, year=years), "y", "a", "b", "z", "z2", ODD)
    firms = firms.with_columns(
        pl.Series("industry", rng.choice(["01", "02", "10"], firms.height)),
        pl.Series("size", rng.choice(["small", "mid", "very large"], firms.height)),
        pl.col("a") + pl.col("z") + pl.col("z2"),
        country=pl.lit("HOME"),
    )
    flows = {"flow": ["export", "import"], "country": countries, "product": ["010121", "020110"]}
    trade = noise(rng, grid(rng, 0.3, firm_id=[*ids[5:], "unlisted"], year=years[1:], **flows), "value", "quantity")
    tables = {
        "firms": firms,
        "trade": trade,
        "rates": noise(rng, grid(rng, 0.95, country=countries, year=years), "rate"),
        "duties": noise(rng, grid(rng, 1, industry=[1, 2, 10], year=years), "duty"),
        "visits": noise(rng, grid(rng, 0.9, firm_id=ids, country=countries, year=years), "visits"),
        "main_market": noise(rng, pl.DataFrame({"firm_id": ids, "country": rng.choice(countries, 60)}), "age"),
        "abroad": noise(rng, grid(rng, 1, country=["X"], year=years), "gdp"),
    }
    for_all = grid(rng, 1, product=flows["product"], year=years).with_columns(flow=None, country=None)
    lines = [for_all, for_all.with_columns(flow=pl.lit("import")), for_all.with_columns(country=pl.lit("B"))]
    lines.append(for_all.with_columns(flow=pl.lit("export"), country=pl.lit("B")).filter(pl.col("year") > 2003))
    tables["tariffs"] = noise(rng, pl.concat(lines, how="vertical_relaxed"), "rate")
    with connect() as connection:
        for name, rows in tables.items():
            connection.from_arrow(rows.to_arrow()).create(name)
        connection.execute(
            "alter table rates add column delay interval; create view broken as select size::int as y from firms"
        )
        yield connection


def run(warehouse, *blocks, **settings):
    blocks = [Specification(**{"name": "mine", "analysis": "own"} | block) for block in (*blocks, settings)]
    add_specifications(found := AnalysisResults(), "own", warehouse, blocks)
    return found


def one(warehouse, **settings):
    found = run(warehouse, **settings)
    assert found.omitted == []
    return found.estimations[0]


def assert_same(estimation, peer):
    ours = estimation.results
    assert (ours.nobs, *ours.params, *ours.std_errors) == pytest.approx((peer.nobs, *peer.params, *peer.std_errors))


def shifted(table, alias, years, *keys, of="now"):
    same = " and ".join(f"{alias}.{key} = {of}.{key}" for key in keys)
    return f" left join {table} as {alias} on {same} and {alias}.year = now.year - {years}"


def test_lags_leads_and_differences_follow_the_calendar_and_come_before_where(warehouse):
    x = ["lag(a)", "lead(b, 2) / 2 - -1", "diff(log(1 + a), 2) * b", "lag(diff(z))"]
    ours = one(warehouse, marts="firms", y="diff(log(y))", x=x, where=["year >= 2004", "lag(size) != mid"])
    rows = warehouse.sql(f"""
        select ln(now.y / l1.y) as y, l1.a as p, f2.b / 2 + 1 as q, ln((1 + now.a) / (1 + l2.a)) * now.b as r,
            l1.z - l2.z as s
        from firms as now {shifted("firms", "l1", 1, "firm_id")} {shifted("firms", "l2", 2, "firm_id")}
            {shifted("firms", "f2", -2, "firm_id")}
        where now.year >= 2004 and l1.size != 'mid'""").pl()
    assert_same(ours, fixed_effects(rows, "y", list("pqrs")))
    assert "within `firm_id`." in ours.method and list(ours.results.params.index[:4]) == x


def test_fine_rows_take_columns_and_their_lags_from_tables_of_every_grain(warehouse):
    ours = one(
        warehouse,
        marts=["trade", "firms", "rates", "duties", "visits"],
        y="log(value / quantity)",
        x=["lag(a)", "diff(rate)", "lag(duty)", "visits"],
        absorb=["firm_id * product", "flow * year"],
        clusters="trade.country * industry",
    )
    rows = warehouse.sql(f"""
        select ln(value / quantity) as y, f1.a as p, r0.rate - r1.rate as q, duty, visits,
            now.firm_id || product as e1, flow || now.year as e2, now.country || f0.industry as cluster
        from trade as now {shifted("firms", "f0", 0, "firm_id")} {shifted("firms", "f1", 1, "firm_id")}
            {shifted("rates", "r0", 0, "country")} {shifted("rates", "r1", 1, "country")}
            {shifted("duties", "d1", 1, "industry", of="f1")} {shifted("visits", "v", 0, "firm_id", "country")}""").pl()
    assert_same(ours, fixed_effects(rows, "y", ["p", "q", "duty", "visits"], ["e1", "e2"], "cluster"))
    assert "`firms` is matched on `firm_id`, `year`. `rates` is matched on `country`, `year`." in ours.method
    assert not any("matched" in warning for warning in ours.warnings)


def test_a_lag_of_the_rows_own_column_stays_in_its_market(warehouse):
    before = shifted("trade", "l1", 1, "firm_id", "flow", "country", "product")
    rows = warehouse.sql(f"select now.value, l1.value as p from trade as now {before}").pl()
    assert_same(one(warehouse, marts="trade", y="value", x="lag(value)"), fixed_effects(rows, "value", "p"))


def test_a_tariff_for_all_partners_or_flows_holds_where_there_is_no_closer_one(warehouse):
    rows = warehouse.sql("""
        select value, rate from trade join tariffs on trade.year = tariffs.year and trade.product = tariffs.product
            and coalesce(trade.flow = tariffs.flow, true) and coalesce(trade.country = tariffs.country, true)
        qualify row_number() over (partition by trade.rowid order by tariffs.country, tariffs.flow) = 1
        """).pl()
    ours = one(warehouse, marts=["trade", "tariffs"], y="value", x="rate")
    assert_same(ours, fixed_effects(rows, "value", "rate"))
    assert not any(ours.results.dropped.values())


def test_a_table_of_firms_that_might_be_one_of_markets_is_warned_of_and_the_remedy_works(warehouse):
    given = {"marts": ["trade", "main_market"], "y": "value", "x": "age"}
    assert '"main_market.firm_id", "main_market.country" in `join_on`' in one(warehouse, **given).warnings[0]
    for keys in (["firm_id"], ["firm_id", "country"]):
        ours = one(warehouse, **given, join_on=[f"main_market.{key}" for key in keys])
        rows = warehouse.sql(f"from trade join main_market using ({', '.join(keys)})").pl()
        assert_same(ours, fixed_effects(rows, "value", "age"))
        assert not ours.warnings


def test_categories_leave_out_their_reference_and_the_levels_that_the_sample_lacks(warehouse):
    ours = one(
        warehouse,
        marts="firms",
        where="year in 2001, 2002, 2005",
        y="y",
        x=["category(year, 2002) * a", "category(size, 'very large') * category(industry, 01)"],
        controls="category(size) * b",
        labels={"size": "Size", "a": "Shock", "year=2005": "Late", "y": "Sales"},
    )
    cells = [(size, industry) for size in ("mid", "small") for industry in ("02", "10")]
    columns = {f"year={year} * a": pl.col("year").eq(year) * pl.col("a") for year in (2001, 2005)}
    columns |= {f"size={s} * industry={i}": pl.col("size").eq(s) & pl.col("industry").eq(i) for s, i in cells}
    columns |= {"constant": 1} | {
        f"size={s} * b": pl.col("size").eq(s) * pl.col("b") for s in ("mid", "small", "very large")
    }
    rows = warehouse.sql("from firms where year in (2001, 2002, 2005)").pl().with_columns(**columns)
    peer = fixed_effects(rows, "y", [name for name in columns if name != "constant"])
    assert_same(ours, peer.in_order(list(columns)))
    assert list(ours.results.params.index) == list(columns) and ours.method.startswith("Sales: `y` on")
    assert [ours.labels[term] for term in ("year=2005 * a", "size=mid * industry=02")] == [
        "Late × Shock",
        "Size: mid × industry=02",
    ]


def test_categories_can_be_averaged_and_instrumented(warehouse):
    ours = one(
        warehouse,
        marts="firms",
        y="y",
        x="category(size, mid) * a",
        instruments="category(size) * z",
        average_by="firm_id",
    )
    means = [
        f"avg((size = '{s}')::int * {v}) as {v}{i}" for v in "az" for i, s in enumerate(["mid", "small", "very large"])
    ]
    rows = warehouse.sql(f"select avg(y) as y, {', '.join(means)} from firms group by firm_id").pl()
    assert_same(ours, two_stage(rows, "y", ["a1", "a2"], ["z0", "z1", "z2"]))


@pytest.mark.parametrize("method", ["ols", "2SLS", "liml", "gmm", "ppml"])
def test_the_method_picks_the_estimator(warehouse, method):
    base = {"name": "base", "marts": "firms", "y": "y", "x": "a", "instruments": ["z", "z2"], "absorb": "year"}
    rows, shared = warehouse.sql("from firms").pl(), {"absorb": "year", "weights": "b"}
    if method == "ppml":
        peer, own = poisson(rows, "y", "a", exposure="z", **shared), {"exposure": "z"}
    else:
        how = {} if method == "ols" else {"instruments": ["z", "z2"], "method": method.lower()}
        peer, own = two_stage(rows, "y", "a", **how, **shared), {}
    assert_same(run(warehouse, base, like="base", method=method, weights="b", **own).estimations[1], peer)


EXPORTS = "(select firm_id, country, year, sum(value) as value from trade where flow = 'export' group by all)"
GRAVITY = {"marts": ["trade", "rates", "firms"], "y": "value", "x": "log(rate)", "where": "flow == export"}


@pytest.mark.parametrize(
    ("cells", "firm_years"),
    [
        (
            ["firm_id", "country", "year"],
            f"(select distinct firm_id from {EXPORTS}), (select distinct year from trade)",
        ),
        (["firm_id * year", "country"], f"(select distinct firm_id, year from {EXPORTS})"),
        (["firms.firm_id * year", "country"], "(select firm_id, year from firms where year > 2000)"),
    ],
    ids=["all", "exporting years", "years alive"],
)
def test_zeros_fill_the_combinations_that_are_named(warehouse, cells, firm_years):
    ours = one(warehouse, **GRAVITY, fill_zeros=cells, method="ppml", absorb="year", clusters="firm_id")
    rows = warehouse.sql(f"""
        select firm_id, year, coalesce(value, 0) as value, ln(rate) as x
        from (from {firm_years}, (select distinct country from trade))
        left join {EXPORTS} using (firm_id, country, year) left join rates using (country, year)""").pl()
    assert_same(ours, poisson(rows, "value", "x", "year", "firm_id"))
    assert f" {(rows['value'] == 0).sum():,} zeros were added." in ours.sample and not ours.warnings


def test_sums_keep_their_firms_and_conditions_on_the_outcome_come_after_them(warehouse):
    given = GRAVITY | {"marts": ["trade", "rates"], "where": "value > 90", "x": ["rate", "lag(value)"]}
    ours = one(warehouse, **given, sum_by=["country", "year"])
    sums = "(select country, year, sum(value) as value from trade group by all)"
    rows = warehouse.sql(f"""
        select now.value, rate, l1.value as p from {sums} as now {shifted(sums, "l1", 1, "country")}
        {shifted("rates", "r", 0, "country")} where now.value > 90""").pl()
    assert_same(ours, fixed_effects(rows, "value", ["rate", "p"]))
    assert ours.warnings[0].startswith("Imports and exports are added together")
    assert ours.disclosure.contributors[0].counts["n_firms"].to_list() == [56] * 3


def test_a_columns_name_stays_text_and_comes_before_arithmetic(warehouse):
    ours = one(warehouse, marts="firms", y="y", x=[f"log({ODD}) * a", f"lead({ODD}, 0)"])
    rows = warehouse.sql("from firms").pl().to_pandas().assign(p=lambda rows: np.log(rows[ODD]) * rows["a"])
    assert_same(ours, fixed_effects(rows, "y", ["p", ODD]))


PLAIN = {"marts": "firms", "y": "y", "x": "a"}
FILLED = GRAVITY | {"fill_zeros": ["firm_id", "country", "year"]}


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        (PLAIN | {"marts": ["firms", "trade"]}, "`trade` has several rows"),
        ({"marts": ["rates", "trade"], "y": "value", "x": "rate"}, "count rows twice. It also has `firm_id`"),
        (GRAVITY | {"absorb": "country"}, "`country` is in trade and firms. Say which"),
        (GRAVITY | {"join_on": "rates.product"}, "does not share"),
        ({"marts": "broken", "y": "y", "x": "log(y)"}, "`broken` cannot be read. Conversion Error"),
        (PLAIN | {"x": "category(size, mid) * category(size, small)"}, "same category twice"),
        (PLAIN | {"x": "(" * 999 + "a" + ")" * 999}, "at most 300"),
        (PLAIN | {"x": "sqrt(a)"}, "A term can use"),
        (PLAIN | {"x": "log(a"}, "A term can use"),
        (PLAIN | {"x": "a *"}, "There is no column"),
        (PLAIN | {"x": "tfp"}, "Did you mean `log_tfp`"),
        (PLAIN | {"x": "lag(a, -1)"}, "whole number of years"),
        (PLAIN | {"x": "log(0,5 + a)"}, "too many arguments"),
        (PLAIN | {"x": "category(size)"}, "compared with"),
        (PLAIN | {"x": "category(year, first)"}, "cannot be its reference"),
        (PLAIN | {"x": "category(a) * b"}, "more than 100 terms"),
        (PLAIN | {"x": "1 + category(size, mid)"}, "can only stand in"),
        (PLAIN | {"y": "category(size, mid)"}, "can only stand in"),
        (PLAIN | {"x": "lag(category(size, mid))"}, "inside the category"),
        (PLAIN | {"absorb": "log(a)"}, "cannot be a group"),
        (PLAIN | {"method": "liml"}, "needs `instruments`"),
        (PLAIN | {"method": "ppml", "instruments": "z"}, "takes no `instruments`"),
        (PLAIN | {"offset": "z"}, 'for the method "ppml"'),
        (PLAIN | {"x": ["a", "b"], "labels": {"a": "Same", "b": "Same"}}, "Two of its terms"),
        (PLAIN | {"title": "Their instruments"}, "already has a table"),
        ({"marts": "main_market", "y": "age", "x": "lag(age)"}, "need a `year`"),
        ({"marts": "rates", "y": "rate", "x": "log_tfp"}, "need `firm_id` and `year`"),
        (GRAVITY | {"x": "lag(rate)", "lags_within": "firm_id"}, "no single year before"),
        (FILLED | {"x": "quantity"}, "a cell has no value of it"),
        (FILLED | {"y": "a"}, "outcome is what is summed"),
        (FILLED | {"fill_zeros": ["firm_id", "contry"]}, "Did you mean `country`"),
        (FILLED | {"fill_zeros": ["firm.firm_id"]}, "Did you mean `firms`"),
        (FILLED | {"sum_by": "year"}, "only one of"),
    ],
)
def test_a_mistake_stops_the_run(warehouse, settings, message):
    with pytest.raises(TradewakeError, match=r'\[\[specification\]\] "mine": .*' + message):
        run(warehouse, **settings)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        (FILLED | {"max_rows": 1000}, "56 of `firm_id` times 5 of `country` times 7 of `year`, which is 1,960"),
        (FILLED | {"where": "flow == exports"}, "`where`"),
        (PLAIN | {"x": "lag(a, 9)"}, "No row has a value of `a` 9 years before"),
        (PLAIN | {"x": "category(size, tiny)"}, "Choose another, such as mid, small"),
        (PLAIN | {"x": "log_tfp"}, "needs `productivity`, which has not run"),
        (PLAIN | {"labels": {"aa": "Shock"}}, "`labels` has no effect for `aa`"),
        ({"marts": ["trade", "abroad"], "y": "value", "x": "gdp"}, "No row finds its `country`, `year` in `abroad`"),
    ],
)
def test_what_the_data_cannot_give_is_explained(warehouse, settings, message):
    assert message in run(warehouse, **settings).omitted[0]
