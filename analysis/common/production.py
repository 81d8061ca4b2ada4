"""What the analyses that estimate production functions share."""

from collections.abc import Iterable, Mapping
from typing import Any

from tradewake.analysis.estimators.production.firm_effects import PERSISTENT

# The columns of `reallocation_panel`, as `production_function` takes them.
VARIABLES: dict[str, Any] = {
    "output": "log_value_added",
    "free": ["log_labour"],
    "state": ["log_capital"],
    "proxy": "log_materials",
    "firm": "firm_id",
}
# The estimator's warnings give each industry's numbers and a Python argument. By a phrase of theirs, ours for a study.
IN_A_STUDY = {
    "several roots": "The moment conditions have several roots. `production_function` lists them; compare methods.",
    PERSISTENT: PERSISTENT.replace("firm_effects=True", "`firm_effects = true` under [productivity]"),
}


def in_a_study(warnings: Iterable[str]) -> tuple[str, ...]:
    return tuple(next((ours for phrase, ours in IN_A_STUDY.items() if phrase in text), text) for text in warnings)


def by_warning(warnings: Mapping[Any, Iterable[str]]) -> list[str]:
    """Each warning once, with the industries that have it."""
    industries: dict[str, list[str]] = {}
    for industry, texts in warnings.items():
        for text in in_a_study(texts):
            industries.setdefault(text, []).append(str(industry))
    return [f"Industry {', '.join(names)}: {text}" for text, names in industries.items()]
