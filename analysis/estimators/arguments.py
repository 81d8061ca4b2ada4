"""The conventions that all estimators' arguments share."""

import inspect
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import wraps
from numbers import Integral
from typing import Any, ParamSpec, TypeAlias, TypeVar

from tradewake.analysis.estimators.panel import Frame
from tradewake.analysis.estimators.results import EstimationError

Names: TypeAlias = str | Sequence[str]
Instruments: TypeAlias = Names | Mapping[str, Names] | None
Lags: TypeAlias = Names | Mapping[str, int | Iterable[int]]
Arguments = ParamSpec("Arguments")
Returned = TypeVar("Returned")

# An estimator that has an argument by one of these names takes the others too. The first is the one to prefer.
SYNONYMS = (("clusters", "cluster"), ("instruments", "instrument", "iv"), ("y", "output", "revenue"))


def takes_synonyms(estimator: Callable[Arguments, Returned]) -> Callable[Arguments, Returned]:
    signature = inspect.signature(estimator)
    own = {other: name for group in SYNONYMS for name in group if name in signature.parameters for other in group}

    @wraps(estimator)
    def call(*positional: Any, **named: Any) -> Returned:
        given, translated = list(signature.parameters)[: len(positional)], {}
        for name, value in named.items():
            if (target := own.get(name, name)) in translated or (target != name and target in given):
                names = " and ".join(
                    f"`{other}`" for other in own if own[other] == target and other in [*given, *named]
                )
                raise EstimationError(f"{names} are names of one argument. Give one of them.")
            translated[target] = value
        return estimator(*positional, **translated)

    preferred = (group[0] for group in SYNONYMS if group[0] in own and group[0] not in signature.parameters)
    added = [inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None) for name in preferred]
    call.__signature__ = signature.replace(parameters=[*signature.parameters.values(), *added])  # type: ignore[attr-defined]
    return call


def as_list(given: Names | None) -> list[str]:
    """A name stands for a list of one. Repeats stay, for an estimator that refuses them."""
    return [] if given is None else [given] if isinstance(given, str) else list(given)


def as_names(given: Names | None) -> list[str]:
    """`as_list`, with each name once."""
    return list(dict.fromkeys(as_list(given)))


def one_name(given: Names | None, argument: str, remedy: str = "") -> str | None:
    """For an argument that other estimators take as a list."""
    names = as_names(given)
    if len(names) > 1:
        raise EstimationError(f"Only one column is supported in `{argument}`, not {', '.join(names)}. {remedy}".strip())
    return names[0] if names else None


def split_instruments(x: Sequence[str], instruments: Instruments) -> tuple[list[str], list[str]]:
    """The endogenous terms, which are all of `x` unless a mapping names them, and the excluded instruments."""
    if isinstance(instruments, Mapping):
        if absent := [term for term in instruments if term not in x]:
            raise EstimationError(f"{absent[0]} has an instrument, so it must be a term in `x`.")
        endogenous = [term for term in x if term in instruments]
        excluded = as_names([name for names in instruments.values() for name in as_names(names)])
    else:
        excluded = as_names(instruments)
        endogenous = list(x) if excluded else []
    if not x or len(excluded) < len(endogenous):
        raise EstimationError(
            "Give at least one term, and no instrument or at least one for each. Exogenous terms go in `controls`."
        )
    return endogenous, excluded


def as_lags(given: Lags | None) -> dict[str, list[int]]:
    """Names stand for their columns at lag 0, and a number for a list of one lag."""
    if not isinstance(given, Mapping):
        return {name: [0] for name in as_names(given)}
    return {name: [int(lags)] if isinstance(lags, Integral) else list(lags) for name, lags in given.items()}  # type: ignore[arg-type]


class _Default(str):
    """A name that the caller did not give."""


ID, FIRM_ID = _Default("id"), _Default("firm_id")


def firm_column(data: Frame, firm: str) -> str:
    """A default that the data lack gives way to `firm_id` or `id`, whichever they have."""
    if not isinstance(firm, _Default):
        return firm
    return next((name for name in (str(firm), "firm_id", "id") if name in data.columns), str(firm))
