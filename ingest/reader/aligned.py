"""Text whose columns are aligned with spaces, as a fixed-width export or a package's listing has them."""

import re
from collections import Counter
from collections.abc import Iterator
from functools import cached_property
from itertools import accumulate, islice
from pathlib import Path

from tradewake.core.errors import TradewakeError
from tradewake.ingest.reader.gutters import WORD, Division, divide, shape
from tradewake.ingest.reader.sheet import HEAD_ROWS, Context, Rows, Sheet
from tradewake.ingest.reader.text import SEPARATORS, TextSheet

MOST_TITLES = 12
_RULE = re.compile(r"(?=.*[-=]{3})[-+=|\s]+")
_FRAME = re.compile(r"(\s*(?:\d+\.)?\s*\|)([^|]*)\|")  # of Stata's `list`
_NOTE = re.compile(r"(?i)\s*((sources?|notes?) ?:|[(\[]\d+ rows)")
_CUT_SHORT = re.compile(r"\s*\[ reached |\.\.+ +\.\.\.|# .*\d more (row|variable)")  # by R, pandas or a tibble


def text_sheet(context: Context, file: str, path: Path) -> TextSheet:
    delimited = TextSheet(context, file, path)
    aligned = AlignedSheet(delimited)
    if context.extract.widths:
        return aligned
    if " " not in delimited.separators or not aligned.is_padded:
        return delimited
    if context.extract.separator or aligned.is_likeliest:
        return aligned
    delimited.last_resort = aligned
    return delimited


def _unframed(line: str) -> str:
    if "\xa0" in line:  # as in a table copied from a web page. Between digits it marks thousands
        line = re.sub(r"(?<!\d)\xa0|\xa0(?!\d{3}\b)", " ", line)
    line = line.expandtabs().rstrip()
    if _RULE.fullmatch(line):
        return ""
    framed = _FRAME.fullmatch(line)
    return " " * len(framed[1]) + framed[2].rstrip() if framed else line


def _is_row(line: str) -> bool:
    return bool(line) and not _NOTE.match(line) and not _CUT_SHORT.match(line)


class AlignedSheet(TextSheet):
    """It is read from a copy with tabs between the cells."""

    def __init__(self, delimited: TextSheet) -> None:
        self.__dict__.update(delimited.split_by("\t", quote="").__dict__)
        self.delimited = delimited
        self.lines = [_unframed(line) for line in islice(self.sample.split("\n"), HEAD_ROWS)]

    @property
    def form(self) -> str:  # type: ignore[override]
        return f"text, {self.encoding}, aligned with spaces"

    @property
    def is_padded(self) -> bool:
        """Where single spaces separate, two are an empty cell. But then the header has none, and rows are alike."""
        lines = [WORD.sub("x", line) for line in self.sample.split("\n")[:HEAD_ROWS] if line.strip()]
        padded = [line.count(" ") for line in lines if "  " in line.rstrip() or line.startswith(" ")]
        if not padded:
            return False
        counts = Counter(line.count(" ") for line in lines)
        usual = counts.most_common(1)[0][0]
        first = next(line for line in lines if line.count(" ") == usual)
        if given := self.context.extract.header:
            return max(padded) >= len(given)
        return counts[usual] == 1 or max(padded) > usual or "  " in first.rstrip()

    @property
    def is_likeliest(self) -> bool:
        """Decimal commas, and commas in a few names, do not make a file comma-separated."""
        lines = [re.sub(r'(?<=\d),(?=\d)|(?<= )"[^"]*"(?= |$)', "", line) for line in self.lines if line]
        rest = [line for line in lines if not set(line).intersection(SEPARATORS)]
        if "\t" in self.sample or 2 * len(rest) <= len(lines):
            return False
        return self._division is not None

    def alternatives(self) -> Iterator[Sheet]:
        yield self
        if not self.context.extract.widths:
            self.delimited.context = self.context
            yield from (self.delimited.split_by(separator) for separator in self.separators if separator != " ")

    @cached_property
    def _division(self) -> tuple[int, Division] | None:
        """The first row of data, and how the first lines divide into cells."""
        extract = self.context.extract
        if extract.widths:
            return 0, Division([0, *accumulate(extract.widths)])
        if extract.header:
            return 0, Division()
        for top, header in islice(((i, line) for i, line in enumerate(self.lines) if line), MOST_TITLES):
            rows = {shape(line) for line in self.lines[top + 1 :] if _is_row(line)}
            if rows and (division := divide(header, rows)):
                return top + 1, division
        return None

    def _split(self, separator: str) -> list[tuple[list[str], int]]:
        start, division = self._division or (0, Division())
        return [
            ((division if number >= start else Division()).cells(line) if line else [], number)
            for number, line in enumerate(self.lines, 1)
        ]

    def quick_rows(self, start: int) -> Rows:
        return self._copied_rows(start)

    def _blocks(self, start: int) -> Iterator[str]:
        division = self._checked(start)
        width = self._width(start)
        for block in super()._blocks(start):
            lines = map(_unframed, block.removesuffix("\n").split("\n"))
            rows = (division.cells(line) if _is_row(line) else [line.strip()] for line in lines)
            joined = ("\t".join(cells).rstrip("\t") for cells in rows)
            yield "".join(row + "\t" * (width - 1 - row.count("\t")) + "\n" for row in joined)

    def _checked(self, start: int) -> Division:
        """The division that every line of the file bears out."""
        extract, header = self.context.extract, self.lines[start - 1] if start else ""
        first_lines: dict[str, int] = {}
        lines = (line for block in super()._blocks(start) for line in block.removesuffix("\n").split("\n"))
        for number, line in enumerate(map(_unframed, lines), start + 1):
            if _CUT_SHORT.match(line):
                raise self.error("it is a listing that leaves out part of its table. Export the table as CSV.", number)
            if _is_row(line) and line != header:
                first_lines.setdefault(shape(line), number)
        if extract.widths:
            return Division([0, *accumulate(extract.widths)])
        if extract.header:
            if odd := [n for line, n in first_lines.items() if len(line.split()) != len(extract.header)]:
                raise self._unclear(min(odd))
            return Division()
        division = divide(header, first_lines.keys())
        if division is None or division.cells(header) != self.head[start - 1]:
            odd = [n for line, n in first_lines.items() if len(line.split()) != len(shape(header).split())]
            raise self._unclear(min(odd, default=start))
        if division.has_row_names and (odd := [n for line, n in first_lines.items() if not division.cells(line)[0]]):
            raise self.error("the listing starts again here, with other columns. Export the table as CSV.", min(odd))
        return division

    def _unclear(self, line: int) -> TradewakeError:
        return self.error(
            "its columns seem aligned with spaces, but it is unclear where this line's cells begin and end. "
            "Export it as CSV or, if each row is one line, give each column's characters in an [[extract]] block, "
            "with the spaces beside them, as in `widths = [9, 6, 24]`.",
            line,
        )
