"""The marts of firms' and products' turnover, on a small study worked by hand."""

import numpy as np
import pytest

from tests.support import built, ingest, query
from tradewake.analysis.run import estimate

pytestmark = pytest.mark.slow

# b is missing in 2002, c is padded with zeros after it closes, d enters, and e once has negative value added.
FIRMS = """
    firm_id,year,industry,sales,materials,employment,capital
    a,2001,15.11,30,10,10,40
    a,2002,15.11,30,10,30,40
    a,2003,1512,30,10,30,40
    a,2005,1512,30,10,30,40
    b,2001,1520,50,10,5,10
    b,2003,1520,50,10,5,10
    c,2001,1530,20,10,20,10
    c,2002,,0,0,0,0
    d,2002,2010,9,1,2,4
    d,2003,2010,9,1,2,4
    e,2001,1520,9,1,2,4
    e,2002,1520,9,11,2,4
    e,2003,1520,9,1,2,4
"""
PRODUCTS = """
    firm_id,year,product,home_sales,export_sales
    a,2001,stays,10,10
    a,2001,starts,10,
    a,2001,dropped,10,0
    a,2001,stops,10,20
    a,2001,leaves,,30
    a,2002,stays,10,7
    a,2002,stays,10,8
    a,2002,starts,-1,5
    a,2002,stops,10,0
    a,2002,new1,3,0
    a,2002,new2,4,0
    a,2002,born,1,6
    a,2002,dropped,0,0
    a,2002,,5,5
    a,2002,blank,,
    b,2001,007,5,25
    c,2001,7,5,15
    d,2002,9,2,14
"""
CUSTOMS = """
    date,firm_id,flow,product,country,value
    2001-01-05,a,export,010110,USA,60
    2001-02-05,b,export,020110,USA,40
    2002-01-05,a,export,010110,PER,70
    2002-02-05,a,export,010210,USA,5
    2003-01-05,a,export,010110,USA,70
    2003-03-05,b,export,020110,USA,70
"""
FILES = {
    "firms/a.csv": FIRMS,
    "products/a.csv": PRODUCTS,
    "customs/a.csv": CUSTOMS,
    "sampling_weights/a.csv": "firm_id,year,sampling_weight\na,2002,2\na,2005,7\nb,2001,1\nb,2003,0\n",
    "financial_dependence/a.csv": "product,industry,dependence\nst,,0.1\nstay,,0.2\n,15,0.3\n,15.2,0.4\n,20,\n",
}


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    return built(tmp_path_factory.mktemp("by_hand"), FILES, 'home = "CHL"')


def test_gaps_and_the_panels_edges_are_no_entry_or_exit(study):
    """2001 is the first year, 2005 the last, and no firm has 2004."""
    columns = "firm_id, year, arrival, departure, is_entry, is_exit"
    assert query(study, f"select {columns} from firm_turnover where firm_id < 'e' order by all") == [
        ("a", 2001, "unknown", "continuing", None, False),
        ("a", 2002, "continuing", "continuing", False, False),
        ("a", 2003, "continuing", "unknown", False, None),
        ("a", 2005, "unknown", "unknown", None, None),
        ("b", 2001, "unknown", "gap", None, False),
        ("b", 2003, "gap", "unknown", False, None),
        ("c", 2001, "unknown", "exit", None, True),
        ("d", 2002, "entry", "continuing", True, False),
        ("d", 2003, "continuing", "unknown", False, None),
    ]
    assert query(study, "select * exclude (country) from turnover_rates where country = 'CHL' order by year") == [
        (2001, 4, None, None, None, None, None, None),
        (2002, 3, 1, 1, 0, 1, 1 / 3, 1 / 4),
        (2003, 4, 0, 0, 1, 0, 0, 0),
        (2005, 1, None, None, None, None, None, None),
    ]


def test_a_longer_absence_other_months_and_total_sales(tmp_path):
    files = FILES | {"products/a.csv": "firm_id,year,product,sales,exports\na,2001,p,10,4\na,2001,q,3,\n"}
    study = built(tmp_path, files, "[firm_dynamics]\nabsence_years = 2\nsame_months = false")
    assert query(study, "select arrival, is_entry from firm_turnover where year = 2002 order by firm_id") == [
        ("continuing", None),
        ("unknown", None),
        ("continuing", None),
    ]
    assert query(study, "select growth from growth_margins where year = 2003 and sector = 'total'") == [(65 / 75,)]
    assert query(study, "select home_sales, export_sales from firm_products order by product") == [(6, 4), (3, 0)]


def test_growth_weights_and_the_sample(study):
    sql = (
        "select firm_id, year, labour_growth, sampling_weight from reallocation_panel where firm_id < 'd' order by all"
    )
    assert query(study, sql) == [
        ("a", 2001, 1, 2),
        ("a", 2002, 0, 2),
        ("a", 2003, None, 2),
        ("a", 2005, None, 7),
        ("b", 2001, None, 1),
        ("b", 2003, None, 1),
        ("c", 2001, -2, None),
    ]
    assert query(study, "select firm_id, count(*) from reallocation_panel where not is_kept group by 1") == [("e", 3)]


@pytest.mark.parametrize("copies", [(1, 1, 1), (2, 1, 0)])
def test_misallocation_follows_hsieh_and_klenow(study, copies):
    py, capital, labour = np.repeat([[20, 40, 10], [40, 10, 10], [10, 5, 20]], copies, axis=1)
    firms, alpha, sigma = np.count_nonzero(copies), 0.35, 3
    inputs = capital**alpha * labour ** (1 - alpha)
    tfpr, tfpq = py / inputs, py ** (sigma / (sigma - 1)) / inputs
    mean_tfpr = py.sum() / (capital.sum() ** alpha * labour.sum() ** (1 - alpha))
    efficiency = (((tfpq * mean_tfpr / tfpr) ** (sigma - 1)).sum() / (tfpq ** (sigma - 1)).sum()) ** (1 / (sigma - 1))
    spreads = np.log([py / capital, py / labour, tfpr, tfpq]).std(axis=1) * np.sqrt(firms / (firms - 1))
    (ours,) = query(
        study,
        "select firms, sd_mrpk, sd_mrpl, sd_tfpr, sd_tfpq, efficiency, industry_weight from misallocation "
        f"where year = 2001 and is_weighted = {0 in copies}",
    )
    weight = 1 if 0 in copies else (1 + 30 / 32 + 35 / 37 + 1) / 4
    assert ours == pytest.approx((firms, *spreads, efficiency, weight))


def test_the_six_transitions(study):
    assert query(study, "select * exclude (year) from product_transitions order by transition") == [
        ("export_to_home", 1, 1, 1, 0, 0),
        ("export_to_none", 1, 1, 1, 0, 0),
        ("home_to_export", 1, 1, 1, 0, 0),
        ("home_to_none", 1, 1, 1, 0, 0),
        ("none_to_export", 1, 1, 1, 0, 0),
        ("none_to_home", 1, 1, 0, 1, 0),
    ]


def test_growth_by_margin(study):
    """Of exports of 100, b's 25 are a gap, since its accounts come back. 2003's customs have March for February."""
    columns = "source, year, firms, growth, continuing, entry, exit, gaps, has_same_months, has_same_codes"
    assert query(
        study, f"select {columns} from growth_margins where flow = 'export' and sector = 'total' order by all"
    ) == [
        ("customs", 2002, 2, -0.25, 0.1, 0.05, -0.4, 0, True, False),
        ("customs", 2003, 2, None, None, None, None, None, False, True),
        ("products", 2002, 4, -0.6, 0.05, 0.25, -0.65, -0.25, True, True),
    ]


def test_dependence_is_that_of_the_longest_code_and_a_products_comes_first(study):
    assert query(
        study, "select product, dependence, dependence_code from firm_products where year = 2001 order by 1"
    ) == [
        ("007", 0.4, "industry 15.2"),
        ("7", 0.3, "industry 15"),
        ("dropped", 0.3, "industry 15"),
        ("leaves", 0.3, "industry 15"),
        ("starts", 0.1, "product st"),
        ("stays", 0.2, "product stay"),
        ("stops", 0.1, "product st"),
    ]


def test_the_ledger_has_every_row(study):
    sources = "source in ('products', 'sampling_weights', 'financial_dependence')"
    sql = f"select rule, rows_in - rows_out, value_lost from sample_ledger where {sources} and rows_touched > 0"
    assert set(query(study, sql)) == {
        ("no firm, year or product", 1, 10),
        ("no value", 1, 0),
        ("nothing sold", 1, 0),
        ("summed by firm, product and year", 1, 0),
        ("negative in one market", 0, -1),
        ("no positive weight", 1, None),
        ("no code or value", 1, None),
    }


def test_so_few_firms_give_tables_and_reasons_but_no_regression(study):
    outcomes, _ = estimate(study, ["reallocation", "product_margins"])
    assert [exhibit.name for exhibit in outcomes["reallocation"].parts] == ["turnover", "misallocation", "size_classes"]
    assert "Too few observations" in outcomes["reallocation"].omitted[0]
    transitions = outcomes["product_margins"].exhibits[0]
    assert transitions.table.row(0) == ("none to home", 1, 1, 0, 1, 0)
    assert any("`crisis_years`" in sentence for sentence in outcomes["product_margins"].omitted)


@pytest.mark.parametrize(
    ("dates", "months"),
    [(("13/02/2011", "01/03/2011"), [2, 3]), (("02/13/2011", "03/01/2011"), [2, 3]), (("2011", "2012"), [None, None])],
)
@pytest.mark.parametrize("footer", ["", "Source: the customs office\n"])
def test_customs_keep_the_month_of_a_date(dates, months, footer):
    rows = "".join(f"{date},a,export,010110,USA,{i}\n" for i, date in enumerate(dates))
    raw = ingest({"customs/a.csv": f"date,firm_id,flow,product,country,value\n{rows}{footer}"})
    assert [month for (month,) in raw("select date_month from raw.customs order by value")] == months
