"""Sources are found in their package, and are confidential unless they say otherwise."""

from tradewake.ingest import sources
from tradewake.ingest.layout import RawTable, Source
from tradewake.ingest.sources import RAW_TABLES, SOURCES, public_tables


def test_the_public_tables_are_those_without_firms_data():
    assert public_tables() == {
        *("comtrade", "concordances", "wiod", "wiod_accounts", "sectors", "deflators", "exchange_rates"),
        *("macro", "macro_episodes", "macro_regions", "financial_dependence", "regions", "sector_imports", "tariffs"),
    }


def test_a_table_is_confidential_if_any_source_that_fills_it_does_not_say_that_it_is_public(monkeypatch):
    own = RawTable("survey", {})
    monkeypatch.setattr(sources, "SOURCES", SOURCES | {"survey": Source("survey", [own, RAW_TABLES["regions"]], [])})
    monkeypatch.setattr(sources, "RAW_TABLES", RAW_TABLES | {"survey": own})
    assert {"survey", "regions", "comtrade"} & public_tables() == {"comtrade"}


def test_the_commonest_sources_come_first():
    assert list(SOURCES)[:3] == ["firm_to_firm", "customs", "firms"]
