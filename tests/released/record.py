"""Describes what the installed tradewake offers, and what a study's marts hold, as plain data."""

import hashlib
import inspect
import json
import re
import sys
from dataclasses import fields, is_dataclass
from importlib import import_module
from pathlib import Path

import numpy as np
import polars as pl
import typer

import tradewake
from tradewake.analysis import estimators
from tradewake.analysis.structural.registry import MODULES, find_model
from tradewake.cli import app
from tradewake.ingest.sources import SOURCES
from tradewake.settings import Settings

ROOT = Path(__file__).parents[2]
RESULTS = (
    "dynamic_panel:DynamicPanelResults",
    "hypothesis:HypothesisTest",
    "local_projection:Projection",
    "production:IndustryResults",
    "production:ProductionResults",
    "results:Regression",
    "revenue_productivity:RevenueProductivity",
    "shift_share:ShiftShareResults",
    "spillovers:BootstrapTest",
    "spillovers:SpilloverResults",
    "two_stage:TwoStage",
)


def plain(value):
    return json.loads(json.dumps(value, default=str))


def commands():
    """Arguments by their place, and options by their flags."""
    group = typer.main.get_command(app)
    found = {}
    for name, command in {"": group, **group.commands}.items():
        arguments = [p for p in command.params if p.param_type_name == "argument"]
        named = {f"argument {i}": p for i, p in enumerate(arguments, 1)}
        named |= {flag: p for p in command.params if p not in arguments for flag in p.opts}
        found[name] = {key: {"required": p.required, "default": plain(p.default)} for key, p in named.items()}
    return found


def defaults(model):
    return {name: None if field.is_required() else plain(field.default) for name, field in model.model_fields.items()}


def settings():
    found = Settings().record()
    for name in ("extract", "specification"):
        found[name] = [defaults(Settings.model_fields[name].annotation.__args__[0])]
    return found


def signature(function):
    """Those that can be given by position have their place."""
    return {
        name: {
            "place": None if parameter.kind == parameter.KEYWORD_ONLY else place,
            "default": "required" if parameter.default is parameter.empty else plain(parameter.default),
        }
        for place, (name, parameter) in enumerate(inspect.signature(function).parameters.items())
    }


def members(kind):
    names = {*dir(kind), *(field.name for field in fields(kind) if is_dataclass(kind))}
    return sorted(name for name in names if not name.startswith("_"))


def results():
    """What the estimators return, by the name of its class."""
    return {path.split(":")[1]: members(imported(f"{estimators.__name__}.{path}")) for path in RESULTS}


def manual_imports():
    pages = "\n".join(path.read_text(encoding="utf-8") for path in sorted((ROOT / "docs").glob("*.md")))
    found = re.findall(r"(?m)^from (tradewake\S*) import (.*)$", pages)
    return sorted({f"{module}:{name.strip()}" for module, names in found for name in names.split(",")})


def imported(path):
    module, name = path.split(":")
    return getattr(import_module(module), name)


def surface(study):
    opened = tradewake.open(study)
    functions = {name: getattr(estimators, name) for name in estimators.__all__}
    methods = {name: getattr(opened, name) for name in dir(opened) if not name.startswith("_")}
    return {
        "commands": commands(),
        "make": dict.fromkeys(re.search(r"(?m)^\.PHONY: (.*)", (ROOT / "Makefile").read_text())[1].split()),
        "settings": settings(),
        "sources": {name: dict.fromkeys(source.fields) for name, source in SOURCES.items()},
        "marts": {mart: dict(opened.columns(mart)["column", "type"].rows()) for mart in opened.marts()["mart"]},
        "models": {name: defaults(find_model(name).parameters) for name in MODULES},
        "estimators": {name: signature(f) if inspect.isfunction(f) else {} for name, f in functions.items()},
        "results": {name: dict.fromkeys(names) for name, names in results().items()},
        "open": {name: signature(method) for name, method in methods.items()},
        "imports": manual_imports(),
    }


def _draw(text):
    """A number between -1 and 1 that only `text` decides."""
    return int.from_bytes(hashlib.blake2b(text.encode(), digest_size=6).digest()) / 2**47 - 1


def checksums(rows):
    """For each column, how many values it has, and their sum under weights drawn from each row's other columns.

    Floats enter as asinh, so that a small firm's ninth digit counts as much as a large one's. All else is exact.
    """
    floats = [name for name in rows.columns if rows.schema[name].is_float()]
    labels = rows.drop(floats)
    weights = np.array([_draw(repr(row)) for row in labels.rows()]) if labels.width else np.ones(rows.height)

    def checksum(column):
        if column.name not in floats:
            return sum(_draw(repr(value)) * count for value, count in column.rename("").value_counts().rows())
        return weights @ np.arcsinh(np.nan_to_num(column.cast(pl.Float64).to_numpy(), nan=0.5, posinf=7, neginf=-7))

    return {column.name: [column.count(), float(checksum(column))] for column in rows}


if __name__ == "__main__":
    folder = Path(sys.argv[1])
    opened = tradewake.open(folder)
    marts = {mart: checksums(opened.mart(mart)) for mart in opened.marts()["mart"]}
    (folder / "marts.json").write_text(json.dumps(marts))
    sections = (
        f"{json.dumps(name)}: "
        + (
            "{\n" + ",\n".join(f" {json.dumps(key)}: {json.dumps(value)}" for key, value in part.items()) + "\n}"
            if isinstance(part, dict)
            else json.dumps(part, indent=1)
        )
        for name, part in surface(folder).items()
    )
    (folder / "surface.json").write_text("{\n" + ",\n".join(sections) + "\n}\n")
