"""The network's marts on a simulated study, against its planted errors and against plain computations."""

from collections import defaultdict

import numpy as np
import polars as pl
import pytest

from tests.support import ROOT, query
from tradewake.simulator.economy import draw_economy
from tradewake.simulator.errors import declared_links

IDS = [str(100_001 + i) for i in range(400)]


def test_each_planted_error_is_found_by_its_rule(kind):
    links = pl.concat(declared_links(draw_economy(400, seed=1), seed=1)).drop_nulls("error")
    planted = {
        (y, str(s + 100_001), str(b + 100_001), e) for y, s, b, e in links["year", "seller", "buyer", "error"].rows()
    }
    found = query(
        kind,
        "select year, seller_id, buyer_id, replace(rule, ' in every year', '') from link_corrections "
        "where rule != 'both sides report'",
    )
    assert set(found) >= planted
    # A z-score also takes a few true peaks for spikes.
    assert {row[-1] for row in set(found) - planted} <= {"inconsistent over time"}
    assert len(found) - len(planted) < query(kind, "select count(*) from firm_links")[0][0] / 1000
    assert links["error"].n_unique() == 5


def test_the_ledger_adds_up_from_the_files_to_the_links(kind):
    ledger = query(
        kind,
        "select rows_in, rows_out, value_in, value_out from sample_ledger where source = 'firm_to_firm' order by step",
    )
    lines = sum(len(path.read_text().splitlines()) - 1 for path in (kind.extracts / "firm_to_firm").iterdir())
    rows_in, rows_out, value_in, value_out = np.array(ledger).T
    assert rows_in[0] == lines
    assert (rows_in[1:] == rows_out[:-1]).all()
    assert value_in[1:] == pytest.approx(value_out[:-1])
    assert query(kind, "select count(*), sum(value) from firm_links") == [(rows_out[-1], pytest.approx(value_out[-1]))]


def test_link_dynamics_equal_a_count_of_sets(kind):
    partners = defaultdict(dict)
    for year, seller, buyer, value in query(kind, "from firm_links"):
        partners[seller, year, "downstream"][buyer] = partners[buyer, year, "upstream"][seller] = value
    rows = query(
        kind,
        "select firm_id, year, direction, links, survival, creation, value_survival, value_creation from link_dynamics",
    )
    assert len(rows) == len(partners)
    for firm, year, direction, *ours in rows:
        now, before, after = (partners.get((firm, year + lag, direction), {}) for lag in (0, -1, 1))
        kept, new = [now[p] for p in now if p in after], [now[p] for p in now if p not in before]
        shares = [len(kept) / len(now), len(new) / len(now), *(sum(part) / sum(now.values()) for part in (kept, new))]
        known = [year < 2013, year > 2002] * 2
        assert ours == pytest.approx([len(now), *(x if k else None for x, k in zip(shares, known, strict=True))])


def sales(study, year):
    """Sellers by buyers."""
    matrix = np.zeros((400, 400))
    for seller, buyer, value in query(study, f"select seller_id, buyer_id, value from firm_links where year = {year}"):
        matrix[int(seller) - 100_001, int(buyer) - 100_001] = value
    return matrix


def by_firm(study, column, rest):
    values = dict(query(study, f"select firm_id, {column} from {rest}"))
    return np.array([values.get(firm, 0.0) for firm in IDS])


def shares(matrix):
    return matrix / np.maximum(matrix.sum(axis=1, keepdims=True), 1e-300)


def test_distant_shocks_are_powers_of_the_weights(kind):
    links, direct = sales(kind, 2002), by_firm(kind, "export_direct", "firm_shocks where year = 2009")
    for column, weights in (("export_upstream", shares(links.T)), ("export_downstream", shares(links))):
        for distance in (1, 2, 3):
            ours = by_firm(kind, column, f"distant_shocks where year = 2009 and distance = {distance}")
            assert ours == pytest.approx(np.linalg.matrix_power(weights, distance) @ direct, abs=1e-12)


def test_total_exposure_is_the_leontief_inverse(kind):
    links = sales(kind, 2002)
    for flow, total, flows in (("import", "costs", links.T), ("export", "revenue", links)):
        weights = flows / by_firm(kind, total, "network_shares where year = 2002")[:, None]
        direct, ours = (by_firm(kind, f"{flow}_share_{x}", "foreign_exposure") for x in ("direct", "total"))
        assert ours == pytest.approx(np.linalg.solve(np.eye(400) - weights, direct), abs=1e-9)
        assert (ours > direct).mean() > 0.9


def test_weights_roll_and_rules_switch_off(rolling):
    assert query(rolling, "select distinct rule from link_corrections") == [("both sides report",)]
    assert query(rolling, "select min(year), max(year) from firm_shocks") == [(2004, 2013)]

    shocks = {row[:2]: row[2] for row in query(rolling, "select country, product, shock from market_shocks "
                                               "where year = 2009 and flow = 'import'")}  # fmt: skip
    total, moved = defaultdict(float), defaultdict(float)
    for firm, country, product, value in query(
        rolling, "select firm_id, country, product, value from firm_trade where year = 2007 and flow = 'import'"
    ):
        total[firm] += value
        moved[firm] += value * shocks.get((country, product), 0)
    direct = by_firm(rolling, "import_direct", "firm_shocks where year = 2009")
    assert direct == pytest.approx([moved[firm] / (total[firm] or 1) for firm in IDS])
    assert 50 < np.count_nonzero(direct) < 400
    links = query(rolling, "select seller_id, buyer_id, value from firm_links where year = 2007")
    bought, passed = defaultdict(float), defaultdict(float)
    for seller, buyer, value in links:
        bought[buyer] += value
        passed[buyer] += value * moved[seller] / (total[seller] or 1)
    assert by_firm(rolling, "import_upstream", "firm_shocks where year = 2009") == pytest.approx(
        [passed[firm] / (bought[firm] or 1) for firm in IDS]
    )


def example(study, name):
    return query(study, (ROOT / f"dbt_project/examples/{name}.sql").read_text())


def test_the_example_queries_add_up_to_the_marts(kind):
    ((direct, upstream),) = query(
        kind, "select import_direct, import_upstream from firm_shocks where firm_id = '100001' and year = 2009"
    )
    assert upstream != 0
    assert sum(row[-1] for row in example(kind, "suppliers_and_their_shocks")) == pytest.approx(upstream)
    markets = np.array([row[-2:] for row in example(kind, "markets_behind_a_shock")], dtype=float)
    assert markets.sum(axis=0) == pytest.approx([direct, upstream])

    costs = by_firm(kind, "costs", "network_shares where year = 2002")
    own = by_firm(kind, "sum(value)", "firm_trade where (year, flow, country) = (2002, 'import', 'CHN') group by 1")
    exposure = (own + sales(kind, 2002).T @ (own / costs)) / costs
    most = example(kind, "most_exposed_to_a_country")
    assert [row[-1] for row in most] == pytest.approx(np.sort(exposure)[::-1][:20], rel=1e-6)
    assert most[0][0] == IDS[exposure.argmax()]
