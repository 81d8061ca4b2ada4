"""Where the cells of aligned text begin. A gutter is a place at which every line, and the header, has a space."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from itertools import pairwise

WORD = re.compile(r'"[^"]*"(?!\S)|\S+')
_QUOTED = re.compile(r'(?<!\S)"[^"]*"(?!\S)')
_NUMERAL = str.maketrans(dict.fromkeys("0123456789.,-+", "9"))
Span = tuple[int, int]


@dataclass(frozen=True)
class Division:
    """Cells begin at `starts` or, without those, at each word."""

    starts: Sequence[int] = ()
    has_row_names: bool = False

    def cells(self, line: str) -> list[str]:
        cells = [line[a:b].strip() for a, b in pairwise([*self.starts, None])] or WORD.findall(line)
        if '"' not in line:
            return cells
        return [cell[1:-1].strip() if _QUOTED.fullmatch(cell) else cell for cell in cells]


def shape(line: str) -> str:
    """A line with 9 for what may be part of a number and x for all else. A long file has few shapes."""
    return re.sub("[^ 9]", "x", _QUOTED.sub(lambda quoted: "x" * len(quoted[0]), line).translate(_NUMERAL))


def divide(header: str, rows: Collection[str]) -> Division | None:
    """The division that the header and the rows' shapes leave no doubt about, if there is one."""
    header = shape(header)
    filled = {i for line in (header, *rows) for i, mark in enumerate(line) if mark != " "}
    profile = "".join("x" if i in filled else " " for i in range(max(filled) + 1))
    for column, are_words in ((r"x+", True), (r"x+( x+)*", False)):
        spans = _named([found.span() for found in re.finditer(column, profile)], header, rows)
        if spans and _are_columns(spans, header, rows, are_words):
            return Division([0, *(a for a, _ in spans[1:])], has_row_names=not header[: spans[0][1]].strip())
    words = len(header.split())
    return Division() if words > 1 and all(len(row.split()) == words for row in rows) else None


def _extents(span: Span, lines: Collection[str]) -> list[Span]:
    """Where the text of each filled cell starts and ends."""
    cells = (line[slice(*span)] for line in lines)
    return [(len(cell) - len(cell.lstrip()), len(cell.rstrip())) for cell in cells if cell.strip()]


def _is_flush(span: Span, lines: Collection[str], side: int) -> bool:
    return len({extent[side] for extent in _extents(span, lines)}) <= 1


def _is_numeric(span: Span, rows: Collection[str]) -> bool:
    return all(row[slice(*span)].strip(" 9") in ("", "xx") for row in rows) and any(
        "9" in r[slice(*span)] for r in rows
    )


def _named(spans: list[Span], header: str, rows: Collection[str]) -> list[Span] | None:
    """Text under no name is the rest of a name in a column beside it or, at the far left, names the rows."""
    named = [i for i, span in enumerate(spans) if header[slice(*span)].strip()]
    columns, lines = {i: spans[i] for i in named}, [header, *rows]
    for left, right in pairwise([-1, *named, len(spans)]):
        if right - left == 1:
            continue
        loose = (spans[left + 1][0], spans[right - 1][1])
        if left < 0 and _is_numeric(loose, rows):
            columns[left] = loose
            continue
        owners = [
            i
            for i, side in ((left, 0), (right, 1))
            if i in named and not _is_numeric(spans[i], rows) and _is_flush(spans[i], lines, side)
            if not any("  " in row[min(loose[0], spans[i][0]) : max(loose[1], spans[i][1])].strip() for row in rows)
            if all(row[slice(*spans[i])].strip() for row in rows if row[slice(*loose)].strip())
        ]
        if len(owners) == 1:
            start, end = columns[owners[0]]
            columns[owners[0]] = (min(start, loose[0]), max(end, loose[1]))
        elif left < 0:
            columns[left] = loose
        else:
            return None
    return sorted(columns.values()) if len(named) > 1 else None


def _are_columns(spans: Sequence[Span], header: str, rows: Collection[str], are_words: bool) -> bool:
    """`are_words` says that a single space may part two columns, so that each name must be one word."""
    for span in spans:
        name, cells = header[slice(*span)].strip(), {row[slice(*span)].strip() for row in rows} - {""}
        if any("  " in cell for cell in (name, *cells)) or not (_is_flush(span, rows, 0) or _is_flush(span, rows, 1)):
            return False
        if " " in name and (are_words or any(re.fullmatch("9+( 9+)+", cell) for cell in cells)):
            return False
        # A word over no cells, one space from the next, is more likely half of a name like `net sales`.
        if are_words and not cells and (header[: span[0]][-2:].strip() or header[span[1] :][:2].strip()):
            return False
    return True
