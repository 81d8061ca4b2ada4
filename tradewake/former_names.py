"""Keeps the imports of earlier releases working. Each former module is made when it is first imported."""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

# A former module has all that the present one has, and these former names besides. All are within `tradewake`.
MODULES: dict[str, tuple[str, dict[str, str]]] = {
    "errors": ("core.errors", {}),
    "paths": ("core.paths", {}),
    "notebook": ("api", {}),
    "analysis.exhibit": ("analysis.results.exhibit", {"Exhibit": "Exhibit"}),
    "analysis.finding": ("analysis.results.analysis", {"Finding": "Estimation", "Outcome": "AnalysisResults"}),
    "analysis.disclosure": ("analysis.results", {}),
    "analysis.disclosure.basis": (
        "analysis.results.disclosure",
        {"Basis": "DisclosureMetadata", "Behind": "Contributors"},
    ),
    "analysis.disclosure.counting": (
        "analysis.results.contributors",
        {
            "among": "count_firms",
            "counted": "read_counts",
            "both_ends": "count_sellers_and_buyers",
            "both_sides": "count_with_and_without",
            "never": "unknown_contributors",
        },
    ),
    "analysis.disclosure.regressions": ("analysis.results.regression_contributors", {}),
}
ATTRIBUTES = {"basis": "disclosure", "behind": "contributors", "findings": "estimations"}


def _with_former_attributes(present: Any) -> Any:
    """A subclass that also takes and has the former names of its attributes. Anything else stays as it is."""
    if not isinstance(present, type):
        return present
    known = {*dir(present), *present.__annotations__}
    names = {former: name for former, name in ATTRIBUTES.items() if name in known}

    def initialise(self: Any, *arguments: Any, **named: Any) -> None:
        former = {names[key]: named.pop(key) for key in names if key in named}
        present.__init__(self, *arguments, **named | former)  # type: ignore[misc]

    aliases = {former: property(lambda self, name=name: getattr(self, name)) for former, name in names.items()}  # type: ignore[misc]
    return type(present.__name__, (present,), {"__init__": initialise, **aliases}) if names else present


class _FormerModules(MetaPathFinder, Loader):
    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        package, _, inner = name.partition(".")
        if package != "tradewake" or inner not in MODULES:
            return None
        return ModuleSpec(name, self, is_package=any(other.startswith(f"{inner}.") for other in MODULES))

    def exec_module(self, module: ModuleType) -> None:
        path, renamed = MODULES[module.__name__.removeprefix("tradewake.")]
        present = vars(import_module(f"tradewake.{path}"))
        vars(module).update({name: value for name, value in present.items() if not name.startswith("_")})
        vars(module).update({former: _with_former_attributes(present[name]) for former, name in renamed.items()})


def install() -> None:
    sys.meta_path.insert(0, _FormerModules())
