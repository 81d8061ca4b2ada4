"""What a study's dbt project may not do, and dbt's messages about it in plain words."""

import re
from collections.abc import Collection, Sequence
from typing import Any

from tradewake.core.errors import TradewakeError, did_you_mean
from tradewake.core.paths import CODE_LISTS, DBT_PROJECT
from tradewake.warehouse.dbt_calls import relation_of
from tradewake.warehouse.plan import Plan
from tradewake.warehouse.study_project import PACKAGE, StudyProject, project_files

CONFIGURED = ("models", "seeds", "data_tests", "tests")
RESERVED_SCHEMAS = ("raw", "meta", "tables", "code_lists")


def plain(text: str) -> str:
    """Without the colours and labels of dbt's log."""
    return re.sub(r"\[WARNING\]:?\s*", "", re.sub(r"\x1b\[[\d;]*m", "", text)).strip()


def of_model(message: str) -> str:
    """Without dbt's heading, and the calls by which it reached the study's code."""
    for pattern, instead in (
        (r"\A\w+ Error in .*\n\s*", ""),
        (r"(?m)^ *> (called by|in macro) .*\n?", ""),
        (r'(?s)Traceback \(most recent call last\):.*?File "[^"]*", (?=line \d+, in model)', ""),
        (r"\n\s*\n", "\n"),
    ):
        message = re.sub(pattern, instead, message)
    return plain(message)


def shipped_names() -> set[str]:
    """dbt would hand a study's model of the same name to every `ref` of ours."""
    models = (path for path in project_files() if path.is_relative_to(DBT_PROJECT / "models"))
    return {path.stem for path in (*models, *CODE_LISTS.iterdir()) if path.suffix in (".sql", ".py", ".csv")}


def check_files(project: StudyProject, tables: Collection[str]) -> list[str]:
    """What can be told before dbt parses. Returns warnings."""
    warnings = []
    for section in CONFIGURED:
        given = project.config.get(section)
        given = given if isinstance(given, dict) else {}
        if PACKAGE in given:
            raise TradewakeError(
                f"{project.file}: `{section}` configures `{PACKAGE}`, whose models a study cannot change. Remove that "
                "entry, and write a model of your own that reads the mart."
            )
        if general := [str(key) for key, value in given.items() if str(key)[0] == "+" or not isinstance(value, dict)]:
            warnings.append(
                f"dbt_project.yml: a build applies `{general[0]}` under `{section}` only to your own {section}, and "
                f"dbt run by hand applies it to tradewake's too. Move it under `{project.config['name']}:`."
            )
    ours = shipped_names()
    for path in project.relation_files():
        _check_name(project.name_of(path), path.stem, ours, tables)
    return warnings


def _check_name(file: str, name: str, ours: Collection[str], tables: Collection[str]) -> None:
    if (name := name.lower()) in ours:
        raise TradewakeError(f"{file}: tradewake has a model named `{name}` too. Give yours another name.")
    if name in tables:
        raise TradewakeError(f"{file}: extracts/tables/ has a table named `{name}` too. Rename one of them.")


def check_nodes(project: StudyProject, nodes: Sequence[Any], plan: Plan, tables: Collection[str]) -> None:
    made = [node for node in nodes if node.resource_type != "test"]
    ours = {relation_of(node) for node in made if node.package_name == PACKAGE}
    if moved := [step.name for step in plan.steps if step.key not in ours and not step.is_test]:
        raise TradewakeError(
            f"{project.file} moves or disables tradewake's own models, such as `{moved[0]}`. Move `+schema`, `+alias` "
            f"and `+enabled` under `{project.config['name']}:`, so that they apply only to yours."
        )
    names = shipped_names()
    files: dict[str, str] = {}
    for node in (node for node in made if node.package_name != PACKAGE):
        file, relation = node.original_file_path, relation_of(node)
        for name in (node.name, node.alias):
            _check_name(file, name, names, tables)
        if node.schema.lower() in RESERVED_SCHEMAS:
            raise TradewakeError(f"{file}: the schema `{node.schema}` is tradewake's. Give the model another.")
        if files.setdefault(relation, file) != file:
            raise TradewakeError(f"{file} and {files[relation]} both make `{node.alias.lower()}`. Rename one of them.")


def parse_failure(message: str, tables: Collection[str]) -> str:
    message, remedy = plain(message), ""
    if found := re.search(r"depends on a node named '(\w+)'", message):
        name = found[1]
        remedy = f" Read a table with `source('tables', '{name}')`." if name in tables else ""
        remedy = remedy or did_you_mean(name, shipped_names())
    elif found := re.search(r"depends on a source named 'tables\.(\w+)'", message):
        remedy = f" extracts/tables/ has no such table.{did_you_mean(found[1], tables)}"
    return f"dbt cannot read the study's models, so nothing was changed.\n{message}{'.' if remedy else ''}{remedy}"
