"""Random labelled and dated columns, written in each statistical format, read back equal."""

import random
from datetime import date, datetime, timedelta
from zoneinfo import ZoneInfo

import pandas as pd
import polars as pl
import pytest
import rdata

from tests.ingest.writers import for_r, package, r_columns
from tests.support import ingest

pytestmark = pytest.mark.slow

FILES = 3  # of each form


def since(origin, unit):
    return lambda moment: (moment - origin) / unit


def periods(per_year):
    return lambda moment: (moment.year - 1960) * per_year + (moment.month - 1) * per_year // 12


DAY, SECOND = timedelta(days=1), timedelta(seconds=1)
STATA, SPSS, UNIX = datetime(1960, 1, 1), datetime(1582, 10, 14), datetime(1970, 1, 1)
ZONE = ZoneInfo("Pacific/Auckland")


def days(moment):
    return (moment - STATA).days


def formatted(form, display):
    return lambda frame: package(form, frame, variable_format={"date": display})


def in_r(**attributes):
    return lambda frame: r_columns(frame, date=attributes)


# How a moment is held, how the file is written, and whether the month can be read back.
DATES = {
    **{
        f"stata {display}": (days, formatted("dta", display), True)
        for display in ("%td", "%tdnn/dd/CCYY", "%-tdDD_Mon_YY", "%d", "%dD_m_Y")
    },
    "stata %tc": (since(STATA, SECOND / 1000), formatted("dta", "%tcCCYY-NN-DD_HH:MM"), True),
    "stata %tC": (lambda moment: days(moment) * 86_400_000 + 60_000, formatted("dta", "%tC"), True),
    "stata %tw": (
        lambda moment: (moment.year - 1960) * 52 + min((moment.timetuple().tm_yday - 1) // 7, 51),
        formatted("dta", "%tw"),
        False,
    ),
    "stata %tm": (periods(12), formatted("dta", "%tmMon_CCYY"), True),
    "stata %tq": (periods(4), formatted("dta", "%tqCCYY!qq"), False),
    "stata %th": (periods(2), formatted("dta", "%th"), False),
    "stata %ty": (lambda moment: moment.year, formatted("dta", "%ty"), False),
    **{
        f"spss {display}": (since(SPSS, SECOND), formatted("sav", display), display != "QYR8")
        for display in ("DATE11", "ADATE10", "EDATE8", "SDATE10", "JDATE7", "MOYR8", "QYR8", "WKYR10", "DATETIME20")
    },
    **{
        f"sas {display}": (days, formatted("xport", display), True)
        for display in ("DATE9", "YYMMDDN8", "DDMMYY10", "MONYY7", "YYQ6", "YEAR4", "E8601DA10", "WORDDATE18")
    },
    **{
        f"sas {display}": (since(STATA, SECOND), formatted("xport", display), True)
        for display in ("DATETIME20", "E8601DT19", "DTDATE9")
    },
    "r Date": (lambda moment: (moment - UNIX).days, in_r(**{"class": ["IDate", "Date"]}), True),
    "r POSIXct": (
        lambda moment: moment.replace(tzinfo=ZONE).timestamp(),
        in_r(**{"class": ["POSIXct", "POSIXt"], "tzone": [ZONE.key]}),
        True,
    ),
    "r yearmon": (lambda moment: moment.year + (moment.month - 1) / 12, in_r(**{"class": ["yearmon"]}), True),
    "r yearqtr": (lambda moment: 1960 + periods(4)(moment) / 4, in_r(**{"class": ["yearqtr"]}), False),
    "r from stata": (periods(12), in_r(**{"format.stata": ["%tm"]}), True),
    "parquet date": (datetime.date, lambda frame: frame.write_parquet, True),
    "parquet clock": (lambda moment: moment, lambda frame: frame.write_parquet, True),
    "parquet zone": (lambda moment: moment.replace(tzinfo=ZONE), lambda frame: frame.write_parquet, True),
}


def moment_near_a_new_year_or_any(draw):
    reach = draw.choice([3600, 86_400, 180 * 86_400])
    return datetime(draw.randrange(1950, 2040), 1, 1) + draw.randrange(-reach, reach) * SECOND


@pytest.mark.parametrize("form", DATES)
def test_dates(form):
    hold, write, has_month = DATES[form]
    draw = random.Random(form)
    moments = [moment_near_a_new_year_or_any(draw) for _ in range(200)]
    held = [value if isinstance(value := hold(moment), date) else float(value) for moment in moments]
    frame = pl.DataFrame({"date": [*held, None], "seller_id": "A", "buyer_id": "B"}).with_row_index("value")
    raw = ingest({"firm_to_firm/a": write(frame.cast({"value": pl.Float64}))})
    years, months = raw("select list(year order by value), list(date_month order by value) from raw.firm_to_firm")[0]
    assert years == [*(moment.year for moment in moments), None]
    assert not has_month or months == [*(moment.month for moment in moments), None]
    assert raw.warnings == []


def encoded(frame, names):
    """As Stata's `encode` does it: each file numbers its own values, in alphabetical order."""
    labels = {name: dict(enumerate(sorted(frame[name].drop_nulls().unique()), 1)) for name in names}
    return frame.with_columns(pl.col(names).rank("dense").cast(pl.Float64)), labels


def with_haven(frame, names):
    codes, labels = encoded(frame, names)
    return r_columns(codes, **{name: {"labels": labels[name], "class": ["haven_labelled"]} for name in names})


def with_pyreadstat(form):
    def writer(frame, names):
        codes, labels = encoded(frame, names)
        return package(form, codes, variable_value_labels=labels)

    return writer


def as_factors(frame, names):
    table = for_r(frame)
    return table.assign(**{name: pd.Categorical(table[name]) for name in names})


LABELLED = {
    "stata": with_pyreadstat("dta"),
    "spss": with_pyreadstat("sav"),
    "pandas": lambda frame, names: lambda path: as_factors(frame, names).to_stata(path, version=118, write_index=False),
    "haven": with_haven,
    "r factors": lambda frame, names: lambda path: rdata.write_rds(path, as_factors(frame, names)),
    "parquet": lambda frame, names: frame.with_columns(pl.col(names).cast(pl.Categorical)).write_parquet,
    "sas transport": lambda frame, names: package("xport", frame),  # whose labels are in another file
}
FIELDS = ["firm_id", "year", "country", "industry", "region", "sales"]


@pytest.mark.parametrize("form", LABELLED)
def test_labels(form):
    draw = random.Random(form)
    files, rows = {}, []
    for number in range(FILES):
        own = [
            (
                f"{draw.choice(['BE0', '76.', '0'])}{firm}",
                2000 + 3 * number + draw.randrange(3),
                draw.choice(["CHL", "BEL", "CRI"]),
                draw.choice(["0111", "1105", "2910", "C10-C12"]),
                draw.choice(["Las Condes", "Ñuñoa", "Arica", "Puerto Montt", None]),
                draw.choice([None, draw.randrange(10**6) / 4, draw.randrange(5)]),
            )
            for firm in draw.sample(range(100), 30)
        ]
        texts = pl.DataFrame(
            [[cell if cell is None else str(cell) for cell in row] for row in own], FIELDS, orient="row"
        )
        files[f"firms/{number}"] = LABELLED[form](texts, FIELDS if number == 0 else draw.sample(FIELDS, 3))
        rows += own
    raw = ingest(files)
    assert (raw(f"select {', '.join(FIELDS)} from raw.firms"), raw.warnings) == (rows, [])
