"""Whether replaying the compiled SQL does all that dbt would do.

The shipped project passes. Whatever an edit brings in that is not listed here sends builds through dbt itself.
"""

from typing import Any

from jinja2 import nodes

from tradewake.warehouse.study_project import PACKAGE

# Configurations that a replay carries out, or that dbt has carried out by the time it has compiled.
CONFIGS = {"materialized", "schema", "alias", "tags", "meta", "docs", "persist_docs", "severity", "where"}
# What Jinja may use beside our macros. None of it looks at the warehouse, the environment or the clock.
NAMES = {"ref", "source", "config", "var", "builtins", "graph", "execute", "target", "return", "loop", "range"}
NAMES |= {"varargs", "kwargs", "model", "get_where_subquery", "_dbt_generic_test_kwargs"}
START_HOOK = "{{ require_warehouse() }}"


def is_replayable(manifest: Any) -> bool:
    macros = {macro.name: macro for macro in manifest.macros.values() if macro.package_name == PACKAGE}
    generic_tests = {macro.name for macro in manifest.macros.values() if macro.name.startswith("test_")}
    built = [node for node in manifest.nodes.values() if node.resource_type != "analysis"]
    built = [node for node in built if node.raw_code != START_HOOK]
    if not all(map(_is_plain, built)):
        return False
    texts = {node.raw_code for node in built if getattr(node, "language", "") == "sql"}
    for test in (node.test_metadata for node in built if getattr(node, "test_metadata", None)):
        texts |= {text for text in test.kwargs.values() if isinstance(text, str)}
    seen: set[str] = set()
    while texts:
        new = _free_names(texts.pop()) - seen
        seen |= new
        texts |= {macros[name].macro_sql for name in new & macros.keys()}
    return seen <= NAMES | macros.keys() | generic_tests


def _is_plain(node: Any) -> bool:
    if node.resource_type == "seed":  # dbt itself loads it
        return not (node.config.pre_hook or node.config.post_hook)
    if node.resource_type not in ("model", "test") or node.config.materialized not in ("view", "table", "test"):
        return False
    given, usual = node.config.to_dict(), type(node.config)().to_dict()
    return all(name in CONFIGS or value == usual.get(name) for name, value in given.items())


def _free_names(text: str) -> set[str]:
    from dbt_common.clients.jinja import get_environment

    names = list(get_environment().parse(text).find_all(nodes.Name))
    return {name.name for name in names if name.ctx == "load"} - {name.name for name in names if name.ctx != "load"}
