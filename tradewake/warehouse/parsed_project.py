"""A study's dbt project as dbt has parsed it, of which a build has dbt run some nodes at a time."""

import re
import shutil
from collections.abc import Callable, Collection, Mapping
from copy import deepcopy
from pathlib import Path
from typing import Any

from tradewake.core.errors import TradewakeError
from tradewake.warehouse import study_checks
from tradewake.warehouse.dbt_calls import invoke_dbt, parents_of, relation_of
from tradewake.warehouse.plan import Plan
from tradewake.warehouse.replayable import START_HOOK
from tradewake.warehouse.schedule import Task
from tradewake.warehouse.study_project import PACKAGE, StudyProject

BUILT = ("model", "seed", "snapshot", "test", "function")
CHOSEN = "tradewake_stage"  # a tag selects exactly, where a name would also select a folder
ANY_NODE = "study_settings_grain"  # dbt runs hooks only around something, and this data test takes no time
# dbt's warnings that do not point to a fault, or that a result tells better.
UNTOLD = re.compile(r"Deprecat|TestResult|RunResult|NodeResult")
READS_A_FILE = re.compile(r"(?i)\b(read_(csv|parquet|json|xlsx|excel)\w*)\s*\(|\b(from|join)\s+'[^']+\.\w+'")
Progress = Callable[[str], None]


class ParsedProject:
    def __init__(self, project: StudyProject, plan: Plan, tables: Collection[str], target: Path, engine: str) -> None:
        self.project, self.target = project, target
        self.options = [] if engine == "duckdb" else ["--target", engine]
        self.warnings = study_checks.check_files(project, tables)
        self.manifest = self._parse(plan, tables)
        found = [*self.manifest.nodes.values(), *self.manifest.functions.values()]
        self._hooks = [node for node in found if node.resource_type == "operation" and node.raw_code != START_HOOK]
        built = [node for node in found if node.resource_type in BUILT]
        study_checks.check_nodes(project, built, plan, tables)
        self.nodes = {relation_of(node): node for node in built}
        for seed in (node for node in built if node.resource_type == "seed"):
            # dbt remembers where it first parsed a seed, so a copied study would load the original's.
            is_root = seed.package_name == project.config["name"]
            seed.root_path = "." if is_root else project.name_of(project.packages / Path(seed.root_path).name)
        self.own = {key: node for key, node in self.nodes.items() if node.package_name != PACKAGE}

    def _parse(self, plan: Plan, tables: Collection[str]) -> Any:
        saved, before = self.target / plan.parsed.name, len(self.warnings)
        self.target.mkdir(parents=True, exist_ok=True)
        start = saved.read_bytes() if saved.exists() else plan.parsed.read_bytes()
        saved.write_bytes(start)
        outcome = self._invoke(["parse"])
        # dbt would not warn again of a file that it has parsed, so such a parse is not kept.
        if not outcome.success or any("dbt_project.yml" not in text for text in self.warnings[before:]):
            saved.write_bytes(start)
        if not outcome.success:
            raise TradewakeError(study_checks.parse_failure(str(outcome.exception), tables))
        for folder in ("compiled", "run"):
            shutil.rmtree(self.target / folder, ignore_errors=True)
        return outcome.result

    def _invoke(
        self,
        command: list[str],
        progress: Progress = lambda step: None,
        variables: Mapping[str, str] = {},
        manifest: Any = None,
    ) -> Any:
        def on_event(event: Any) -> None:
            if event.info.name == "NodeStart":
                node = event.data.node_info
                progress(f"{'Testing' if 'test' in node.resource_type else 'Building'} {node.node_name}")
            elif event.info.level == "warn" and not UNTOLD.search(event.info.name):
                text = "dbt says: " + " ".join(study_checks.plain(event.info.msg).split())
                self.warnings += [text] if text not in self.warnings else []

        options = {"on_event": on_event, "manifest": manifest, "variables": self.project.variables | dict(variables)}
        return invoke_dbt([*command, *self.options], self.project.study, self.target, **options)

    def tasks(self, *, with_shipped: bool) -> dict[str, Task]:
        """A model also waits for what its unit tests and `on-run-start` read."""
        starts = [hook for hook in self._hooks if "on-run-start" in hook.tags]
        hooked = {key for hook in starts for key in parents_of(hook, self.manifest)} - self.own.keys()
        return {
            key: Task("dbt", {*parents_of(node, self.manifest), *hooked}, file=self.file_of(node))
            if key in self.own
            else Task("dbt", parents_of(node, self.manifest))
            for key, node in self.nodes.items()
            if with_shipped or key in self.own
        }

    def file_of(self, node: Any) -> str:
        name = Path(node.original_file_path).as_posix().removeprefix("./")
        return name if node.package_name == self.project.config["name"] else f"{name} of {node.package_name}"

    @property
    def has_hooks(self) -> bool:
        return bool(self._hooks)

    def run(
        self, keys: Collection[str], hooks: Collection[str], progress: Progress, variables: Mapping[str, str] = {}
    ) -> dict[str, Any]:
        """dbt's result for each node. `hooks` has `on-run-start` and `on-run-end`, where they are due."""
        manifest = self.manifest
        chosen = [self.nodes[key] for key in keys] or [node for node in self.nodes.values() if node.name == ANY_NODE]
        ids = {node.unique_id for node in chosen}
        due = [hook for hook in self._hooks if set(hook.tags) & set(hooks)]
        usual = manifest.nodes, manifest.functions, manifest.unit_tests
        # Copies, because dbt changes a node as it compiles it. It is quicker without the tests that it need not run.
        manifest.nodes = {
            key: _chosen(node) if key in ids else deepcopy(node) if node.package_name != PACKAGE else node
            for key, node in manifest.nodes.items()
            if key in ids or node.resource_type not in ("test", "operation")
        } | {hook.unique_id: deepcopy(hook) for hook in due}
        manifest.functions = {key: _chosen(node) if key in ids else node for key, node in manifest.functions.items()}
        manifest.unit_tests = {
            key: _chosen(test)
            for key, test in manifest.unit_tests.items()
            if test.package_name != PACKAGE and test.depends_on.nodes[0] in ids
        }
        try:
            command = ["build", "--select", f"tag:{CHOSEN}", "--indirect-selection", "empty", "--no-populate-cache"]
            outcome = self._invoke(command, progress, variables, manifest)
        finally:
            manifest.nodes, manifest.functions, manifest.unit_tests = usual
        results = [] if outcome.exception else list(outcome.result)
        if failed := [result for result in results if result.status in ("error", "fail", "partial success")]:
            raise NodesFailed(failed)
        if not outcome.success:
            raise TradewakeError(
                f"dbt stopped, so the last warehouse was kept.\n{study_checks.plain(str(outcome.exception))}"
            )
        return {relation_of(r.node): r for r in results if r.node.unique_id in ids and relation_of(r.node) in keys}

    def told_of(self, result: Any) -> list[str]:
        """The warnings that one of the study's own nodes gives."""
        node, file = result.node, self.file_of(result.node)
        if result.status == "warn":
            return [f"{file}: the test `{node.name}` warns. {result.message}."]
        if READS_A_FILE.search(re.sub(r"--.*|#.*", "", getattr(node, "compiled_code", None) or "")):
            return [
                f"{file} reads a file itself, so no build or result will notice when that file changes. Put it in "
                "extracts/tables/, and read it with `source('tables', 'NAME')`."
            ]
        return []


class NodesFailed(Exception):
    def __init__(self, results: list[Any]) -> None:
        self.results = results


def _chosen(node: Any) -> Any:
    node = deepcopy(node)
    (node.config if node.resource_type == "unit_test" else node).tags = [*node.tags, CHOSEN]
    return node
