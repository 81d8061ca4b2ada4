"""The settings that a build or an analysis recorded, and how today's differ from them."""

import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from pydantic import ValidationError

from tradewake.settings.base import IngestSection, ModelSection, Section
from tradewake.settings.registry import FORMER_SECTIONS, SECTIONS, Settings

Record = dict[str, Any]
OF_BUILD = {
    *Settings.declared_in(IngestSection, ModelSection),
    *(f"{name}.{key}" for name, kind in SECTIONS.items() for key in kind.declared_in(IngestSection, ModelSection)),
    *(name for name, kind in SECTIONS.items() if issubclass(kind, IngestSection | ModelSection)),  # for blocks
}


@dataclass(frozen=True)
class Difference:
    setting: str  # like "base_year", "links.outliers", or "extract" for any of its blocks
    label: str  # for the user
    then: Any
    now: Any

    def __str__(self) -> str:
        return f"{self.label} was {_shown(self.then)} and is now {_shown(self.now)}"


def _shown(value: Any) -> str:
    return "not set" if value is None else json.dumps(value, ensure_ascii=False)


def as_given(settings: Settings) -> Record:
    """Only what the file sets."""
    return settings.model_dump(mode="json", exclude_unset=True)


def restore(record: Mapping[str, Any], given: Mapping[str, Any] | None = None) -> Settings | None:
    """From `Settings.record` of any release, and `as_given` if that was kept. A later setting has its default.

    None if this release would refuse those settings.
    """
    merged = dict(record)
    for former, (present, _) in FORMER_SECTIONS.items():
        merged[present] = merged.get(former, {}) | merged.get(present, {})
    try:
        return Settings.model_validate(_chosen(Settings, merged, given or {}))
    except ValidationError:
        return None


def _chosen(kind: type[Section], record: Mapping[str, Any], given: Mapping[str, Any]) -> Record:
    chosen: Record = {}
    for name, value in record.items():
        if name not in kind.model_fields or value is None:
            continue
        if kind is Settings and name in SECTIONS and isinstance(value, list):
            blocks = zip(value, given.get(name) or [{}] * len(value), strict=False)
            chosen[name] = [_chosen(SECTIONS[name], *block) for block in blocks]
        elif kind is Settings and name in SECTIONS:
            chosen[name] = _chosen(SECTIONS[name], value, given.get(name, {}))
        elif name in given or value != kind.model_fields[name].default:
            chosen[name] = value
    return chosen


def differences(then: Settings, now: Settings) -> list[Difference]:
    """Of all settings but [[specification]], whose blocks belong to single analyses."""
    old, new = then.model_dump(mode="json"), now.model_dump(mode="json")
    found = []
    for name in new:
        if name not in SECTIONS:
            found.append(Difference(name, f"`{name}`", old[name], new[name]))
        elif isinstance(new[name], dict):
            found += [Difference(f"{name}.{k}", f"`{k}` under [{name}]", old[name][k], v) for k, v in new[name].items()]
        elif name != "specification":
            blocks = (
                {f"[[{name}]] block {i}": _set_in(block) for i, block in enumerate(getattr(one, name), 1)}
                for one in (then, now)
            )
            found += _of_blocks(name, *blocks)
    return [difference for difference in found if difference.then != difference.now]


def differing_specifications(then: Settings, now: Settings, analysis: str, *, knows_given: bool) -> list[Difference]:
    """Beside `like`, an empty setting is not the same as none, but earlier releases recorded both alike."""
    blocks = (
        {
            f'[[specification]] "{block.name}"': _set_in(block, with_defaults=knows_given and bool(block.like))
            for block in one.specification
            if block.analysis == analysis
        }
        for one in (then, now)
    )
    return [found for found in _of_blocks("specification", *blocks) if found.then != found.now]


def _set_in(block: Section, *, with_defaults: bool = False) -> Record:
    return block.model_dump(mode="json", exclude_unset=True, exclude_defaults=not with_defaults, exclude={"analysis"})


def _of_blocks(setting: str, then: Mapping[str, Record], now: Mapping[str, Record]) -> list[Difference]:
    found = []
    for label in {**then, **now}:
        if label in then and label in now:
            old, new = then[label], now[label]
            found += [Difference(setting, f"`{key}` in {label}", old.get(key), new.get(key)) for key in old | new]
        else:
            found.append(Difference(setting, label, then.get(label), now.get(label)))
    return found


def taking_from(other: Settings, names: Iterable[str], settings: Settings) -> Settings:
    """`settings` with the values that `other` has for `names`, each set or left to its default as it is there."""
    ours, theirs = as_given(settings), as_given(other)
    for name in names:
        section, _, key = name.rpartition(".")
        target, source = (ours.setdefault(section, {}), theirs.get(section, {})) if section else (ours, theirs)
        target.pop(key, None)
        target |= {key: source[key]} if key in source else {}
    return Settings.model_validate(ours)
