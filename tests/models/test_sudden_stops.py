"""The macro marts, on cases worked by hand and against the dating rule written again in pandas."""

import math

import numpy as np
import pandas as pd
import pytest

from tests.support import built, query
from tradewake.analysis.run import estimate
from tradewake.core.countries import code_list
from tradewake.core.errors import TradewakeError
from tradewake.settings import read_settings

pytestmark = pytest.mark.slow

YEARS = range(1990, 2013)


def series(country, variable, values):
    return "".join(f"{country},{year},{variable},{value}\n" for year, value in values.items())


def economy(country, stop, variable="net_inflows", sign=1, recession=0, population=5e6):
    """Inflows are flat but for one fall. Output per head grows by 2%, but falls in one year."""
    inflows = {year: sign * (30 if year < stop else 20) for year in YEARS}
    per_head = {year: math.exp(0.02 * (year - 1990) - 0.05 * (year >= stop + recession)) for year in YEARS}
    size = series(country, "population", {2012: population})
    return series(country, variable, inflows) + series(country, "real_gdp_pc", per_head) + size


def wdi(updated, *rows):
    header = f"Last Updated Date,{updated}\nCountry Code,Indicator Code,1999,2000,2001,2002\n"
    return header + "\n".join(rows) + "\n"


LONG = "country,year,variable,value\n"
FILES = {
    "macro/own.csv": LONG
    + economy("CHL", 2000)
    + series("CHL", "current_account", {year: -30 if year < 2005 else -9 for year in YEARS})
    + series("CHL", "banking_crisis", {2000: 1})
    + series("CHL", "currency_crisis", {2000: 1})
    + economy("PER", 2000, "current_account", -1, recession=1)
    + series("PER", "net_inflows", {1990: 1, 1991: 2})
    + series("PER", "banking_crisis", {2000: 1})
    + series("PER", "coarse_regime", {2000: 5})
    + economy("BRA", 2000, "financial_account_bpm6", -1)
    + economy("ARG", 2000, recession=2)
    + economy("ISL", 2000, population=3e5)
    + economy("MEX", 2009)
    + economy("COL", 1995)  # the fifth change: too few for a window
    + economy("EMU", 2000)
    + series("ECU", "financial_account", {2000: 5})
    + series("ECU", "current_account", {2000: 5})
    + series("ECU", "ngdpd", {2000: 18.3})
    + series("ECU", "tfp", {2000: -0.1, 2001: 1, 2002: 7})
    + series("ECU", "tfp", {2001: 2, 2002: 7}),
    "macro/a_new.csv": wdi(
        "2024-06-28",
        "URY,NY.GDP.PCAP.KD,,200,220,",
        "URY,NY.GDP.MKTP.CD,,5000,,",
        "URY,BN.CAB.XOKA.GD.ZS,,-2,,",
        "BOL,BN.FIN.TOTL.CD,,-7,,",
        "WLD,NY.GDP.MKTP.KD,100,102,101,103",
    ),
    "macro/z_old.csv": wdi("2018-03-01", "URY,NY.GDP.PCAP.KD,90,100,105,", "BOL,NY.GDP.PCAP.KD,50,,60,"),
    "macro/weo.csv": """
        ref_area,concept,year,value,scale,lastactualdate
        PRY,LP,2022,6.1,6,FY2022/23
        PRY,LP,2023,6.2,6,FY2022/23
        PRY,LP,2024,6.3,6,FY2022/23
        PRY,NGDPD,2023,43,9,2023
        G205,NGDPD,2023,6000,9,
        """,
    "macro/fine.csv": ",Country,,\n,,Chile,Brazil\n,1999M12,8,2\n"
    + "".join(f",2000M{month},{12 if month < 8 else 2},{2 if month < 7 else 14}\n" for month in range(1, 13)),
}


@pytest.fixture(scope="module")
def by_hand(tmp_path_factory):
    return built(tmp_path_factory.mktemp("by_hand"), FILES)


def test_each_rule_of_the_dating(by_hand):
    assert query(by_hand, "select country, start_year, end_year, dropped_by from flow_reversals order by all") == [
        ("ARG", 2000, 2000, "no recession"),
        ("BRA", 2000, 2000, None),
        ("CHL", 2000, 2000, None),
        ("ISL", 2000, 2000, "small country"),
        ("MEX", 2009, 2009, "global year"),
        ("PER", 2000, 2000, None),
    ]
    # Nine changes of 0 and one of -10 have a mean of -1 and a variance of (9 + 81) / 9.
    z = query(by_hand, "select inflow_z from country_panel where country = 'CHL' and year = 2000")
    assert z == [(pytest.approx(-9 / math.sqrt(10)),)]


def test_stops_say_what_dated_them_and_take_the_regime_of_most_months(by_hand):
    columns = "country, dated_by, regime, regime_basis, regime_before, is_twin, is_global"
    assert query(by_hand, f"select {columns} from sudden_stops order by all") == [
        ("BRA", "financial_account", "floating", "fine", "hard_peg", False, True),  # six months each: the later
        ("CHL", "financial_account", "floating", "fine", "soft_peg", True, True),
        ("PER", "current_account", "floating", "coarse", None, False, True),
    ]


def test_editions_are_never_spliced_and_growth_follows_the_calendar(by_hand):
    rows = "select country, year, real_gdp_pc, round(real_gdp_pc_growth, 9), net_inflows from country_panel"
    assert query(by_hand, f"{rows} where country in ('BOL', 'URY') order by all") == [
        ("BOL", 1999, 50, None, None),
        ("BOL", 2000, None, None, 7),
        ("BOL", 2001, 60, None, None),
        ("URY", 2000, 200, None, 100),
        ("URY", 2001, 220, 10, None),
    ]
    assert query(by_hand, "select country, vintage from macro_series where code = 'NY.GDP.PCAP.KD' order by all") == [
        ("BOL", "2018-03"),
        ("URY", "2024-06"),
    ]


def test_what_is_left_out_is_counted_and_warned_of(by_hand):
    assert dict(query(by_hand, "select rule, rows_in - rows_out from sample_ledger where rows_in > rows_out")) == {
        "variable is not used": 1,
        "group of countries": 2 * len(YEARS) + 2,
        "forecast": 1,
        "estimate": 1,
        "impossible value": 1,
        "file has two values": 2,
        "series is in a preferred edition": 3,
        "cell is in another row": 1,
        "months merged into a year": 22,
    }
    warnings = " ".join(text for (text,) in query(by_hand, "select warning from meta.warnings"))
    for words in ("(1, such as ngdpd)", "if outflows are (1, such as ECU)", "two values", "impossible", "coarse"):
        assert words in warnings


def test_windows_measure_the_gap_from_the_trend_before(by_hand):
    where = "country = 'PER' and variable = 'real_gdp_pc' and is_full_window"
    rows = query(by_hand, f"select event_time, gap, gap_later_trend from stop_windows where {where} order by 1")
    expected = [(time, -5 * (time >= 1), -5 * (time >= 1)) for time in range(-2, 4)]
    np.testing.assert_allclose(rows, expected, atol=1e-9)


def test_a_list_replaces_the_dating_and_one_episode_has_no_error(tmp_path):
    listed = "country,start_year,end_year,regime\nCHL,2001,2002,\nARG,2003,2003,2\nBRA,2000,2000,0\nKOR,1997,1998,4\n"
    files = FILES | {"macro/list.csv": listed + "CHL,2000,2000,\nPER,2001,2000,1\n"}
    study = built(tmp_path, files, 'home = "CHL"\n[sudden_stops]\nkeep_estimates = true')
    assert query(study, "select country, start_year, regime, dated_by, is_advanced from sudden_stops order by all") == [
        ("ARG", 2003, "hard_peg", "list", False),
        ("BRA", 2000, None, "list", False),
        ("CHL", 2000, "floating", "list", False),
        ("CHL", 2001, None, "list", False),
        ("KOR", 1997, "floating", "list", True),
    ]
    assert query(study, "select max(year) from country_panel where population > 6e6") == [(2023,)]
    # The stop falls in the later trend's last year: the line through 0, 0, 0, -5 is at -5 a year on, with slope -1.5.
    later = "select gap, gap_later_trend from stop_windows where year = 2002 and start_year = 2001 and gap is not null"
    assert query(study, later) == [pytest.approx((-5, 1.5))]

    found = estimate(study, ["sudden_stops"])[0]["sudden_stops"]
    path = next(exhibit.table for exhibit in found.exhibits if exhibit.name == "path_real_gdp_pc")
    assert path.filter(regime="floating", event_time=0, statistic="mean").select("value", "std_error").rows() == [
        (pytest.approx(-5), None)
    ]
    assert found.estimations == []
    assert "`real_gdp_pc_floating` is left out. It needs two or more episodes under floating." in found.omitted


def stops_in_pandas(country, window, lag, least, z_run, z_peak, below, after):
    change = country["inflows"].diff()
    rolling = change.shift(lag).rolling(window, min_periods=least)
    z = (change - rolling.mean()) / rolling.std()
    growth = 100 * (country["level"] / country["level"].shift() - 1)
    falling = z < -z_run
    for _, run in z[falling].groupby((~falling).cumsum()):
        first, last = run.index[0], run.index[-1]
        if run.min() < -z_peak and (growth.loc[first : last + after] < below).any():
            yield first, last


OTHER_RULE = """
    [sudden_stops]
    stop_window = 8
    stop_window_lag = 1
    stop_window_share = 0.7
    stop_z = 0.2
    stop_peak_z = 1.5
    stop_growth_below = 1
    stop_growth_years = 0
    stop_global_years = [1990, 2000]
    stop_first_year = 1985
    stop_last_year = 2010
    stop_flows = "current_account"
    """


@pytest.mark.parametrize(
    ("settings", "rule", "sign", "global_years", "years"),
    [
        ("", (10, 0, 6, 0.5, 1, 0, 1), 1, [2009], (0, 9999)),
        (OTHER_RULE, (8, 1, 6, 0.2, 1.5, 1, 0), -1, [1990, 2000], (1985, 2010)),
    ],
    ids=["defaults", "other thresholds"],
)
def test_random_series_with_gaps_are_dated_as_in_pandas(tmp_path, settings, rule, sign, global_years, years):
    rng, text, expected = np.random.default_rng(0), LONG, set()
    for name in [row["country"] for row in code_list("countries")[:60]]:
        drawn = {"inflows": rng.standard_t(3, 50).cumsum(), "level": np.exp(rng.normal(0.015, 0.02, 50).cumsum())}
        country = pd.DataFrame(drawn, range(1970, 2020)).mask(rng.random((50, 2)) < 0.06)
        for variable, column in {
            "net_inflows": "inflows",
            "current_account": "inflows",
            "real_gdp_pc": "level",
        }.items():
            text += series(name, variable, country[column].dropna().sample(frac=1, random_state=0))
        expected |= {
            (name, first, last)
            for first, last in stops_in_pandas(country.assign(inflows=sign * country["inflows"]), *rule)
            if not (first == last and first in global_years) and last >= years[0] and first <= years[1]
        }
    study = built(tmp_path, {"macro/a.csv": text}, settings)
    assert len(expected) > 30
    assert set(query(study, "select country, start_year, end_year from sudden_stops")) == expected


@pytest.mark.parametrize(
    ("line", "message"),
    [('advanced_economies = ["GER"]', "no country GER"), ("stop_first_year = 2000\nstop_last_year = 1990", "before")],
)
def test_settings_are_checked(tmp_path, line, message):
    (tmp_path / "tradewake.toml").write_text(f"[sudden_stops]\n{line}")
    with pytest.raises(TradewakeError, match=message):
        read_settings(tmp_path / "tradewake.toml")
