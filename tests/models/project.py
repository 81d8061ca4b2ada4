"""The dbt project as its files have it, read without dbt so that tests of its structure take no time."""

import re
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import yaml

from tests.support import ROOT
from tests.test_layers import TOPICS as PAPERS

TOPICS = ("core", *PAPERS, "audit")
LEDGER_LIST = "int_source_totals"


@dataclass(frozen=True)
class Model:
    path: Path  # within models/
    code: str
    file: dict  # the YAML beside it

    @property
    def name(self):
        return self.path.stem

    @property
    def layer(self):
        return self.path.parts[0]

    @property
    def topic(self):
        return self.path.parent.name

    @property
    def is_mart(self):
        """The other models in marts/ are the tables that store them."""
        return self.layer == "marts" and not self.name.startswith("int_")

    @property
    def properties(self):
        return next((entry for entry in self.file.get("models", []) if entry["name"] == self.name), {})

    @property
    def meta(self):
        return self.properties.get("config", {}).get("meta", {})

    @property
    def header(self):
        """The first block of comments."""
        found = re.search(r"(?m)(^--.*\n)+", self.code)
        return found[0] if found else ""

    @property
    def parents(self):
        pattern = r"'(?:model|read)': '(\w+)'" if self.name == LEDGER_LIST else r"""ref\(['"](\w+)['"]\)"""
        called = [body for name, body in equations().items() if f"{{{{ {name}(" in self.code]
        return set(re.findall(pattern, "".join([self.code, *called])))


@cache
def equations():
    """The macros that are whole queries."""
    text = (ROOT / "dbt_project/macros/shock_equations.sql").read_text(encoding="utf-8")
    return dict(re.findall(r"(?s)\{% macro (\w+).*?%\}(.*?)\{% endmacro", text))


def read_yaml(path):
    return yaml.load(path.read_text(encoding="utf-8"), getattr(yaml, "CSafeLoader", yaml.SafeLoader))


@cache
def models(root=ROOT):
    found = {}
    for path in sorted(path for path in (root / "models").rglob("*") if path.suffix in (".sql", ".py")):
        file = read_yaml(beside) if (beside := path.with_suffix(".yml")).exists() else {}
        found[path.stem] = Model(path.relative_to(root / "models"), path.read_text(encoding="utf-8"), file)
    return found


def marts():
    return [name for name, model in models().items() if model.is_mart]


@cache
def ancestors(name):
    parents = models()[name].parents & models().keys()
    return parents.union(*map(ancestors, parents))


def exposures():
    """The marts that each one reads."""
    return {
        exposure["name"]: {re.fullmatch(r"ref\('(\w+)'\)", parent)[1] for parent in exposure["depends_on"]}
        for path in (ROOT / "models/marts").glob("*/exposures.yml")
        for exposure in read_yaml(path)["exposures"]
    }


def ledgers(root=ROOT):
    """Each source's `meta.ledger`."""
    found = {name: model.meta["ledger"] for name, model in models(root).items() if "ledger" in model.meta}
    return {ledger.get("source", name.removeprefix("stg_")): ledger for name, ledger in found.items()}


def listed_in_the_ledger(root=ROOT):
    return set(re.findall(r"'source': '(\w+)'", models(root)[LEDGER_LIST].code))
