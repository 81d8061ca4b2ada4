"""The dbt project as dbt compiled it: code lists, and the SQL of each model and data test in order.

No model's SQL depends on a study, and dbt's own work takes longer than most studies' queries. So dbt compiles once for
each installation, and builds run the result.
"""

import hashlib
import json
import os
import re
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
from tradewake.core.paths import Study
from tradewake.core.sql import connect
from tradewake.ingest.load import create_tables
from tradewake.settings import Settings
from tradewake.warehouse.dbt_calls import invoke_dbt, project_files
from tradewake.warehouse.feeds import create_feeds
from tradewake.warehouse.model_settings import load_settings

# Jinja that looks at the warehouse, the environment or the clock.
_LOOKS_OUTSIDE = re.compile(
    r"\b(run_query|statement|env_var|run_started_at|invocation_id|modules|adapter\.(?!dispatch))\b"
)


@dataclass(frozen=True)
class Step:
    kind: Literal["seed", "view", "table", "python", "warn", "error"]  # the last two are data tests
    schema: str
    name: str
    code: str
    comments: dict[str, str]  # by column, and under "" for the whole
    is_by_year: bool  # a model with the tag `by_year`, which is filled for one year of declarations at a time
    is_portable: bool  # a mart with the tag `portable`, which reads only marts and so can serve an earlier warehouse
    parents: list[str]  # the relations that it reads, as SCHEMA.NAME

    @property
    def relation(self) -> str:
        return f"{self.schema}.{self.name}"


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
    for path in (Path(__file__), *project_files()):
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
    draft.mkdir()
    with closing(connect(Study(draft).warehouse)) as empty:
        create_tables(empty, "raw")
        create_feeds(empty, "raw")
        load_settings(empty, "raw.settings", Settings())
    earlier = sorted(folder.parent.glob("*/partial_parse.msgpack"), key=lambda path: path.stat().st_mtime)
    if earlier:  # dbt then parses only what has changed
        (draft / "dbt").mkdir()
        shutil.copy(earlier[-1], draft / "dbt")
    manifest = _dbt("parse", draft)
    nodes = list(_in_order(manifest))
    is_fixed = all(_is_fixed(node, manifest) for node in nodes)
    if is_fixed:
        _dbt("seed", draft, manifest)
        _dbt("compile", draft, manifest)
    steps = [asdict(_step(manifest.nodes[node.unique_id], manifest)) for node in nodes if is_fixed]
    (draft / "plan.json").write_text(json.dumps(steps))
    (draft / "dbt" / "partial_parse.msgpack").rename(draft / "partial_parse.msgpack")
    shutil.rmtree(draft / "dbt", ignore_errors=True)
    draft.rename(folder)
    for path in earlier[:-2]:  # a build that is running may still read the last ones
        shutil.rmtree(path.parent, ignore_errors=True)


def _dbt(command: str, folder: Path, manifest: Any = None) -> Any:
    others = ["--exclude", "resource_type:unit_test", "resource_type:analysis"] if command == "compile" else []
    outcome = invoke_dbt([command, "--no-write-json", *others], folder, folder, manifest=manifest)
    if not outcome.success:
        raise TradewakeError(f"dbt could not {command} the project: {outcome.exception or folder / 'dbt.log'}")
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
    read = [manifest.nodes.get(key) or manifest.sources[key] for key in node.depends_on_nodes]
    parents = sorted({f"{parent.schema}.{parent.identifier}" for parent in read})
    return Step(kind, node.schema, node.alias, code, comments, "by_year" in node.tags, "portable" in node.tags, parents)


def _is_fixed(node: Any, manifest: Any) -> bool:
    config = node.config
    if node.resource_type == "test":
        is_plain = (config.fail_calc, config.warn_if, config.error_if) == ("count(*)", "!= 0", "!= 0")
    else:
        is_plain = config.materialized in ("seed", "view", "table") and not (config.pre_hook or config.post_hook)
    texts, macros, seen = [node.raw_code], list(node.depends_on.macros), set()
    while macros:
        if (key := macros.pop()) not in seen:
            seen.add(key)
            texts.append(manifest.macros[key].macro_sql)
            macros += manifest.macros[key].depends_on.macros
    jinja = (part for text in texts for part in re.findall(r"(?s)\{\{.*?\}\}|\{%.*?%\}", text))
    return is_plain and not any(_LOOKS_OUTSIDE.search(part) for part in jinja)


if __name__ == "__main__":
    compiled_plan()
