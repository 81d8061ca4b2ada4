"""Imports run one way: a layer imports only itself and the layers before it."""

import ast

import pytest

from tests.support import ROOT

TOPICS = ("network", "spillovers", "venting", "sudden_stops", "reallocation", "products")
LAYERS = (
    ["core", "former_names"],
    ["settings"],
    ["analysis.estimators"],
    ["ingest"],
    ["warehouse"],
    ["analysis.results"],
    ["analysis.common", "analysis.specifications"],
    [*(f"analysis.{topic}" for topic in TOPICS), "analysis.scripts"],
    ["analysis.structural"],
    ["analysis.output"],
    ["analysis.run", "analysis.solve"],
    ["simulator", "api"],
    ["cli"],
    ["__main__"],
)
RANK = {part: rank for rank, parts in enumerate(LAYERS) for part in parts}
# What a part may not import, although it comes earlier.
BARRED = {
    "analysis.estimators": ["settings", "core.sql", "core.paths"],
    "analysis.output": [*LAYERS[6], *LAYERS[7], "analysis.structural"],
}


def is_within(module, package):
    return module == package or module.startswith(f"{package}.")


def part_of(module):
    return next((part for part in RANK if is_within(module, part)), None)


def topic_of(module):
    topic = module.removeprefix("analysis.").removeprefix("structural.").partition(".")[0]
    return topic if module.startswith("analysis.") and topic in TOPICS else None


def imports_in(source):
    """Those of tradewake, also inside functions, without the package's name."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import | ast.ImportFrom):
            assert not getattr(node, "level", 0), "imports are absolute"
            prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            names = (prefix + alias.name for alias in node.names)
            yield from (name.removeprefix("tradewake.") for name in names if name.startswith("tradewake."))


def is_allowed(module, imported):
    own, other = part_of(module), part_of(imported)
    if imported == "__version__":
        return True
    if other is None or any(is_within(imported, barred) for barred in BARRED.get(own, ())):
        return False
    if topic_of(imported) and topic_of(imported) != topic_of(module):
        return own == "analysis.run"
    return own == other or RANK[other] < RANK[own]


def modules():
    for folder in ("tradewake", "ingest", "analysis"):
        for path in (ROOT / folder).rglob("*.py"):
            name = ".".join(path.relative_to(ROOT).with_suffix("").parts).removeprefix("tradewake.")
            if name not in ("__init__", "analysis.__init__"):
                yield name, path.read_text(encoding="utf-8")


def test_every_module_is_in_a_layer():
    assert [name for name, _ in modules() if part_of(name) is None] == []


def test_imports_run_one_way():
    found = [(name, imported) for name, source in modules() for imported in imports_in(source)]
    assert len(found) > 1000
    assert [pair for pair in found if not is_allowed(*pair)] == []


@pytest.mark.parametrize(
    ("module", "source"),
    [
        ("core.sql", "from tradewake.settings import Settings"),
        ("analysis.estimators.panel", "from tradewake.settings import Settings"),
        ("warehouse.build", "def late():\n    import tradewake.analysis.results.store"),
        ("analysis.venting.world", "from tradewake.analysis import reallocation"),
        ("analysis.structural.venting.study", "from tradewake.analysis.structural.network import links"),
        ("analysis.output.report.page", "from tradewake.analysis.specifications.fit import fit"),
        ("ingest.load", "from tradewake.paths import Study"),
    ],
)
def test_an_import_the_wrong_way_is_seen(module, source):
    assert [is_allowed(module, imported) for imported in imports_in(source)] == [False]


def test_a_topic_has_one_name_in_the_analyses_and_the_structural_models():
    folders = {path.parent.name for path in (ROOT / "analysis/structural").glob("*/__init__.py")}
    assert folders <= set(TOPICS)
