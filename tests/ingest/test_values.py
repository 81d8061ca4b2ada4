"""Single values, against what a person would read. None is unreadable."""

import random
from datetime import date

import pytest

from tradewake.core.sql import connect
from tradewake.ingest import values


@pytest.fixture(scope="module")
def read():
    connection = connect()
    values.install(connection)

    def read(kind, convention, text):
        return connection.execute(f"select {kind.read('x', convention)} from (select ? as x)", [text]).fetchall()[0][0]

    return read


@pytest.mark.parametrize("kind", [values.NUMBER, values.YEAR, values.REVISION])
def test_a_shortcut_reads_as_every_convention_does_or_not_at_all(kind):
    draw = random.Random(0)
    texts = ["".join(draw.choices("0129 \t.,-+eE_x'", k=draw.randrange(1, 7))) for _ in range(4000)]
    texts += ["2011", "2007", "0", "inf", "nan", "1e999", "20.5", "19e2", "2e3 ", "1 000", "=12"]
    connection = connect()
    values.install(connection)
    cells = f"select {kind.plain.replace('$x', 'cell')} as quick, tidy(cell) as x from (select unnest(?) as cell)"
    for convention in kind.conventions:
        pairs = connection.execute(f"select quick, {kind.read('x', convention)} from ({cells})", [texts]).fetchall()
        read = [pair for pair in pairs if pair[0] is not None]
        assert read and all(quick == slow for quick, slow in read)


@pytest.mark.parametrize(
    ("text", "point", "comma"),
    [
        ("12", 12, 12),
        ("1.234", 1.234, 1234),
        ("1,234", 1234, 1.234),
        ("0,123", None, 0.123),
        ("0.123", 0.123, None),
        (",076424", None, 0.076424),
        ("1,5", None, 1.5),
        ("1234.567", 1234.567, None),
        ("1,234,567.5", 1234567.5, None),
        ("12,34,567", 1234567, None),
        ("1.234.567,5", None, 1234567.5),
        ("2\u00a0272", 2272, 2272),
        ("1'234.5", 1234.5, None),
        ("$1,234.50", 1234.5, None),
        ("-$5", -5, -5),
        ("(5)", -5, -5),
        ("5-", -5, -5),
        ("1.5e3", 1500, None),
        ("1,5E+03", None, 1500),
        *(
            (text, None, None)
            for text in ["12%", "1 2", "1,2,3", "inf", "1e999", "12k", "<5", "(-5)", "2010-01-01", "$"]
        ),
    ],
)
def test_numbers(read, text, point, comma):
    assert (read(values.NUMBER, ".", text), read(values.NUMBER, ",", text)) == (point, comma)


@pytest.mark.parametrize(
    ("order", "text"),
    [
        *(("dmy", text) for text in ["4/3/2011", "04.03.2011", "4-3-11", "04032011", "4032011", "04/03/2011 23:59"]),
        *(("mdy", text) for text in ["3/4/2011", "3/4/11", "3/4/2011 1:05:00 PM", "03042011"]),
        *(("ymd", text) for text in ["20110304", "11-03-04", "20110304.0"]),
        *(
            (order, text)
            for order in ("dmy", "mdy", "ymd")
            for text in [
                *("2011-03-04", "2011/3/4", "2011.03.04", "2011-03-04T23:30:00-05:00", "2011年3月4日", "40606"),
                *("4 March 2011", "04mar2011", "04-MAR-11", "March 4, 2011", "Mar 4th, 2011", "4. Mar. 2011"),
                *("Friday, March 4, 2011", "Fri, 04 Mar 2011", "04MAR2011:00:00:00"),
            ]
        ),
    ],
)
def test_dates(read, order, text):
    assert read(values.DATE, order, text) == date(2011, 3, 4)


@pytest.mark.parametrize(
    ("text", "year"),
    [
        *(
            (text, 2011)
            for text in [
                "2011",
                "2011.0",
                "2,011",
                "2011q3",
                "2011m3",
                "2011-03",
                "201103",
                "Aug 2011",
                "1 August 2011",
            ]
        ),
        *(
            (text, None)
            for text in ["11", "1011", "20111", "18628", "2011.5", "2011-12-32", "2010/2011", "year", "2e03"]
        ),
    ],
)
def test_years(read, text, year):
    assert read(values.YEAR, "ymd", text) == year


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("90111", "090111"),
        ("90111.0", "090111"),
        ("0901.11", "090111"),
        ("0901.11.00", "09011100"),
        ("6031930", "06031930"),
        ("901110010", "0901110010"),
        ("901", "0901"),
        ("901.1", None),  # 0901.10, once it has been a number
        ("09011", None),
        ("9.01E+07", None),
        ("coffee", None),
    ],
)
def test_products(read, text, code):
    assert read(values.PRODUCT, "10", text) == code


@pytest.mark.parametrize(
    ("text", "code"),
    [
        *(("NA", "NAM"), ("N/A", None), ("nan", None), ("UK", "GBR"), ("ROM", "ROU"), ("251", "FRA"), ("032", "ARG")),
        *(
            ("490", "TWN"),
            ("0", "WLD"),
            ("W00", "WLD"),
            ("EU-28", "GRP"),
            ("_X", "ZZZ"),
            ("899", "ZZZ"),
            ("Narnia", None),
        ),
        *(("Cote d'Ivoire", "CIV"), ("Rep. of Korea", "KOR"), ("Niger", "NER"), ("Congo", "COG"), ("Cook Isds", "COK")),
    ],
)
def test_countries(read, text, code):
    assert read(values.COUNTRY, "", text) == code
