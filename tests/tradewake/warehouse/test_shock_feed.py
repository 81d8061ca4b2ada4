"""What a [[shock]]'s table may hold, on a made-up study's marts and without a build."""

import re
import tomllib

import pytest

from tradewake.core.errors import TradewakeError
from tradewake.core.sql import connect
from tradewake.settings import Settings, read_settings
from tradewake.warehouse.feeds import create_feeds
from tradewake.warehouse.shocks.feed import fill_blocks, fill_values

MARTS = """
    create schema raw;
    create table study_settings as select 2002 as hs_revision;
    create table firm_degrees as select 'Z' as firm_id;
    create table firm_trade as from (values ('import', 'USA', '010110'), ('import', 'DEU', '847130'))
        as t (flow, country, product);
    create table firm_panel as from (values ('007', '01.11', 'North'), ('8', '10.11', '02'), ('9', '11.01', '02'))
        as t (firm_id, industry, region);"""
IMPORTS = 'flow = "import"'


def fed(columns, rows, more="", before=""):
    """The block's keys and digits, its rows and its warnings. By default, `year` is 2001 and `rate` is 1."""
    defaults = "".join(f", {value} as {name}" for name, value in (("year", 2001), ("rate", 1)) if name not in columns)
    block = {"name": "s", "table": "mine", "value": "rate", "change": "none"} | tomllib.loads(more)
    settings = Settings.model_validate({"shock": [block]})
    with connect() as warehouse:
        warehouse.execute(
            f"{MARTS} {before}; create table mine as select *{defaults} from (values {rows}) t ({columns})"
        )
        create_feeds(warehouse, "raw")
        warnings = fill_blocks(warehouse, settings) + fill_values(warehouse, settings)
        (keys,) = warehouse.execute("select code_key, place_key, digits from raw.shocks").fetchall()
        return (
            keys,
            warehouse.execute("select code, place, value from raw.shock_values order by all").fetchall(),
            warnings,
        )


@pytest.mark.parametrize(
    ("columns", "rows", "more", "keys", "expected"),
    [
        ("product", "(10110)", IMPORTS, ("product", None, 6), [("010110", None, 1)]),
        ("product", "('8471.30')", IMPORTS, ("product", None, 6), [("847130", None, 1)]),
        ("product", "(1), (84)", IMPORTS, ("product", None, 2), [("01", None, 1), ("84", None, 1)]),
        ("product, country", "('0101', null)", IMPORTS, ("product", None, 4), [("0101", None, 1)]),
        ("product, industry", "('0101', 'farms')", IMPORTS, ("product", None, 4), [("0101", None, 1)]),
        ("COUNTRY", "('de'), (null)", IMPORTS, (None, "country", None), [(None, "DEU", 1), (None, None, 1)]),
        (
            "country, flow, rate",
            "(842, 'Imports', 2), (842, 'export', 3), (276, null, 4)",
            IMPORTS,
            (None, "country", None),
            [(None, "DEU", 4), (None, "USA", 2)],
        ),
        ("industry", "(1), (10)", "", ("industry", None, 2), [("01", None, 1), ("10", None, 1)]),
        ("industry", "(111), (1011)", "", ("industry", None, None), [("0111", None, 1), ("1011", None, 1)]),
        ("industry, region", "('10.1', 2.0)", "", ("industry", "region", 3), [("101", "02", 1)]),
        ("industry, region", "('10', 'north')", 'keys = "region"', (None, "region", None), [(None, "North", 1)]),
        ("firm_id, industry, rate", "(7, '10', true)", "", ("firm_id", None, None), [("007", None, 1)]),
    ],
)
def test_keys_are_found_and_spelt_as_in_the_study(columns, rows, more, keys, expected):
    assert fed(columns, rows, more) == (keys, expected, [])


@pytest.mark.parametrize(
    ("columns", "rows", "more", "message"),
    [
        ("region", "('02')", 'table = "min"', "There is no table `min`. Did you mean `mine`?"),
        ("region", "('02')", 'table = "mine; drop table mine"', "There is no table"),
        ("region", "('02')", 'value = "rat"', "has no such column. Did you mean `rate`?"),
        ("region", "('02')", 'keys = "industry"', "`keys` names `industry`"),
        ("region", "('02')", 'value = "region"', "a shock must be a number"),
        ("region, years", "('02', 1)", "", "has no `year`"),
        ("region, year", "('02', date '2001-05-01')", "", "holds 2001-05-01. Make it a calendar year"),
        ("currency", "('EUR')", "", "has no key"),
        ("country, industry", "('USA', '10')", IMPORTS, 'like keys = ["country"]'),
        ("firm_id, product", "('8', '01')", IMPORTS, "Say which of them"),
        ("country", "('USA')", "", "say whose trade weighs it"),
        ("country", "('USA')", 'flow = "export"', "the study has no exports in `customs`"),
        ("country, flow", "('USA', 'export')", IMPORTS, 'no row with a `rate` whose `flow` is "import"'),
        ("country, month", "('USA', 1), ('us', 2)", IMPORTS, "several rows for USA in 2001, and needs one for each"),
        ("country", "('USA'), (null), (null)", IMPORTS, "several rows for every other country"),
        (
            "country",
            "('PER')",
            IMPORTS,
            "No `country` in `mine` is one of the study's. It has PER, and the study has DEU",
        ),
        ("product", "('01'), ('847130')", IMPORTS, "products like 01 and 847130"),
        ("product", "('84713000')", IMPORTS, "2, 4 or 6 digits"),
        ("product", "('847130')", IMPORTS + "\nhs_revision = 2012", "of HS 2012, and the study's are of HS 2002"),
        ("industry", "(1), (2)", "", "No `industry` in `mine` is one of the study's"),
        ("industry", "('10111')", "", "No `industry`"),
        ("industry", "(10.1)", "", "may have lost zeros"),
        ("firm_id", "('x')", "", "No `firm_id`"),
        (
            "region, year, zone",
            "('02', 2001, 'a'), ('02', 2002, 'b')",
            'cluster = "zone"',
            "no value, or several, for 02",
        ),
    ],
)
def test_a_table_that_would_give_wrong_shocks_is_refused(columns, rows, more, message):
    with pytest.raises(TradewakeError, match=re.escape('tradewake.toml, [[shock]] "s": ') + ".*" + re.escape(message)):
        fed(columns, rows, more)


@pytest.mark.parametrize(
    ("columns", "rows", "more", "kept", "message"),
    [
        ("country", "('USA'), ('World'), ('Narnia')", IMPORTS, 1, "rows for Narnia, World, which is no single country"),
        ("product", "('01'), ('TOTAL')", IMPORTS, 1, "rows for TOTAL, which is no HS code"),
        ("product", "('010121'), ('847130')", IMPORTS, 2, "taken to be of HS 2002"),
        ("region", "('02'), (null)", "", 1, "1 rows of `mine` lack one of `year`, `region`"),
        ("region, rate", "('02', 'inf'::double), ('North', 1)", "", 2, "1 values of `rate` are infinite"),
        ("region, rate", "('02', 0), ('North', -1)", 'change = "log"', 2, "2 values of `rate` are not positive"),
        ("region", "('02')", IMPORTS, 1, "`flow` has no effect"),
        ("firm_id", "('8'), ('9-K')", 'missing = "zero"', 2, "1 of the 2 values of `firm_id` in `mine` are not in"),
        (
            "firm_id, year",
            "('8', 2001), ('8', 2002), ('9', 2002)",
            'missing = "zero"\nchange = "difference"',
            3,
            "1 units have a row in some years",
        ),
    ],
)
def test_what_is_not_used_is_named(columns, rows, more, kept, message):
    _, found, (warning,) = fed(columns, rows, more)
    assert len(found) == kept and message in warning


def test_a_stated_revision_is_believed():
    assert fed("product", "('010121'), ('847130')", IMPORTS + "\nhs_revision = 2002")[2] == []


def test_industries_that_lost_their_zero_are_pointed_out():
    (warning,) = fed("industry", "('11')", before="update firm_panel set industry = '111' where firm_id = '007'")[2]
    assert "lost a leading zero" in warning


BLOCK = '[[shock]]\nname = "s"\ntable = "t"\nvalue = "v"\nchange = "log"\n'


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (BLOCK * 2, 'two blocks have the name "s"'),
        (BLOCK.replace('change = "log"', ""), "this [[shock]] block has no `change`"),
        (BLOCK.replace('"s"', '"a b"'), "line 2: `name` cannot be 'a b'"),
        (BLOCK + "base_year = 2001\nweight_lag = 1", "line 7: `weight_lag` cannot be 1: give this or `base_year`"),
        (BLOCK + 'keys = ["country", "industry"]', "give country, product or both"),
        (BLOCK + 'flows = "import"', "Did you mean `flow`?"),
    ],
)
def test_a_mistake_in_a_block_is_named(tmp_path, text, message):
    (path := tmp_path / "tradewake.toml").write_text(text)
    with pytest.raises(TradewakeError, match=re.escape(message)):
        read_settings(path)


def test_any_change_to_a_block_needs_a_build():
    block = tomllib.loads(BLOCK)["shock"][0]
    records = [
        Settings.model_validate({"shock": [block | more]}).record(of_build=True) for more in ({}, {"cluster": "c"})
    ]
    assert records[0] != records[1]
