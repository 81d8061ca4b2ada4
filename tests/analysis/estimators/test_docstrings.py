"""Every public estimator and result has a full docstring, whose example runs and prints what it shows."""

import doctest
import inspect
import re
from dataclasses import fields

import pytest

from tests.released.record import RESULTS, imported
from tradewake.analysis import estimators

FUNCTIONS = [getattr(estimators, name) for name in estimators.__all__ if name.islower()]
CLASSES = [estimators.Results, *(imported(f"{estimators.__name__}.{path}") for path in RESULTS)]


def documented(thing, heading):
    section = re.search(rf"(?ms)^{heading}\n-+\n(.*?)(?=^\w+\n-+$|\Z)", inspect.getdoc(thing))[1]
    return {name for line in re.findall(r"(?m)^\w[^:\n]*", section) for name in line.strip().split(", ")}


@pytest.mark.parametrize("thing", [*FUNCTIONS, *CLASSES, estimators.EstimationError], ids=lambda thing: thing.__name__)
def test_the_example_runs(thing):
    example = doctest.DocTestParser().get_doctest(inspect.getdoc(thing), {}, thing.__name__, None, None)
    failed, attempted = doctest.DocTestRunner().run(example)
    assert attempted and not failed


@pytest.mark.parametrize("function", FUNCTIONS, ids=lambda function: function.__name__)
def test_every_parameter_and_the_result_are_described(function):
    assert documented(function, "Parameters") == set(inspect.signature(inspect.unwrap(function)).parameters)
    assert documented(function, "Returns")


@pytest.mark.parametrize("kind", CLASSES, ids=lambda kind: kind.__name__)
def test_every_field_of_a_result_is_described(kind):
    described = {name for base in kind.__mro__ if base in CLASSES for name in documented(base, "Attributes")}
    assert {field.name for field in fields(kind) if not field.name.startswith("_")} <= described
