"""`excluded_firms` and `excluded_links` act before any weight is computed, and the ledger counts them."""

import shutil
from contextlib import closing

import pytest

from tests.models.project import ledgers, marts
from tests.models.rows import differing_marts
from tests.support import make_study, query, write_files
from tradewake.analysis.output.release.cells import FEW, judge
from tradewake.analysis.output.report.ledger import ledger
from tradewake.core.errors import TradewakeError
from tradewake.core.paths import Study
from tradewake.core.sql import connect
from tradewake.ingest.load import create_tables
from tradewake.ingest.sources import RAW_TABLES
from tradewake.settings import Settings
from tradewake.warehouse import build as building
from tradewake.warehouse.build import build
from tradewake.warehouse.connection import build_warnings, open_warehouse
from tradewake.warehouse.feeds import create_feeds
from tradewake.warehouse.sample_rules import fill_firms, fill_links, ledger_rules

# Firm 9 trades with twelve others, each way. 001 to 004 are the firms of the worked example.
HUB = "".join(f"2010,9,{n},1\n2010,{n},9,1\n" for n in range(101, 113))
EXTRACTS = {
    "firm_to_firm/links.csv": "year,seller_id,buyer_id,value\n2010,001,002,10\n2010,001,003,30\n2010,001,004,60\n"
    f"2011,001,002,20\n2011,001,004,70\n2010,002,003,5\n2011,002,003,7\n2011,003,002,9\n2010,9,004,2\n{HUB}",
    "customs/trade.csv": "year,firm_id,flow,product,country,value\n2010,9,import,010101,PER,40\n"
    "2010,004,import,010101,PER,8\n2011,004,import,010101,PER,3\n",
    "tables/excluded_links.csv": "seller_id,buyer_id,year,reason\n002,003,,owner's <b>\n002,003,,owner's <b>\n"
    "002,003,2011,audit\n004,001,,audit\n",
}
MODELS = {
    "models/buyers.sql": "select seller_id, count(distinct buyer_id) as n from {{ ref('firm_links') }} group by 1",
    "models/excluded_firms.sql": """
        select seller_id::integer as firm_id, null::integer as year, 'many buyers' as reason
        from {{ ref('buyers') }} where n > 10
        union all values (4, 2010, 'outlier'), (4, 2010, 'outlier'), (9, 2010, 'state'), (77, null, 'audit')
        """,
}


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    study, steps = write_files(make_study(tmp_path_factory.mktemp("rules"), EXTRACTS), MODELS), []
    build(study, steps.append)
    return study, steps


@pytest.mark.slow
def test_links_and_weights_are_of_what_is_left(built):
    assert query(built[0], "select year, seller_id, buyer_id, value from firm_links order by all") == [
        (2010, "001", "002", 10),
        (2010, "001", "003", 30),
        (2011, "001", "002", 20),
        (2011, "001", "004", 70),
        (2011, "003", "002", 9),
    ]
    weights = "select partner_id, weight from network_weights where (firm_id, direction) = ('001', 'downstream')"
    assert dict(query(built[0], weights)) == pytest.approx({"002": 20 / 90, "004": 70 / 90})  # of 2011
    assert query(built[0], "select firm_id, year, value from firm_trade") == [("004", 2011, 3)]


@pytest.mark.slow
def test_each_reason_is_a_rule_and_a_row_counts_under_its_first(built):
    rules = """select source, rule, rows_in - rows_out, value_lost from sample_ledger
        where description like 'The study gives%' order by source, step"""
    assert query(built[0], rules) == [
        ("customs", "audit", 0, 0),
        ("customs", "many buyers", 1, 40),
        ("customs", "outlier (excluded)", 1, 8),
        ("customs", "state", 0, 0),
        ("firm_to_firm", "audit", 1, 7),
        ("firm_to_firm", "many buyers", 25, 26),
        ("firm_to_firm", "outlier (excluded)", 1, 60),
        ("firm_to_firm", "owner's <b>", 1, 5),
        ("firm_to_firm", "state", 0, 0),
    ]


@pytest.mark.slow
def test_a_rule_keeps_what_it_saw_and_only_what_it_read_is_built_twice(built):
    study, steps = built
    assert query(study, "select firm_id from excluded_firms where reason = 'many buyers'") == [(9,)]
    assert query(study, "select max(n) from buyers") == [(3,)]
    times = {name: steps.count(f"Building {name}") for name in ("firm_links", "buyers", "firm_shocks", "countries")}
    assert times == {"firm_links": 2, "buyers": 2, "firm_shocks": 1, "countries": 1}
    assert steps.count("Building int_firm_numbers") == steps.count("Building excluded_firms") == 1


@pytest.mark.slow
def test_ids_that_match_nothing_are_told(built):
    with open_warehouse(built[0]) as warehouse:
        firms, links = (text for text in build_warnings(warehouse) if text.startswith("`excluded_"))
    assert "names 1 firm that no source has in the years given: '77'." in firms
    assert "names 1 link that no source has in the years given: '004' to '001'." in links


@pytest.mark.slow
def test_the_many_partners_of_one_excluded_firm_do_not_hide_it(built):
    with open_warehouse(built[0]) as warehouse:
        exhibit = ledger(warehouse, declared=True).exhibits[0]
        rules = {rule for (rule,) in warehouse.execute("select rule from intermediate.int_ledger_rules").fetchall()}
    verdict = judge(exhibit.table, exhibit.disclosure, Settings().disclosure.rules)
    row = exhibit.table.with_row_index(offset=1).filter(source="firm_to_firm", rule="many buyers")["index"].item()
    assert verdict.withheld.filter(row=row, column="rows_taken")["reason"].item() == FEW
    assert rules - ledger_rules() == {"audit", "many buyers", "outlier (excluded)", "owner's <b>", "state"}


@pytest.mark.slow
def test_every_mart_is_as_if_the_rows_had_been_dropped_from_the_files(kind, tmp_path, monkeypatch):
    """The rule takes a tenth of all ids for good, and another tenth in one year."""
    ruled, dropped = (Study(shutil.copytree(kind.root, tmp_path / name)) for name in ("ruled", "dropped"))
    year = query(kind, "select base_year from study_settings")[0][0]
    rows = [
        f"{one},,gone" for (one,) in query(kind, "select distinct firm_id from ledger_firms where firm_id like '%3'")
    ]
    rows += [
        f"{one},{year},away"
        for (one,) in query(kind, "select distinct firm_id from firm_trade where firm_id like '%7'")
    ]
    write_files(ruled, {"extracts/tables/excluded_firms.csv": "\n".join(["firm_id,year,reason", *rows])})
    build(ruled)
    gone, away = (str([row.split(",")[0] for row in rows if row.endswith(why)]) for why in ("gone", "away"))

    def drop_first(project, *others, transform=building.transform):
        with connect(project.study.draft.warehouse) as draft:
            for table in RAW_TABLES.values():
                for column in {"firm_id", "seller_id", "buyer_id", "reporter_id", "partner_id"} & set(table.fields):
                    in_year = f"{column} in {away} and year = {year}" if "year" in table.fields else "false"
                    draft.execute(
                        f"update raw.{table.name} set is_dropped = true where {column} in {gone} or {in_year}"
                    )
        return transform(project, *others)

    monkeypatch.setattr(building, "transform", drop_first)
    monkeypatch.setattr(building, "_fingerprint", lambda *given: "other")
    build(dropped)
    with open_warehouse(ruled) as ours, open_warehouse(dropped) as theirs, open_warehouse(kind) as whole:
        of_the_files = {"sample_ledger", "ledger_firms", "extract_files", "file_checks"}
        assert differing_marts(ours, theirs, set(marts()) - of_the_files) == {}
        assert len(differing_marts(ours, whole, ["firm_links", "firm_shocks", "firm_panel", "spillover_sample"])) == 4


def test_every_source_of_firms_takes_the_rules():
    with_firms = {name for name, table in RAW_TABLES.items() if {"firm_id", "seller_id"} & set(table.fields)}
    assert {name for name, ledger in ledgers().items() if "excludes" in ledger} == with_firms - {"tables"}


def filled(rule, fill=fill_firms, settings=None):
    name = fill.__name__.replace("fill", "excluded")
    with closing(connect()) as connection:
        create_tables(connection, "raw")
        create_feeds(connection, "raw")
        connection.execute(f"""
            insert into raw.firms (firm_id, year) values ('007', 2010), ('08', 2010), ('008', 2010), ('761K', 2010);
            insert into raw.firm_to_firm (reporter_id, partner_id, side, year) values ('007', '08', 'purchase', 2010);
            create view {name} as {rule}""")
        warnings = fill(connection, settings or Settings())
        return connection.execute(f"from raw.{name} order by all").fetchall(), " ".join(warnings)


@pytest.mark.parametrize(
    ("rule", "rows", "warning"),
    [
        ("select 7 as FIRM_ID, 'a' as Reason, '2010' as Year", [("007", 2010, "a")], ""),
        ("select 7.0::double as firm_id, ' a\n b' as reason, 2010.0 as year", [("007", 2010, "a b")], ""),
        ("select '7' as firm_id, 'a' as reason", [("7", None, "a")], "'7'"),
        ("select 8 as firm_id, 'a' as reason", [("8", None, "a")], "'8'"),  # it could be either of two firms
        ("select '007' as firm_id, 'kept' as reason, 2011 as year", [("007", 2011, "kept (excluded)")], "'007'"),
        ("select '007' as firm_id, 'a' as reason, 2010 as first_year", [("007", None, "a")], "in `first_year`"),
        ("select null as firm_id, 'a' as reason", [], "no `firm_id`"),
        ("select '007' as firm_id, 'a' as reason where false", [], ""),
    ],
)
def test_a_rule_is_read_as_it_is_meant(rule, rows, warning):
    found, warnings = filled(rule)
    assert found == rows and warning in warnings and bool(warning) == bool(warnings)


def test_ids_are_normalised_and_a_purchase_is_turned():
    normalising = Settings(normalise_ids=["punctuation", "case"])
    assert filled("select '76.1-k' as firm_id, 'a' as reason", settings=normalising) == ([("761K", None, "a")], "")
    assert filled("select 8 as seller_id, 7 as buyer_id, 'a' as reason", fill_links) == ([("08", "007", None, "a")], "")


@pytest.mark.parametrize(
    ("rule", "message"),
    [
        ("select 1 as firm, 'a' as reason", "no column `firm_id`.*This has firm, reason"),
        ("select 1 as firm_id", "no column `reason`"),
        ("select 1 as firm_id, ' ' as reason", "no `reason`"),
        ("select 1 as firm_id, 'a' as reason, 10 as year", "'10' is no `year`"),
        ("select 1 as firm_id, 'a' as reason, date '2010-01-01' as year", "'2010-01-01' is no `year`"),
        ("select range as firm_id, 'firm ' || range as reason from range(99)", "99 reasons"),
    ],
)
def test_a_rule_that_cannot_be_read_is_refused(rule, message):
    with pytest.raises(TradewakeError, match=message):
        filled(rule)
