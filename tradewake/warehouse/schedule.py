"""The order of a build: the shipped models, the study's own, and the feeds between them.

It is worked out from the graph alone, before anything runs.
"""

from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter
from typing import Literal

from tradewake.core.errors import TradewakeError

Runner = Literal["replay", "feed", "dbt"]


@dataclass(frozen=True)
class Task:
    runner: Runner
    parents: Collection[str]  # tasks' keys. Any other name is a relation that is there from the start
    is_rule: bool = False  # a feed that may need what it changes
    file: str = ""  # of a model of the study's


@dataclass(frozen=True)
class Stage:
    action: Runner | Literal["freeze", "undo"]
    keys: list[str]


def schedule(tasks: Mapping[str, Task]) -> list[Stage]:
    """Tasks go by the relation that they make, as SCHEMA.NAME, and keep their order where the graph allows.

    Sample rules come first, with what they need, which is built as if there were no rules. They are frozen as tables
    and fill their feeds. What was built and lies downstream of those feeds is then undone, and built with the rest.
    """
    rules = [key for key, task in tasks.items() if task.is_rule]
    parents = {key: [] if task.is_rule else [p for p in task.parents if p in tasks] for key, task in tasks.items()}
    _refuse_cycle(tasks, parents)
    stages: list[Stage] = []
    done = set(rules)
    if rules:
        frozen = [parent for rule in rules for parent in tasks[rule].parents if parent in tasks]
        needed = _reach(frozen, parents)
        stages += _in_stages(tasks, parents, needed, done)
        children = {key: [child for child in needed - set(frozen) if key in parents[child]] for key in done}
        stale = _reach(rules, children) - set(rules)
        stages += [Stage("freeze", frozen), Stage("feed", rules), Stage("undo", [key for key in tasks if key in stale])]
        done -= stale
    stages += _in_stages(tasks, parents, tasks, done)
    return [stage for stage in stages if stage.keys]


def _reach(start: Iterable[str], edges: Mapping[str, list[str]]) -> set[str]:
    found, waiting = set(), list(start)
    while waiting:
        if (key := waiting.pop()) not in found:
            found.add(key)
            waiting += edges[key]
    return found


def _in_stages(
    tasks: Mapping[str, Task], parents: Mapping[str, list[str]], wanted: Collection[str], done: set[str]
) -> Iterator[Stage]:
    """Adds to `done`. dbt is slow to start, so it is called only when nothing else can run, and does all it can."""
    runners: tuple[Runner, ...] = ("feed", "replay", "dbt")
    waiting = [key for key in tasks if key in wanted and key not in done]

    def ready(runner: Runner) -> Iterator[str]:
        while found := next((k for k in waiting if tasks[k].runner == runner and done.issuperset(parents[k])), None):
            waiting.remove(found)
            done.add(found)
            yield found

    while waiting:
        yield next(Stage(runner, keys) for runner in runners if (keys := list(ready(runner))))


def _refuse_cycle(tasks: Mapping[str, Task], parents: Mapping[str, list[str]]) -> None:
    try:
        TopologicalSorter(parents).prepare()
    except CycleError as error:
        circle = error.args[1][::-1]
        names = [tasks[key].file or f"`{key.removeprefix('main.')}`" for key in circle]
        has_feed = any(tasks[key].runner == "feed" for key in circle)
        raise TradewakeError(
            f"These read each other in a circle, so the last warehouse was kept: {' reads '.join(names)}. Remove one "
            + ("`ref`, or name another table in the settings." if has_feed else "`ref`.")
        ) from None
