"""SDMX-JSON, as WITS's service answers: series whose keys are positions in lists of codes."""

from collections.abc import Sequence
from itertools import permutations
from typing import Any

from tradewake.core.errors import TradewakeError


def is_sdmx(content: dict[str, Any]) -> bool:
    return "dataSets" in content and "structure" in content


def records(file: str, content: dict[str, Any]) -> list[dict[str, Any]]:
    """One for each observation, with its dimensions, `OBS_VALUE` and its attributes."""
    structure = content["structure"]
    series = [
        ([int(index) for index in name.split(":")], entry)
        for data in content["dataSets"]
        for name, entry in data.get("series", {}).items()
    ]
    if not series:
        return []
    dimensions = _in_key_order(file, structure["dimensions"]["series"], [indices for indices, _ in series])
    (period,) = structure["dimensions"]["observation"]
    attributes = structure.get("attributes", {}).get("observation", [])
    return [
        {**_codes(dimensions, indices), **_codes([period], [int(at)]), "OBS_VALUE": value, **_codes(attributes, rest)}
        for indices, entry in series
        for at, (value, *rest) in entry["observations"].items()
    ]


def _codes(lists: Sequence[dict[str, Any]], indices: Sequence[int | None]) -> dict[str, str | None]:
    return {
        one["id"]: None if index is None else one["values"][index]["id"]
        for one, index in zip(lists, indices, strict=False)
    }


def _in_key_order(file: str, dimensions: list[dict[str, Any]], keys: list[list[int]]) -> Sequence[dict[str, Any]]:
    """WITS's keys have the product before the partner, and its lists the reverse. Their lengths tell which is which."""
    sizes = [max(column) + 1 for column in zip(*keys, strict=True)]
    fitting = [order for order in permutations(dimensions) if [len(one["values"]) for one in order] == sizes]
    readings = {tuple(one["id"] if len(one["values"]) > 1 else "" for one in order) for order in fitting}
    if len(readings) != 1:
        raise TradewakeError(
            f"{file}: its keys do not show which list of codes each belongs to. Ask for one reporter and one partner "
            "at a time, or download it as CSV."
        )
    return fitting[0]
