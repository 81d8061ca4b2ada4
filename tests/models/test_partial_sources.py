"""Years that lack months, links that only some firms file, and the study's years."""

import datetime

import numpy as np
import polars as pl
import pytest

from tests.support import built, make_study, query
from tradewake.analysis.run import ANALYSES
from tradewake.core.errors import TradewakeError
from tradewake.settings import Settings, read_settings
from tradewake.warehouse.build import build
from tradewake.warehouse.connection import open_warehouse

pytestmark = pytest.mark.slow


def months(first, last):
    return pl.date_range(datetime.date(*first, 15), datetime.date(*last, 15), "1mo", eager=True).alias("date")


def dated_files():
    """A sells to B in every month, and to C each spring. Exports have a season, and imports lack one April."""
    dates = months((2016, 10), (2020, 2)).to_frame()
    spring = dates.filter(pl.col("date").dt.month() == 4)
    stray = pl.DataFrame({"date": [datetime.date(2016, 3, 1)]})
    links = pl.concat(
        rows.with_columns(seller_id=pl.lit("A"), buyer_id=pl.lit(buyer), value=1)
        for rows, buyer in ((pl.concat([dates] * 200), "B"), (spring, "C"), (stray, "B"))
    )
    dates = pl.concat([months((2016, 1), (2019, 12))] * 20).to_frame()
    flows = {
        "export": pl.col("date").dt.month().is_in([1, 11, 12]),
        "import": pl.col("date") != datetime.date(2019, 4, 15),
    }
    customs = pl.concat(
        dates.filter(kept).with_columns(
            firm_id=pl.lit("A"), flow=pl.lit(flow), product=847110, country=pl.lit("USA"), value=1
        )
        for flow, kept in flows.items()
    )
    accounts = "firm_id,year,industry\nA,2016,10\nA,2017,10\n"
    return {"firm_to_firm/a.csv": links.write_csv, "customs/a.csv": customs.write_csv, "firms/a.csv": accounts}


def warnings(study):
    return " ".join(text for (text,) in query(study, "select warning from meta.warnings"))


def test_a_year_that_lacks_months_is_no_base_year_and_gives_no_growth_or_turnover(tmp_path):
    study = built(tmp_path, dated_files(), 'home = "CHL"')
    assert query(study, "select source, flow, year, months from source_years where is_partial order by year") == [
        ("firm_to_firm", "home", 2016, 3),
        ("customs", "import", 2019, 11),
        ("firm_to_firm", "home", 2020, 2),
    ]
    assert query(study, "select base_year, facts_year, long_end from study_settings, network_settings") == [
        (2017, 2019, 2017)  # the accounts end first
    ]
    assert query(
        study,
        "select year, survival, creation, buyers_growth from link_dynamics join firm_degrees using (firm_id, year) "
        "where firm_id = 'A' order by year",
    ) == [
        (2016, None, None, None),
        (2017, 1, None, None),
        (2018, 1, 0, 0),
        (2019, None, 0, 0),
        (2020, None, None, None),
    ]
    assert query(study, "select flow, list(survival order by year) from market_dynamics group by 1 order by 1") == [
        ("export", [1, 1, 1, None]),
        ("import", [1, 1, None, None]),
    ]
    assert "Only 3 of the months of 2016 are in `firm_to_firm`." in warnings(study)

    study.settings.write_text('home = "CHL"\nfirst_year = 2017\nlast_year = 2019\nwhole_years = 2019')
    build(study)
    assert query(study, "select min(year), max(year), bool_or(is_partial) from source_years") == [(2017, 2019, False)]
    assert query(
        study, "select source, rows_touched from sample_ledger where rule = 'dropped by the settings' order by 1"
    ) == [("customs", 15 * 20), ("firm_to_firm", 5 * 200 + 1), ("firms", 1)]
    assert "months" not in warnings(study)


def test_a_few_rows_on_random_dates_and_totals_with_one_date_lack_no_month(tmp_path):
    rng = np.random.default_rng(0)
    dates = [datetime.date(year, rng.integers(1, 13), 1) for year in range(2000, 2020) for _ in range(8)]
    links = pl.DataFrame({"date": dates, "seller_id": "A", "buyer_id": "B", "value": 1})
    customs = pl.DataFrame(
        {"date": [datetime.date(2000, 12, 31), datetime.date(2001, 6, 30)] * 100}
        | {"firm_id": "A", "flow": "import", "product": 847110, "country": "USA", "value": 1}
    )
    study = built(tmp_path, {"firm_to_firm/a.csv": links.write_csv, "customs/a.csv": customs.write_csv})
    assert query(study, "select count(*), bool_or(is_partial) from source_years") == [(22, False)]


def test_the_only_dated_year_is_judged_by_its_own_months(tmp_path):
    link = {"seller_id": pl.lit("A"), "buyer_id": pl.lit("B"), "value": 1}
    autumn = pl.concat([months((2016, 10), (2016, 12))] * 60).to_frame().with_columns(**link)
    quarters = pl.concat([months((2017, 3), (2017, 12)).gather_every(3)] * 60).to_frame()
    customs = quarters.with_columns(
        firm_id=pl.lit("A"), flow=pl.lit("import"), product=847110, country=pl.lit("USA"), value=1
    )
    files = {"firm_to_firm/a.csv": autumn.write_csv, "firm_to_firm/b.csv": "year,seller_id,buyer_id,value\n2017,A,B,9"}
    study = built(tmp_path, files | {"customs/a.csv": customs.write_csv})
    assert query(study, "select source, year, months from source_years where is_partial") == [("firm_to_firm", 2016, 3)]


@pytest.mark.parametrize("text", ["first_year = 2010\nlast_year = 2009", "last_year = 2009\nbase_year = 2010"])
def test_years_out_of_order_are_refused(tmp_path, text):
    with pytest.raises(TradewakeError, match=r"must not be (before `first_year`|after `last_year`)"):
        read_settings(make_study(tmp_path, {}, text).settings)


def network():
    """300 firms in order of size. The larger have more partners, and larger links."""
    rng = np.random.default_rng(0)
    size = 1 / np.arange(1, 301) ** 0.5
    seller, buyer = np.nonzero((rng.random((300, 300)) < 0.03 + np.outer(size, size)) & ~np.eye(300, dtype=bool))
    value = size[buyer] * rng.lognormal(8, 1, seller.size)
    return pl.DataFrame({"seller_id": seller, "buyer_id": buyer, "value": value})


def filed(filers, sides=("seller", "buyer")):
    """The network is the same in every year. So many of the largest firms list their partners."""
    return pl.concat(
        network().filter(pl.col(f"{side}_id") < count).with_columns(year=year, reported_by=pl.lit(side))
        for year, count in filers.items()
        for side in sides
    ).write_csv


def test_where_more_firms_file_each_year_a_fixed_network_is_seen_as_fixed(tmp_path):
    study = built(tmp_path, {"firm_to_firm/a.csv": filed({2010: 30, 2011: 80, 2012: 300})})
    assert query(study, "select list(is_partial order by year) from filing_years") == [([True, True, False],)]
    assert "Only some firms file their links: from 2010 to 2011" in warnings(study)
    assert query(
        study,
        "select year, count(creation), max(creation), count(survival), min(survival) from link_dynamics "
        "where direction = 'upstream' group by 1 order by 1",
    ) == [(2010, 0, None, 30, 1), (2011, 30, 0, 80, 1), (2012, 80, 0, 0, None)]
    assert query(study, "select count(buyers_growth), max(abs(suppliers_growth)) from firm_degrees") == [(110, 0)]

    study.settings.write_text("[network]\nfacts_year = 2011")
    build(study)
    with open_warehouse(study) as warehouse:
        found = ANALYSES["network_facts"].run(warehouse, Settings())
    true = network().filter(pl.col("buyer_id") < 80).group_by("buyer_id").agg(pl.len(), pl.sum("value"))
    slope = np.polyfit(true["value"].log(), true["len"].log(), 1)[0]
    assert found.estimations[0].results.params["log_total"] == pytest.approx(slope)
    assert found.estimations[0].sample.startswith("80 of ")
    years = found.exhibits[0]
    assert years.table["suppliers_per_buyer"][1] == pytest.approx(true["len"].mean())
    assert "do not use them for the economy's" in years.warnings[0]

    study.settings.write_text('[links]\nfiling = "complete"')
    build(study)
    assert query(study, "select median(creation) > 0.3 from link_dynamics where year = 2011") == [(True,)]
    assert "Only some firms" not in warnings(study)


def test_where_only_sellers_report_the_setting_decides(tmp_path):
    study = built(tmp_path, {"firm_to_firm/a.csv": filed({2010: 30, 2011: 40}, ["seller"])})
    assert query(study, "select bool_or(is_partial) from filing_years") == [(False,)]
    assert "Only one side of the links reports" in warnings(study)
    study.settings.write_text('[links]\nfiling = "partial"')
    build(study)
    assert query(study, "select count(buyers_growth), count(suppliers_growth) from firm_degrees") == [(30, 0)]
