"""Months of world trade, and the markets that it lacks."""

from math import log

import pytest

from tests.support import built, query

pytestmark = pytest.mark.slow
TOP = "year,reporter,partner,flow,product,value,revision\n"


def months(reporter, year, value, which=range(1, 13), product="030110", date="{}m{}", revision="HS2007"):
    return "".join(f"{date.format(year, m)},{reporter},WLD,import,{product},{value},{revision}\n" for m in which)


def whole(reporter, year, value):
    return f"{year},{reporter},WLD,import,030110,{value},HS2007\n"


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    files = {
        "comtrade/equal.csv": TOP + months("USA", 2010, 100) + months("USA", 2011, 50, range(1, 7)),
        "comtrade/equal_2.csv": TOP + months("USA", 2011, 150, range(7, 13), date="{}-{:02d}-01"),
        "comtrade/twice.csv": TOP + whole("JPN", 2010, 1200) + months("JPN", 2010, 100) + months("JPN", 2011, 200),
        "comtrade/short.csv": TOP + months("PER", 2010, 100) + months("PER", 2011, 100, range(1, 7)),
        # One product was downloaded for the whole of 2011, and another in July of that year.
        "comtrade/fish.csv": TOP + months("BRA", 2010, 100) + months("BRA", 2011, 100),
        "comtrade/fruit.csv": TOP
        + months("BRA", 2010, 100, product="080810")
        + months("BRA", 2011, 100, range(1, 7), "080810"),
        # A file for each half, the second in another revision. Fruit is in season in the first alone.
        "comtrade/half_1.csv": TOP
        + "".join(months("DEU", y, 10, range(1, 7)) + months("DEU", y, y - 2009, [2], "080810") for y in (2010, 2011)),
        "comtrade/half_2.csv": TOP
        + months("DEU", 2010, 10, range(7, 13))
        + months("DEU", 2011, 20, range(7, 13), revision="HS2012"),
        "concordances/a.csv": "from_revision,to_revision,from_product,to_product\n2012,2007,030111,030110\n",
        "customs/a.csv": """
            year,firm_id,flow,product,country,value
            2010,A,export,030110,USA,10
            2010,A,export,030110,FRA,30
            2010,A,export,030110,ESP,40
            2010,A,export,030110,,20
            2012,A,export,030111,ITA,5
            """,
    }
    return built(tmp_path_factory.mktemp("months"), files, 'home = "CHL"\nwinsorize = 0')


def test_months_are_summed_once_and_a_short_year_is_no_fall(study):
    shocks = {(c, p): x for c, p, x in query(study, "select country, product, shock from market_shocks")}
    assert shocks == pytest.approx(
        {
            ("USA", "030110"): 0,
            ("JPN", "030110"): log(2),
            ("BRA", "030110"): 0,
            ("DEU", "030110"): log(1.5),
            ("DEU", "080810"): log(2),
        }
    )
    assert query(study, "select count(*) from meta.warnings where warning like '%for 2 reporters and years%'") == [(1,)]


def test_yearly_figures_may_bear_a_date(tmp_path):
    rows = months("USA", 2010, 100, [12], date="{}-{}-31") + months("USA", 2011, 200, [12], date="{}-{}-31")
    study = built(tmp_path, {"comtrade/a.csv": TOP + rows, "comtrade/b.csv": TOP + whole("USA", 2012, 600)})
    assert dict(query(study, "select year, shock from market_shocks")) == pytest.approx({2011: log(2), 2012: log(3)})


def test_the_markets_to_download_are_listed_in_the_studys_revision(study):
    assert query(study, "from missing_markets order by year") == [
        ("export", 2010, 2007, "030110", "import", "ESP, FRA", pytest.approx(0.7), 0),
        ("export", 2011, 2007, "030110", "import", "ESP, FRA", 0, pytest.approx(0.7)),
        ("export", 2012, 2007, "030110", "import", "ESP, FRA, ITA, USA", 1, pytest.approx(0.8)),
    ]
    ((text,),) = query(study, "select warning from meta.warnings where warning like '%find their market%'")
    assert "imports of their partners from 2010 on, in HS 2007, above all of 030110. `missing_markets`" in text
