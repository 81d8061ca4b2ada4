"""Which of the models' settings lie behind an analysis, by the dbt project's exposures and its compiled SQL."""

import re
from collections.abc import Iterable
from functools import cache
from pathlib import Path

import yaml

from tradewake.core.paths import DBT_PROJECT
from tradewake.warehouse.plan import compiled_plan

PASSES_SETTINGS_ON = "stg_settings"  # it names some only to rename them `given_...`


@cache
def exposures() -> dict[str, set[str]]:
    """The marts that each analysis and model reads, and the report and the release themselves."""
    return {
        exposure["name"]: set(re.findall(r"ref\('(\w+)'\)", " ".join(exposure["depends_on"])))
        for path in (DBT_PROJECT / "models" / "marts").glob("*/exposures.yml")
        for exposure in yaml.safe_load(path.read_bytes())["exposures"]
    }


def words_behind(marts: Iterable[str], work: Path) -> set[str] | None:
    """Every name in the SQL of these marts and of all that they are made from. None if one of them is unknown."""
    models, waiting = _words_by_model(work), list(marts)
    if not models.keys() >= set(waiting):
        return None
    found = set(waiting)
    while waiting:
        new = models[waiting.pop()] - found
        found |= new
        waiting += new & models.keys()
    return {word.removeprefix("given_") for word in found}


@cache
def _words_by_model(work: Path) -> dict[str, set[str]]:
    return {
        step.name: set(re.findall(r"\w+", re.sub(r"(?m)^\s*--.*", "", step.code)))
        for step in compiled_plan(work).steps
        if step.kind in ("view", "table", "python") and step.name != PASSES_SETTINGS_ON
    }
