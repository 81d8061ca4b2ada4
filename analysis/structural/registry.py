"""The structural models by name, and their parameters from the command line."""

import json
from collections.abc import Sequence
from contextlib import suppress
from importlib import import_module
from typing import Any

from pydantic import ValidationError

from tradewake.analysis.structural.model import Model, Parameters
from tradewake.core.errors import TradewakeError, did_you_mean

# Each module has a MODEL. They are imported one at a time, because some compile code.
MODULES = {
    "slump_counterfactual": "venting.counterfactual",
    "slump_monte_carlo": "venting.monte_carlo",
    "balanced_growth": "products.balanced_growth",
    "product_dynamics": "products.product_dynamics",
    "network": "network.model",
    "exchange_rate_regime": "sudden_stops.model",
}


def find_model(name: str) -> Model:
    if name not in MODULES:
        raise TradewakeError(
            f"There is no model `{name}`.{did_you_mean(name, MODULES)} There are: {', '.join(MODULES)}."
        )
    return import_module(f"tradewake.analysis.structural.{MODULES[name]}").MODEL


def read_parameters(model: Model, assignments: Sequence[str]) -> Parameters:
    """From words like `sigma=5` and `shocks=[0.1,0.2]`."""
    given: dict[str, Any] = {}
    known = model.parameters.model_fields
    for assignment in assignments:
        name, is_pair, text = (part.strip() for part in assignment.partition("="))
        if not is_pair or name in given:
            raise TradewakeError(f"Write `--set {assignment}` as NAME=VALUE, and set each name once.")
        if name not in known:
            raise TradewakeError(
                f"`{model.name}` has no parameter `{name}`.{did_you_mean(name, known)} It has: {', '.join(known)}."
            )
        given[name] = text
        with suppress(ValueError):
            given[name] = json.loads(text) if text.startswith("[") else text
    try:
        return model.parameters.model_validate(given)
    except ValidationError as error:
        raise TradewakeError("\n".join(map(_explain, error.errors()))) from None


def _explain(fault: Any) -> str:
    reason = fault["msg"].removeprefix("Value error, ").rstrip(".")
    if not fault["loc"]:
        return f"These parameters do not go together: {reason}."
    return f"`{fault['loc'][0]}` cannot be {fault['input']}: {reason[0].lower()}{reason[1:]}."
