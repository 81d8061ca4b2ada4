"""Each layout of the source `macro`, made up here and then as its publisher wrote it."""

import pandas as pd
import pytest

from tests.support import REAL, block, ingest, needs_real_files
from tradewake.core.errors import TradewakeError

CELLS = "select country, year, variable, value from raw.macro where value is not null order by all"
WEO = "ISO\tSubject Descriptor\tUnits\tScale\t2019\t2020\tEstimates Start After\n"
REGIMES = ",Country,,Costa\n,, Chile,Rica\n,,,\n"


@pytest.mark.parametrize(
    ("text", "settings"),
    [
        ("country,year,variable,value\nCHL,1998,tfp,1.5\nChile,1999,TFP,2\n", ""),
        ("country;variable;1998;1999;2000\nCL;tfp;1,5;2;\n", ""),
        ("iso3,country,year,tfp,region\nCHL,Chili?,1998,1.5,south\nCHL,Chili?,1999,2,south\n", ""),
        (
            "ano,ptf\n1998,1.5\n1999,2\n",
            block("macro", 'columns = { year = "ano", tfp = "ptf" }', 'constants = { country = "CHL" }'),
        ),
    ],
)
def test_plain_tables_long_and_wide(text, settings):
    assert ingest({"macro/a.csv": text}, settings)(CELLS) == [("CHL", 1998, "TFP", 1.5), ("CHL", 1999, "TFP", 2)]


def test_a_country_that_stata_encoded_is_read_by_its_label():
    frame = pd.DataFrame({"country": pd.Categorical(["PER"], ["ARG", "BRA", "CHL", "MEX", "PER"]), "year": 1999})
    raw = ingest({"macro/a.dta": lambda path: frame.assign(tfp=2.0).to_stata(path, write_index=False)})
    assert raw(CELLS) == [("PER", 1999, "TFP", 2)]  # its code, 4, is Afghanistan's at the UN


def test_regimes_may_be_words():
    raw = ingest({"macro/a.csv": "country,year,regime\nCHL,1998,Soft peg\nCHL,1999,floating\nCHL,2000,4\n"})
    assert [row[3] for row in raw(CELLS)] == [3, 4, 4]


def test_a_databank_download():
    text = """
        Series Name,Series Code,Country Name,Country Code,1998 [YR1998],1999 [YR1999]
        "Population, total",SP.POP.TOTL,Chile,CHL,..,15
        ,,,,,
        Data from database: World Development Indicators,,,,,
        """
    assert ingest({"macro/a.csv": text})(CELLS) == [("CHL", 1999, "SP.POP.TOTL", 15)]


def test_the_weo_is_scaled_and_dated():
    text = (
        WEO + "UVK\tPopulation\tPersons\tMillions\t1,423.5\tn/a\t2019\n\nWorld Economic Outlook Database, April 2020\n"
    )
    raw = ingest({"macro/a.xls": text.encode("utf-16-le")})
    assert raw(CELLS) == [("XKX", 2019, "LP", 1_423_500_000)]
    assert raw("select distinct vintage, last_actual_year from raw.macro") == [("2020-04", 2019)]


def test_regimes_by_month_in_a_file_with_many_empty_columns():
    text = "".join(line + "," * 30 + "\n" for line in (REGIMES + ",1999M9,12,7\n,1999M10,12,\n").splitlines())
    rows = ingest({"macro/a.csv": text})("select country, year, month, variable, value from raw.macro order by all")
    assert rows == [
        ("CHL", 1999, 9, "FINE_REGIME", 12),
        ("CHL", 1999, 10, "FINE_REGIME", 12),
        ("CRI", 1999, 9, "FINE_REGIME", 7),
    ]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (REGIMES + ",1999,3,2\n", "Put `fine` or `coarse` in the file's name"),
        (WEO + "CHL\tPopulation\tPersons\tLakhs\t1\t2\t2019\n", "line 2: the scale"),
        (WEO + "CHL\tPopulation\tPersons\tMillions\t1\t2\tsoon\n", "holds 'soon'"),
        ("ISO,Subject Descriptor,Units,2019\nCHL,Population,Persons,19\n", "lacks the column `Scale`"),
        ("country,year,tfp\nCHL,1998,1\nCHL,1999,high\n", "line 3: `value` holds 'high'"),
        ("country,year,value\nCHL,1998,1\n", "no column `variable`"),
        ("country,start_year,end_year,regime\nCHL,1998,1999,crawl\n", "which is not currency_union"),
    ],
)
def test_what_cannot_be_read_is_refused(text, message):
    with pytest.raises(TradewakeError, match=message):
        ingest({"macro/a.csv": text})


@pytest.mark.slow
@needs_real_files
def test_the_publishers_files_agree_on_one_country():
    files = {f"macro/{path.name}": path for path in (REAL / "macro").iterdir()}
    raw = ingest(files)
    assert raw("select count(distinct file), bool_and(rows_loaded > 0) from raw.files") == [(len(files), True)]

    def chile(variable, year):
        where = f"country = 'CHL' and year = {year} and variable in ({variable}) and coalesce(month, 6) = 6"
        return [value for (value,) in raw(f"select value from raw.macro where {where}")]

    # Three files in three layouts and two scales must tell of the same country.
    assert chile("'NY.GDP.MKTP.CD', 'NGDPD'", 2009) == pytest.approx([171.8e9] * 3, rel=0.01)
    assert chile("'SP.POP.TOTL', 'LP', 'POP'", 2009) == pytest.approx([16.85e6] * 3, rel=0.01)
    assert chile("'FINE_REGIME'", 2009) == [12, 12]
    assert chile("'COARSE_REGIME'", 2009) == [3, 3]
    countries = "select count(distinct country) from raw.macro where variable like '%REGIME' group by file_id"
    assert raw(countries) == [(194,)] * 4
    assert raw("select region from raw.macro_regions where country in ('CHL', 'WLD') order by country") == [
        ("LCN",),
        (None,),
    ]
