"""Makes a sheet long where a block's `columns` hold fields in their names, as in `sales = "sales_{year}"`."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import polars as pl

from tradewake.core.errors import TradewakeError
from tradewake.ingest import labels
from tradewake.ingest.layout import Source, find_header, key
from tradewake.ingest.reader.frames import LongSheet, register
from tradewake.ingest.reader.sheet import Sheet
from tradewake.ingest.sums import whole_of
from tradewake.ingest.templates import fields_in, read_name
from tradewake.settings.extracts import Extract

Groups = dict[tuple[str, ...], dict[str, int]]  # for each year, say, where each of our fields stands


class NoColumnFits(TradewakeError):
    """As in a workbook's sheet of notes."""


def templates_of(extract: Extract) -> dict[str, str]:
    return {ours: theirs for ours, theirs in extract.columns.items() if fields_in(theirs)}


def made_long(sheet: Sheet, source: Source) -> tuple[Sheet, int]:
    """The sheet with a row for each line and year, and the number of its lines that had nothing in any year.

    A column that is named as one of the source's `fields` is that field, though its name fit a template.
    """
    extract, fields = sheet.context.extract, source.fields
    templates = templates_of(extract)
    spread = sorted(fields_in(next(iter(templates.values()))))
    for split in sheet.alternatives():
        found = find_header(split, lambda header: _fitted(_groups(sheet, header, fields)) == templates.keys())
        if found and sum(map(bool, found[1])) > 1:
            break
    else:
        fitted = max((_fitted(_groups(sheet, row, fields)) for row in sheet.head[:20]), key=len, default=set[str]())
        absent = next((template for ours, template in templates.items() if ours not in fitted), "")
        raise NoColumnFits(str(sheet.error(f"no column's name fits `{absent}`. Correct the [[extract]] block.")))
    start, header = found
    groups = _groups(sheet, header, fields)
    taken = {i for group in groups.values() for i in group.values()}
    if clash := [cell for cell in header if key(cell) in map(key, spread)]:
        raise sheet.error(f"`{clash[0]}` is both a column and in the names of columns. Correct the [[extract]] block.")
    kept = [i for i, cell in enumerate(header) if i not in taken and key(cell)]
    named = {key(name): name for name in fields} | {key(theirs): ours for ours, theirs in extract.columns.items()}
    held = {i: named.get(key(header[i]), "") for i in kept} | {
        i: ours for group in groups.values() for ours, i in group.items()
    }
    kinds = {name: kind for table in source.tables for name, kind in table.fields.items()}
    grid = labels.grid(
        split, start, {i: (ours, kinds[whole_of(ours)]) for i, ours in held.items() if whole_of(ours) in kinds}
    )
    if not split.named_columns:
        is_header = pl.all_horizontal(pl.col(f"c{i}").str.strip_chars().eq_missing(header[i]) for i in [*kept, *taken])
        lines, grid = grid.height, grid.filter(~is_header)
    else:
        lines = grid.height
    cells = pl.concat(
        [
            grid.select(
                "line",
                *(f"c{i}" for i in kept),
                *(pl.lit(value).alias(name) for name, value in zip(spread, values, strict=True)),
                *((pl.col(f"c{group[ours]}") if ours in group else pl.lit(None)).alias(ours) for ours in templates),
            )
            for values, group in groups.items()
        ],
        how="vertical_relaxed",
    )
    # A year in which a firm has nothing must not pass for a year in which it lived.
    empty = " and ".join(f'is_missing(tidy("{ours}"::varchar))' for ours in templates)
    query = f"select coalesce({empty}, false) from ({register(sheet.context, cells)})"
    cells = cells.filter(~sheet.context.connection.sql(query).pl().to_series()).sort("line", maintain_order=True)
    names = {ours: f"{ours} in {template}" for ours, template in templates.items()}
    long = LongSheet(split, cells)
    long = long.with_query(long.query, [*(header[i] for i in kept), *spread, *names.values()])
    mapping = {**extract.columns, **names, **{name: name for name in spread}}
    long.context = replace(sheet.context, extract=extract.model_copy(update={"columns": mapping}))
    return long, lines - cells["line"].n_unique()


def _groups(sheet: Sheet, header: Sequence[str], fields: Sequence[str]) -> Groups:
    extract = sheet.context.extract
    named = set(map(key, [*fields, *extract.drop, *extract.unused]))
    named |= {key(theirs) for theirs in extract.columns.values() if not fields_in(theirs)}
    groups: Groups = defaultdict(dict)
    for ours, template in templates_of(extract).items():
        for i, cell in enumerate(header):
            if key(cell) not in named and (found := read_name(template, cell, extract)):
                group = groups[tuple(value for _, value in sorted(found.items()))]
                if group.setdefault(ours, i) != i and _is_header(sheet, header):
                    raise sheet.error(f"`{header[group[ours]]}` and `{cell}` both fit `{template}` alike. Rename one.")
    return groups


def _is_header(sheet: Sheet, row: Sequence[str]) -> bool:
    """A title or a row of data may repeat a word that fits, and is no fault."""
    return row is sheet.context.extract.header or sum(map(bool, row)) == max(sum(map(bool, r)) for r in sheet.head)


def _fitted(groups: Groups) -> set[str]:
    return {ours for group in groups.values() for ours in group}
