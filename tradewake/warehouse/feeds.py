"""Feeds: raw tables that are filled during a build, from relations that the study names.

The shipped models are the same for every study, so they cannot `ref` what a study has. They read a feed instead. It is
empty until the build has made the relations that it needs, and is filled before the first model that reads it.
"""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass

from tradewake.core.sql import Connection, identifier
from tradewake.settings import Settings
from tradewake.warehouse import sample_rules
from tradewake.warehouse.shocks import feed as shocks


@dataclass(frozen=True)
class Feed:
    name: str  # `source('raw', NAME)` in the models
    columns: Mapping[str, str]  # with their SQL types
    # From the settings and the names of the study's own tables and models: the tables, models and marts to read.
    # With none, the feed stays empty and `fill` is not called.
    needs: Callable[[Settings, Collection[str]], Sequence[str]]
    # Inserts into `raw.NAME` from `main.RELATION`, and returns warnings. It reports a relation that does not exist.
    fill: Callable[[Connection, Settings], list[str]]
    # A sample rule may need what it changes, and then gets that as it is without any rule.
    is_rule: bool = False

    @property
    def relation(self) -> str:
        return f"raw.{self.name}"


def _sample_rule(name: str, ids: Sequence[str], fill: Callable[[Connection, Settings], list[str]]) -> Feed:
    columns = dict.fromkeys(ids, "varchar") | {"year": "integer", "reason": "varchar"}
    return Feed(name, columns, lambda settings, own: [name] if name in own else [], fill, is_rule=True)


FEEDS: list[Feed] = [
    _sample_rule("excluded_firms", ["firm_id"], sample_rules.fill_firms),
    _sample_rule("excluded_links", ["seller_id", "buyer_id"], sample_rules.fill_links),
    Feed("shocks", shocks.BLOCK_COLUMNS, shocks.needs, shocks.fill_blocks),
    Feed("shock_values", shocks.VALUE_COLUMNS, shocks.needs, shocks.fill_values),
]


def create_feeds(connection: Connection, schema: str) -> None:
    for feed in FEEDS:
        columns = ", ".join(f"{identifier(name)} {kind}" for name, kind in feed.columns.items())
        connection.execute(f"create table {schema}.{feed.name} ({columns})")
