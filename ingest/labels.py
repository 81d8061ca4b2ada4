"""Whether a labelled column's codes or its labels count. It depends on the field, and on how the labels were made.

Codes that a program numbered 1, 2, 3 differ from file to file and mean nothing. Codes that a person chose do.
"""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass

import polars as pl

from tradewake.core.errors import TradewakeError
from tradewake.core.sql import literal, scalar
from tradewake.ingest.kept import users_name
from tradewake.ingest.layout import Reading
from tradewake.ingest.reader.sheet import Sheet
from tradewake.ingest.reader.value_labels import ValueLabels, code_text, means_no_answer
from tradewake.ingest.sums import whole_of
from tradewake.ingest.values import NUMBER, Kind

SORTED_BY_DESIGN = 5  # fewer labels are often in alphabetical order by chance
LABELS, CODES = "labels", "codes"
_LIKE_A_CODE = re.compile(r"\S*\d|[A-Z]{1,3}($| ?\d)")


class UndecidedLabels(TradewakeError):
    """Only the user can say whether the codes or the labels count."""


@dataclass(frozen=True)
class _Column:
    table: ValueLabels
    used: Mapping[str, str]  # the labels of the codes that occur, but for those that mean no answer
    is_covered: bool  # has every value a label?
    reads: Callable[[Kind, list[str]], float]  # the share of some texts that a kind can read


@dataclass(frozen=True)
class Meaning:
    counts: str
    unanswered: tuple[str, ...] = ()  # labels whose rows are missing

    def cell(self, i: int) -> str:
        """SQL for the column's code, where that counts."""
        if not self.unanswered:
            return f"c{i}"
        return f"if(l{i} in ({', '.join(map(literal, self.unanswered))}), null, c{i})"


def _identifier(column: _Column, kind: Kind) -> str | None:
    table, used = column.table, column.used
    if all(
        re.match(rf"0*{re.escape(code)}(\s|$)", re.sub(r"(?<=\d)\.(?=\d)", "", text)) for code, text in used.items()
    ):
        is_bare = not any(" " in label for label in used.values())
        return LABELS if is_bare else CODES  # the label is the code, perhaps with its zeros or its name
    if not any(code.lstrip("-").isdigit() for code in used):
        return CODES
    if 2 * sum(bool(_LIKE_A_CODE.match(label)) for label in used.values()) > len(used):
        return LABELS if table.is_serial and column.is_covered else None
    if not table.is_serial:
        return None if table.is_thinned and column.is_covered and len(table.by_code) >= SORTED_BY_DESIGN else CODES
    # Names on the numbers 1, 2, 3.
    is_name = kind.role in ("firm", "place", "variable")
    if not column.is_covered:
        return None if table.is_sorted and len(table.by_code) >= SORTED_BY_DESIGN else CODES
    if table.is_sorted:
        return LABELS if is_name or len(table.by_code) >= SORTED_BY_DESIGN else None
    return None if is_name else CODES


def _amount(column: _Column) -> str | None:
    if all(code in ("0", label) for code, label in column.used.items()) and not column.table.is_serial:
        return CODES
    if column.reads(NUMBER, list(column.used.values())) >= 0.5 and column.is_covered:
        return LABELS if column.table.is_serial or column.table.is_thinned else None
    return CODES if set(column.used) == {"0"} and not column.is_covered else None


def _variable(column: _Column, kind: Kind) -> str | None:
    """Any column of the user's: an amount, a dummy or a category."""
    labels = list(column.used.values())
    if not column.is_covered or column.reads(NUMBER, labels) >= 0.5:
        return _amount(column)
    if {label.lower() for label in labels} <= {"yes", "no", "true", "false"}:
        return LABELS
    return CODES if set(column.table.by_code) <= {"0", "1"} else _identifier(column, kind)


def _decide(column: _Column, kind: Kind) -> str | None:
    codes, labels = list(column.used), list(column.used.values())
    if kind.labelled or kind.is_text:
        are_words = not any(code.lstrip("-").isdigit() for code in codes)
        return CODES if kind.labelled and are_words and column.reads(kind, codes) == 1 else LABELS
    if kind.role == "variable":
        return _variable(column, kind)
    if kind.is_number:
        return LABELS if column.reads(kind, labels) == 1 and column.table.is_serial else _amount(column)
    if kind.is_dated:
        return CODES if column.reads(kind, codes) == 1 or not column.is_covered else LABELS
    if kind.sql_type == "boolean":
        if column.reads(kind, labels) == 1:
            return LABELS
        return CODES if set(column.table.by_code) <= {"0", "1"} else None
    return _identifier(column, kind)


def meaning(sheet: Sheet, query: str, i: int, field: str, kind: Kind, header: str) -> Meaning:
    """For column `i` of the sheet's rows in `query`. Raises where it cannot be told."""
    connection, extract = sheet.context.connection, sheet.context.extract
    field = whole_of(field)
    given = extract.labelled.get(field) or (extract.labelled.get("date") if field == "year" else None)
    if given:
        return Meaning(given)

    def reads(kind: Kind, texts: list[str]) -> float:
        value = f"coalesce({', '.join(kind.read('x', convention) for convention in kind.conventions)})"
        cells = f"select tidy(unnest([{', '.join(map(literal, texts[:500]))}])) as x"
        return float(scalar(connection, f"select count({value}) / count(*) from ({cells})"))

    pairs = connection.execute(
        f"select distinct if(l{i} is null, null, c{i}), l{i} from ({query}) "
        f"where not is_missing(trim(c{i}::varchar)) order by 1"
    ).fetchall()
    labelled = {code_text(code): label for code, label in pairs if label is not None}
    recoded = {word.strip().lower() for word in extract.values.get(field, {})}
    open_ = {code: label for code, label in labelled.items() if not {code.lower(), label.lower()} & recoded}
    used = {code: label for code, label in open_.items() if not means_no_answer(label)}
    table, field = sheet.labels[i], users_name(field)
    if not table.is_serial:  # a code for no answer, such as -9 or 99, stands apart from the others
        table = ValueLabels({code: label for code, label in table.by_code.items() if not means_no_answer(label)})
    if used:
        counts = _decide(_Column(table, used, len(labelled) == len(pairs), reads), kind)
    else:
        counts = LABELS if kind.labelled or kind.is_text else CODES
    if counts is None:
        code, label = next(((c, text) for c, text in used.items() if c != "0"), next(iter(used.items())))
        missing = f' If {code} stands for no answer, set `values = {{ {field} = {{ "{code}" = "" }} }}`.'
        error = sheet.error(
            f"`{header}` has value labels, such as '{label}' on {code}, and the file does not show which of the two "
            f'counts. Say so in an [[extract]] block: `labelled = {{ {field} = "codes" }}` reads it as {code}, and '
            f"`\"labels\"` as '{label}'. Codes that `encode` or a factor made differ from file to file."
            + (missing if kind.is_number else "")
        )
        raise UndecidedLabels(str(error))
    unanswered = {code: label for code, label in open_.items() if code not in used}
    if not unanswered or (counts == LABELS and (kind.is_number or kind.is_text)):
        return Meaning(counts)
    shown = ", ".join(f"{code} ('{label}')" for code, label in list(unanswered.items())[:5])
    sheet.note(
        f"`{header}` was taken for missing where it is {shown}. "
        f'If that is a value, set `labelled = {{ {field} = "{counts}" }}`.'
    )
    return Meaning(counts, tuple(unanswered.values()))


def label_or_code(i: int, found: Meaning, code: str) -> str:
    """SQL for the text of a column whose labels count. `code` is SQL for the text of a value that has none."""
    text = f"coalesce(l{i}, {code})"
    return f"if(l{i} in ({', '.join(map(literal, found.unanswered))}), null, {text})" if found.unanswered else text


def fields_of(reading: Reading) -> dict[int, tuple[str, Kind]]:
    kinds = {**reading.table.fields, **reading.kinds}
    return {i: (name, kinds[name]) for name, i in reading.columns.items() if name in kinds}


def grid(sheet: Sheet, start: int, fields: Mapping[int, tuple[str, Kind]]) -> pl.DataFrame:
    """`Sheet.grid` for a layout that knows its columns' fields: where they have labels, each holds what counts."""
    cells, query = sheet.grid(start), sheet.rows(start).query if sheet.labels else ""
    chosen = {}
    for i, (field, kind) in fields.items():
        if i in sheet.labels:
            found = meaning(sheet, query, i, field, kind, sheet.head[0][i])
            text = label_or_code(i, found, rf"regexp_replace(c{i}::varchar, '\.0$', '')")
            chosen[f"c{i}"] = text if found.counts == LABELS else found.cell(i)
    if not chosen:
        return cells
    selected = ", ".join(f"{sql} as {name}" for name, sql in chosen.items())
    counted = sheet.context.connection.sql(f"select line, {selected} from ({query})").pl()
    return cells.drop(chosen).join(counted, on="line", maintain_order="left").select(cells.columns)
