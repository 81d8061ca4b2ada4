"""The order of a build, on graphs small enough to follow."""

import pytest

from tradewake.core.errors import TradewakeError
from tradewake.warehouse.schedule import Task, schedule

OURS = {
    "numbers": Task("replay", ["raw.links"]),
    "links": Task("replay", ["numbers", "rules"]),
    "links_test": Task("replay", ["links"]),
    "shocks": Task("replay", ["values", "links"]),
    "trade": Task("replay", ["rules"]),
}


def stages(**tasks):
    return [f"{stage.action} {' '.join(stage.keys)}" for stage in schedule(OURS | tasks)]


def test_the_studys_models_come_last_in_one_call_of_dbt():
    assert stages() == ["replay numbers links links_test shocks trade"]
    assert stages(b=Task("dbt", ["a"]), a=Task("dbt", ["numbers"]))[1:] == ["dbt a b"]


def test_a_feed_comes_between_the_model_that_fills_it_and_the_one_that_reads_its_mart():
    assert stages(values=Task("feed", ["a"]), a=Task("dbt", ["links"]), b=Task("dbt", ["shocks"])) == [
        "replay numbers links links_test trade",
        "dbt a",
        "feed values",
        "replay shocks",
        "dbt b",
    ]


def test_a_rule_that_is_a_table_builds_nothing_twice():
    assert stages(rules=Task("feed", ["a table"], is_rule=True)) == ["feed rules", *stages()]


def test_what_a_rule_read_is_built_again_if_the_rule_changes_it():
    own = {"a": Task("dbt", ["links"]), "rule": Task("dbt", ["shocks"]), "b": Task("dbt", ["rule"])}
    assert stages(rules=Task("feed", ["rule"], is_rule=True), values=Task("feed", ["a"]), **own) == [
        *("replay numbers links", "dbt a", "feed values", "replay shocks", "dbt rule"),
        *("freeze rule", "feed rules", "undo links shocks values a"),
        *("replay links links_test trade", "dbt a b", "feed values", "replay shocks"),
    ]


def test_a_shock_made_from_itself_is_refused():
    with pytest.raises(TradewakeError, match=r"models/a.sql reads `shocks`.*name another table"):
        stages(values=Task("feed", ["a"]), a=Task("dbt", ["shocks"], file="models/a.sql"))
