"""Whatever a release offered is still offered, with the same defaults. Additions are free."""

import json
from pathlib import Path

import pytest

from tests.released.record import imported, surface
from tests.support import built

RELEASED = json.loads(Path(__file__).with_name("surface.json").read_text())


def losses(old, new, path=""):
    """Where `new` lacks a key of `old`, or has another value."""
    if isinstance(old, list) and old and isinstance(old[0], dict):  # the settings of a [[block]]
        old, new = old[0], new[0]
    if not isinstance(old, dict):
        is_relaxed = path.endswith("/required") and not new
        return [] if old == new or is_relaxed else [f"{path}: {old!r} became {new!r}"]
    gone = [f"{path}/{key} is gone" for key in old if key not in new]
    return gone + [loss for key in old if key in new for loss in losses(old[key], new[key], f"{path}/{key}")]


@pytest.fixture(scope="module")
def offered(tmp_path_factory):
    return surface(built(tmp_path_factory.mktemp("empty"), {}).root)


@pytest.mark.slow
@pytest.mark.parametrize("part", [part for part in RELEASED if part != "imports"])
def test_nothing_is_lost_or_changed(part, offered):
    assert losses(RELEASED[part], offered[part]) == []


def test_a_loss_would_be_seen():
    assert losses({"a": {"b": 1, "c": 2}}, {"a": {"b": 3, "d": 4}}) == ["/a/c is gone", "/a/b: 1 became 3"]


@pytest.mark.slow
def test_marts_keep_their_columns_first_and_in_order(offered):
    for mart, columns in RELEASED["marts"].items():
        assert list(offered["marts"][mart])[: len(columns)] == list(columns), mart


def test_nothing_new_is_required(offered):
    for name, parameters in RELEASED["estimators"].items():
        new = [spec for key, spec in offered["estimators"][name].items() if key not in parameters]
        assert all(spec["default"] != "required" for spec in new), name
    for name, parameters in RELEASED["commands"].items():
        assert not any(spec["required"] for key, spec in offered["commands"][name].items() if key not in parameters)


@pytest.mark.parametrize("path", RELEASED["imports"])
def test_an_import_that_the_manual_showed_works(path):
    assert imported(path) is not None
