"""Checks of the [[extract]] blocks that need no file, and of the blocks that share one."""

from collections.abc import Sequence
from itertools import combinations

from tradewake.core.errors import TradewakeError, did_you_mean
from tradewake.ingest.kept import sql_name
from tradewake.ingest.layout import Source, key
from tradewake.ingest.sources import SOURCES
from tradewake.ingest.sums import whole_of, with_parts
from tradewake.ingest.templates import fields_in
from tradewake.ingest.wide import templates_of
from tradewake.settings import Settings
from tradewake.settings.extracts import Extract


def _numbers(source: Source) -> list[str]:
    return [name for table in source.tables for name, kind in table.fields.items() if kind.is_number]


def check_blocks(settings: Settings) -> None:
    """Each block must name a source, and only fields that the source has."""
    for number, block in enumerate(settings.extract, 1):
        if block.source not in SOURCES:
            fault: str | None = (
                f"unknown source `{block.source}`.{did_you_mean(block.source, SOURCES)} "
                f"The sources are: {', '.join(SOURCES)}."
            )
        else:
            fault = _unknown_field(block, SOURCES[block.source]) or _fault_in_templates(block, SOURCES[block.source])
        if fault:
            raise TradewakeError(f"tradewake.toml, [[extract]] block {number}: {fault}")


def _unknown_field(block: Extract, source: Source) -> str | None:
    kept = list(map(sql_name, block.keep))
    if source.is_open and kept:
        return "a table keeps all its columns. Take out `keep`, and list those that you do not want under `unused`."
    if clash := [name for name in kept if name in source.fields or kept.count(name) > 1]:
        return f"`keep` has `{clash[0]}`, which is one of our fields or is there twice. Take it out."
    for setting in ("columns", "constants", "values", "scale", "scale_where", "sums", "types", "labelled"):
        if setting == "labelled" and source.name == "firm_variables":  # whose columns are the user's own
            continue
        known = {"scale": _numbers(source), "sums": _numbers(source), "types": []}.get(setting, source.fields)
        known = [*known, *(kept if setting in ("values", "scale", "types", "labelled") else [])]
        for name in getattr(block, setting):
            if source.is_open and name != sql_name(name):
                return f"`{setting}` has `{name}`. Write it as the table will have it: `{sql_name(name)}`."
            if name not in known and not source.is_open:
                return (
                    f"`{setting}` has `{name}`, which is not one of ours.{did_you_mean(name, known)} "
                    f"Our name goes on the left: {', '.join(known)}."
                )
    if block.scale_where and not block.scale:
        return "`scale_where` picks the rows that `scale` applies to, and there is no `scale`. Add it."
    for name, parts in block.sums.items():
        if name in block.columns or name in block.constants:
            return f"`{name}` is under `sums`, and under `columns` or `constants` too. Keep one."
        if parts[0].startswith("-"):
            return f"the sum for `{name}` starts with a minus. Put a column that is added first."
    return None


def _fault_in_templates(block: Extract, source: Source) -> str | None:
    in_columns = list(templates_of(with_parts(block)).values())
    in_names = [template for template in (block.from_sheet, block.from_file) if template is not None]
    if len({frozenset(fields_in(template)) for template in in_columns}) > 1:
        return f"the names {', '.join(in_columns)} must all hold the same fields in braces."
    given = [*block.columns, *block.constants, *block.sums]
    for template in [*in_names, *in_columns[:1]]:
        if not fields_in(template):
            return f"`{template}` names no field. Put one in braces, as in {{year}}."
        for name in fields_in(template):
            if name not in source.fields and not source.is_open:
                return f"`{template}` has `{name}`, which is not one of ours.{did_you_mean(name, source.fields)}"
            if name in given:
                return f"`{template}` gives `{name}`, and so does another setting. Keep one."
            given.append(name)
    return None


def check_shared(blocks: Sequence[Extract], source: Source, file: str) -> None:
    """Blocks can share a file only where they cannot load an amount twice."""

    def amounts(block: Extract) -> set[str]:
        mapping = with_parts(block).columns
        return {
            key(theirs)
            for ours, theirs in mapping.items()
            if whole_of(ours) in _numbers(source) or (source.is_open and ours not in source.fields)
        }

    for one, other in combinations(blocks, 2):
        other_sheets = one.sheet and other.sheet and key(one.sheet) != key(other.sheet)
        other_columns = amounts(one) and amounts(other) and not amounts(one) & amounts(other)
        if not (other_sheets or (other_columns and one.constants != other.constants)):
            raise TradewakeError(
                f"{file}: two [[extract]] blocks apply to it. Narrow their `files` in tradewake.toml. Blocks can share "
                "a file if each names its own `sheet`, or has its own columns of amounts and its own `constants`."
            )
