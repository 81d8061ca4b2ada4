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
MANY_DOUBTFUL = 0.1  # the share of firm-years in industries with implausible elasticities that spoils a total
BROADER = "The instruments may be weak here. Lower `industry_digits` under [accounts], or try another method."
# The estimator's warnings give each industry's numbers and a Python argument. By a phrase of theirs, ours for a study.
IN_A_STUDY = {
    "several roots": "The moment conditions have several roots. `production_function` lists them; compare methods.",
    "remote roots": f"The moment conditions have no root with elasticities between -1 and 2. {BROADER}",
    "no root of": f"No root of the moment conditions was found. {BROADER}",
    "survival probit": "The survival probit has too few exits, or predicts them perfectly. Turn `survival` off.",
    PERSISTENT: PERSISTENT.replace("firm_effects=True", "`firm_effects = true` under [productivity]"),
}


def in_a_study(text: str) -> str:
    if "bootstrap draws failed" in text:  # it quotes a draw's error, which is not the estimate's
        return text.partition(" The commonest reason")[0]
    return next((ours for phrase, ours in IN_A_STUDY.items() if phrase in text), text.removesuffix(" See .draws."))


def by_warning(warnings: Mapping[Any, Iterable[str]]) -> list[str]:
    """Each warning once, with the industries that have it."""
    industries: dict[str, list[str]] = {}
    for industry, texts in warnings.items():
        for text in map(in_a_study, texts):
            industries.setdefault(text, []).append(str(industry))
    return [f"Industry {', '.join(names)}: {text}" for text, names in industries.items()]
