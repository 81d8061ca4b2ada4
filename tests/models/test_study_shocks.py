"""The marts of [[shock]], against `firm_shocks` and against dense matrices."""

import numpy as np
import pytest

from tests import shocked_study as made
from tests.models.project import models
from tests.models.rows import difference
from tests.models.test_grains import GRAINS, OF_SHOCKS, surplus_rows
from tests.shocked_study import FIRMS, YEARS, C, P
from tests.support import built, make_study, query
from tradewake.warehouse.build import build
from tradewake.warehouse.connection import build_warnings, open_warehouse

pytestmark = pytest.mark.slow
REACHES = ("upstream", "downstream")


@pytest.fixture(scope="module")
def shocked_rolling(shared):
    return shared("shocked_rolling", lambda study: made.write(study, "weight_lag = 1\n"))


@pytest.mark.parametrize(("name", "weight_years"), [("shocked", 1), ("shocked_rolling", 6)])
@pytest.mark.parametrize(("shock", "flow"), [("supply", "import"), ("sales", "export")])
def test_market_shocks_give_firm_shocks(request, name, weight_years, shock, flow):
    def ours(*columns):
        return ", ".join(f"{flow}_{column} as {column}" for column in columns)

    pairs = {
        "study_shocks": f"select firm_id, year, {ours('direct', *REACHES, 'coverage')} from firm_shocks",
        "study_distant_shocks": f"select firm_id, year, distance, {ours(*REACHES)} from distant_shocks",
    }
    with open_warehouse(study := request.getfixturevalue(name)) as warehouse:
        for mart, same in pairs.items():
            expected = warehouse.sql(same).pl()
            assert expected["upstream"].n_unique() > 300
            assert (
                difference(expected, warehouse.sql(f"from {mart} where shock = '{shock}'").pl().drop("shock")) is None
            )
    assert query(study, "select count(distinct weight_year) from shock_sample") == [(weight_years,)]
    assert query(study, f"select bool_or({flow}_coverage between 0.1 and 0.9) from firm_shocks") == [(True,)]


def clipped(changes, tail):
    return changes if np.isnan(changes).all() else np.clip(changes, *np.quantile(changes, [tail, 1 - tail]))


def truth(shock, start, end):
    """The year of the weights; the shares, firms by units; and each unit's shock, or NaN."""
    s, t = start - YEARS[0], end - YEARS[0]

    def change(levels):
        return levels[t] - levels[s] if s >= 0 else np.full(levels.shape[1], np.nan)

    match shock:
        case "tariff":
            return 2001, made.trade_shares("import", 2001), change(made.tariff_rates())
        case "rolled" if start > 2001:
            return start - 1, made.trade_shares("import", start - 1), change(made.tariff_rates())
        case "fx":
            logs = np.log(np.where(made.RATES > 0, made.RATES, np.nan))
            return 2002, made.trade_shares("export", 2002), np.repeat(change(logs), P)
        case "freight":
            by_heading = clipped(change(np.log(made.FREIGHT)), 0.2)
            return 2001, made.trade_shares("export", 2001), np.tile(np.repeat(by_heading, 2), C)
        case "demand":
            return 2001, np.eye(len(made.DIVISIONS))[made.INDUSTRY[0] // 2], made.DEMAND[s + 1 : t + 1].sum(axis=0)
        case "quake":
            return 2001, np.eye(len(FIRMS)), np.nansum(made.HIT[s + 1 : t + 1], axis=0)
        case "rain":
            return 2001, np.eye(len(made.REGIONS))[made.REGION], change(made.RAIN)
    return None, None, np.array([np.nan])


def by_firm(study, columns, rest):
    rows = query(study, f"select firm_id, {columns} from {rest} order by firm_id")
    assert [row[0] for row in rows] in (FIRMS, [])
    return np.array([row[1:] for row in rows], dtype=float)


OWN = [name for name in made.BLOCKS if name not in ("supply", "sales")]


@pytest.mark.parametrize("shock", OWN)
def test_yearly_and_long_shocks_are_products_of_matrices(shocked, shock):
    spans = {f"study_shocks where year = {year}": (year - 1, year) for year in YEARS}
    compared = 0
    for rest, span in (spans | {"study_long_shocks where (long_start, long_end) = (2001, 2007)": (2001, 2007)}).items():
        found = by_firm(shocked, "direct, upstream, downstream, coverage", f"{rest} and shock = '{shock}'")
        weight_year, shares, shocks = truth(shock, *span)
        if np.isnan(shocks).all():
            assert not found.size, rest
            continue
        direct, links = shares @ np.nan_to_num(shocks), made.link_weights(weight_year)
        expected = [direct, *(links[reach] @ direct for reach in REACHES), shares @ ~np.isnan(shocks)]
        assert found == pytest.approx(np.column_stack(expected), abs=1e-12), rest
        compared += 1
    assert compared >= 5


@pytest.mark.parametrize("shock", OWN)
def test_greater_distances_are_powers_of_the_weights(shocked, shock):
    weight_year, shares, shocks = truth(shock, 2002, 2003)
    parts = shares @ np.c_[np.nan_to_num(shocks), ~np.isnan(shocks), np.isnan(shocks)]
    distances = [1] if shock == "freight" else [1, 2, 3]
    chosen = f"where shock = '{shock}' and year = 2003"
    assert query(shocked, f"select distinct distance from study_distant_shocks {chosen} order by 1") == [
        (distance,) for distance in distances
    ]
    for reach, weights in made.link_weights(weight_year).items():
        for distance in distances:
            expected, rest = np.linalg.matrix_power(weights, distance) @ parts, f"{chosen} and distance = {distance}"
            assert by_firm(shocked, reach, f"study_distant_shocks {rest}") == pytest.approx(expected[:, :1], abs=1e-12)
            terms = by_firm(shocked, "value, share, missing", f"study_shock_terms {rest} and reach = '{reach}'")
            assert terms == pytest.approx(expected, abs=1e-12)


def test_a_blocks_own_weights_come_before_the_studys(shocked_rolling):
    years = "select shock, list(distinct weight_year order by weight_year) from study_unit_shocks"
    found = query(shocked_rolling, f"{years} where shock in ('demand', 'fx', 'rolled', 'rain') group by 1")
    assert dict(found) == {"demand": [2001], "fx": [2002], "rolled": YEARS[:-2], "rain": YEARS[:-1]}


def test_terms_are_left_out_before_their_weights_and_where_too_little_is_known(shocked):
    def reasons(shock, reach, year):
        rest = f"shock = '{shock}' and reach = '{reach}' and distance <= 1 and year = {year} and not is_long"
        rest += " order by firm_id"
        return [why for (why,) in query(shocked, f"select left_out_by from study_shock_terms where {rest}")]

    assert set(reasons("fx", "direct", 2002)) == set(reasons("demand", "upstream", 2001)) == {"not after its weights"}
    assert set(reasons("demand", "direct", 2001)) == set(reasons("tariff", "upstream", 2002)) == {None}
    unknown = made.REGION == 4
    for reach, missing in (("direct", unknown), ("upstream", made.link_weights(2001)["upstream"] @ unknown)):
        assert reasons("rain", reach, 2003) == ["too little is known" if share > 0.5 else None for share in missing]
        assert (missing > 0.5).any()


def test_the_build_warns_of_what_is_unknown_and_of_nothing_else(shocked):
    with open_warehouse(shocked) as warehouse:
        warnings = [text for text in build_warnings(warehouse) if "[[shock]]" in text]
    assert [text.split('"')[1] for text in warnings] == ["fx", "rain"], warnings
    assert "1 values of `per_peso` are not positive" in warnings[0]
    assert f"Only {100 * (made.REGION != 4).mean():.1f}%" in warnings[1] and 'missing = "zero"' in warnings[1]


def test_every_model_of_the_shocks_has_rows_and_its_grain(shocked):
    names = [name for name in models() if name.startswith(OF_SHOCKS) and GRAINS.get(name)]
    assert len(names) == 14
    with open_warehouse(shocked) as warehouse:
        warehouse.execute("set search_path = 'main,intermediate,staging'")
        assert [name for name in names if surplus_rows(warehouse, name, GRAINS[name])] == []
        assert all(warehouse.sql(f"from {name} limit 1").fetchall() for name in names)


ALONE = {
    "customs/c.csv": """
        year,firm_id,flow,country,product,value,revision
        2004,A,import,USA,847130,30,2002
        2004,A,import,CHN,847130,10,2002
        2004,B,import,CHN,010110,5,2002
        2004,B,import,CHN,080810,5,2002
        2004,C,export,USA,080810,9,2002""",
    "tariffs/t.csv": """
        year,country,product,rate,revision
        2004,,847130,6,2002
        2005,,847130,5,2002
        2005,USA,847130,0,2002
        2004,,010110,8,2002
        2005,,010110,6,2002""",
}
FROM_A_MODEL = """
    [[shock]]
    name = "tariff"
    table = "tariffs"
    value = "rate"
    change = "difference"
    flow = "import"
    [[shock]]
    name = "price"
    table = "gross_rates"
    value = "gross"
    change = "log"
    flow = "import"
"""


def test_tariffs_and_a_model_of_them_need_neither_links_nor_world_trade(tmp_path):
    """A buys three quarters from a partner whose rate falls from 6 to 0. Half of B's imports have no rate."""
    study = make_study(tmp_path, ALONE, FROM_A_MODEL)
    (tmp_path / "models").mkdir()
    (tmp_path / "models/gross_rates.sql").write_text("select *, 1 + rate / 100 as gross from {{ ref('tariffs') }}")
    build(study)
    found = query(study, "select shock, firm_id, year, direct, upstream, coverage from study_shocks order by all")
    assert found == [
        ("price", "A", 2005, pytest.approx(0.75 * np.log(1 / 1.06) + 0.25 * np.log(1.05 / 1.06)), 0, 1),
        ("price", "B", 2005, pytest.approx(0.5 * np.log(1.06 / 1.08)), 0, 0.5),
        ("price", "C", 2005, 0, 0, 0),
        ("tariff", "A", 2005, -4.75, 0, 1),
        ("tariff", "B", 2005, -1, 0, 0.5),
        ("tariff", "C", 2005, 0, 0, 0),
    ]


def test_accounts_alone_give_each_firm_its_region_of_the_year_before(tmp_path):
    """A moves in 2002. B enters in 2003, and C names no region."""
    files = {
        "firms/f.csv": "firm_id,year,region,sales\nA,2001,n,1\nA,2002,s,1\nA,2003,s,1\nB,2003,n,1\nC,2003,,1\n",
        "tables/floods.csv": "year,region,depth\n2002,n,2\n2003,s,3\n",
    }
    block = 'name = "flood", table = "floods", value = "depth", change = "none", missing = "zero", weight_lag = 1'
    study = built(tmp_path, files, f"shock = [{{ {block} }}]")
    found = query(study, "select firm_id, list(direct order by year), min(coverage) from study_shocks group by 1")
    assert sorted(found) == [("A", [0, 2, 3], 1), ("B", [0, 2, 0], 1), ("C", [0, 0, 0], 0)]
