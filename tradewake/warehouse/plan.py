"""The dbt project as dbt compiled it: code lists, and the SQL of each model and data test in order.

No model's SQL depends on a study, and dbt's own work takes longer than most studies' queries. So dbt compiles once for
each installation, and builds replay the result. It compiles them as a blank study's package, so that a study with
models of its own need parse only those.
"""

import hashlib
import json
import os
import shutil
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import asdict, dataclass
from graphlib import TopologicalSorter
from importlib import metadata
from pathlib import Path
from typing import Any, Literal

from filelock import FileLock

from tradewake.core.errors import TradewakeError
from tradewake.core.paths import DBT_PROJECT, Study
from tradewake.core.sql import connect
from tradewake.ingest.load import create_tables
from tradewake.settings import Settings
from tradewake.warehouse import dbt_calls, replayable
from tradewake.warehouse.dbt_calls import invoke_dbt, parents_of, relation_of
from tradewake.warehouse.feeds import create_feeds
from tradewake.warehouse.model_settings import load_settings
from tradewake.warehouse.study_project import PACKAGE, PROJECT, StudyProject, project_files


@dataclass(frozen=True)
class Step:
    kind: Literal["seed", "view", "table", "python", "warn", "error"]  # the last two are data tests
    schema: str
    name: str
    code: str
    comments: dict[str, str]  # by column, and under "" for the whole
    is_by_year: bool  # a model with the tag `by_year`, which is filled for one year of declarations at a time
    is_portable: bool  # a mart with the tag `portable`, which reads only marts and so can serve an earlier warehouse
    key: str  # the relation that it makes, as SCHEMA.NAME, or a data test's id
    parents: list[str]  # the relations that it reads

    @property
    def is_test(self) -> bool:
        return self.kind in ("warn", "error")


@dataclass(frozen=True)
class Plan:
    folder: Path
    steps: list[Step]  # none if someone added to the project what only dbt itself can run

    @property
    def code_lists(self) -> Path:
        """A DuckDB file with the seeds as dbt loaded them."""
        return Study(self.folder).warehouse

    @property
    def parsed(self) -> Path:
        """A copy in dbt's target folder spares it most of its parsing."""
        return self.folder / "partial_parse.msgpack"


def compiled_plan(fallback: Path | None = None, progress: Callable[[str], None] = lambda step: None) -> Plan:
    """Kept in the Python environment, or in `fallback` if that cannot be written to. It holds nothing of any study."""
    digest = hashlib.sha256(repr([metadata.version(name) for name in ("dbt-core", "dbt-duckdb", "duckdb")]).encode())
    digest.update(PROJECT.encode())
    code = (Path(__file__), Path(dbt_calls.__file__), Path(replayable.__file__), DBT_PROJECT / "profiles.yml")
    for path in (*code, *project_files()):
        digest.update(os.fsencode(path.name) + path.read_bytes())
    name = digest.hexdigest()[:16]
    shelf = Path(sys.prefix, "var", "tradewake")
    if not (shelf / name).exists():
        try:
            shelf.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=shelf).close()
        except OSError:
            if fallback is None:
                raise
            shelf = fallback.absolute() / "compiled"
            shelf.mkdir(parents=True, exist_ok=True)
        with FileLock(shelf / "lock"):
            if not (shelf / name).exists():
                progress("Compiling the models, once")
                _compile_into(shelf / name)
    return Plan(shelf / name, [Step(**step) for step in json.loads((shelf / name / "plan.json").read_bytes())])


def _compile_into(folder: Path) -> None:
    draft = folder.with_name("draft")
    shutil.rmtree(draft, ignore_errors=True)
    blank = Study(draft / "blank")
    target = blank.work / "dbt"
    for made in (blank.draft.root, target):
        made.mkdir(parents=True)
    StudyProject(blank).write([])
    with closing(connect(blank.draft.warehouse)) as empty:
        create_tables(empty, "raw")
        create_feeds(empty, "raw")
        load_settings(empty, "raw.settings", Settings())
    earlier = sorted(folder.parent.glob("*/partial_parse.msgpack"), key=lambda path: path.stat().st_mtime)
    if earlier:  # dbt then parses only what has changed
        shutil.copy(earlier[-1], target)
    manifest, steps = _dbt("parse", blank), []
    if replayable.is_replayable(manifest):
        for seed in (node for node in manifest.nodes.values() if node.resource_type == "seed"):
            seed.root_path = str(StudyProject(blank).packages / PACKAGE)  # an earlier parse may be from elsewhere
        _dbt("seed", blank, manifest)
        _dbt("compile", blank, manifest)
        steps = [asdict(_step(node, manifest)) for node in _in_order(manifest)]
    (draft / "plan.json").write_text(json.dumps(steps))
    for made in (target / "partial_parse.msgpack", blank.draft.warehouse):
        made.rename(draft / made.name)
    shutil.rmtree(blank.root, ignore_errors=True)
    draft.rename(folder)
    for path in earlier[:-2]:  # a build that is running may still read the last ones
        shutil.rmtree(path.parent, ignore_errors=True)


def _dbt(command: str, blank: Study, manifest: Any = None) -> Any:
    others = ["--exclude", "resource_type:unit_test", "resource_type:analysis"] if command == "compile" else []
    outcome = invoke_dbt([command, *others], blank, blank.work / "dbt", manifest=manifest)
    if not outcome.success:
        raise TradewakeError(f"dbt could not {command} the project: {outcome.exception or blank.work / 'dbt.log'}")
    return outcome.result


def _in_order(manifest: Any) -> Iterator[Any]:
    """Each test as soon as it can run, so that a fault stops the build where it arises."""
    nodes = {key: node for key, node in manifest.nodes.items() if node.resource_type in ("seed", "model", "test")}
    sorter = TopologicalSorter({key: [p for p in node.depends_on_nodes if p in nodes] for key, node in nodes.items()})
    sorter.prepare()
    ready: list[str] = []
    while sorter.is_active():
        ready += sorted(sorter.get_ready(), reverse=True)
        ready.sort(key=lambda key: nodes[key].resource_type == "test")
        yield nodes[ready[-1]]
        sorter.done(ready.pop())


def _step(node: Any, manifest: Any) -> Step:
    kind = node.config.severity.lower() if node.resource_type == "test" else node.config.materialized
    comments = {}
    if node.resource_type == "model" and node.config.persist_docs:
        comments = {"": node.description} | {name: column.description for name, column in node.columns.items()}
    if getattr(node, "language", "") == "python":
        kind = "python"
    code = getattr(node, "compiled_code", None) or ""
    tags = "by_year" in node.tags, "portable" in node.tags
    return Step(kind, node.schema, node.alias, code, comments, *tags, relation_of(node), parents_of(node, manifest))


if __name__ == "__main__":
    compiled_plan()
