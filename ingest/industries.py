"""Industry codes that lost their leading zero as numbers: 0111, growing cereals, would pass for 11.1, a beverage."""

import re
from collections.abc import Collection

from tradewake.ingest.layout import Reading
from tradewake.ingest.values import lookup

# Divisions 01 to 09 of NACE Rev. 2 and ISIC Rev. 4, without their zero.
_GROUP = re.compile(r"1[1-7]|2[1-4]|[35-7][12]|[89][19]")
_CLASS = re.compile(
    r"11[1-69]|12[1-9]|1[357]0|14[1-79]|16[1-4]|2[1-4]0|3[12][12]|[56][12]0|7(10|2[19])|8(1[0-2]|9[1-39])|9[19]0"
)
_ALSO_A_GROUP = re.compile(r"14[1-3]|16[12]|32[12]|721|81[12]|\d\d0")  # of a later division


def _is_certain(code: str) -> bool:
    has_one_digit = re.fullmatch(r"[1-9](\.\d[\d.]*)?", code)
    return bool(has_one_digit or (_CLASS.fullmatch(code) and not _ALSO_A_GROUP.match(code)))


def _is_possible(code: str) -> bool:
    return bool(_GROUP.fullmatch(code) or _CLASS.match(code)) or len(code) == 1


def lost_zeros(codes: Collection[str], *, of_firms: bool) -> tuple[list[str], list[str]]:
    """The codes that have lost a zero, and those that may have.

    Some are no code as they stand. Others are known by being one digit shorter than the rest, if all such could have
    lost one. Tables that are not of firms mix levels by design, so there the full length must be four digits.
    """
    certain = [code for code in codes if _is_certain(code)]
    digits = [code for code in codes if code.isdigit()]
    if not digits or any(code.startswith("0") for code in digits):
        return certain, []
    length = max(*map(len, digits), *(len(code) + 1 for code in certain if code.isdigit()), 0)
    short = [code for code in digits if len(code) == length - 1 and code not in certain]
    if all(map(_is_possible, short)) and (of_firms or length == 4):
        return certain + short, []
    has_lost_one = any(len(code) == length - 1 for code in certain)
    return certain, [code for code in short if _is_possible(code) and has_lost_one]


def restore_zeros(reading: Reading, schema: str, file_id: int) -> None:
    """In the loaded rows of a file. Where the classification is not known, a warning asks for it."""
    kind, sheet = reading.table.fields.get("industry"), reading.sheet
    if kind is None or kind.role != "industry" or "industry" not in reading.columns:
        return
    table, connection = f"{schema}.{reading.table.name}", sheet.context.connection
    query = f"select distinct industry from {table} where file_id = {file_id} and industry is not null order by 1"
    codes = [code for (code,) in connection.execute(query).fetchall()]
    lost, doubtful = lost_zeros(codes, of_firms="firm_id" in reading.table.fields)
    column = reading.header[reading.columns["industry"]]
    if not (sheet.context.study.industry_codes or reading.table.name.startswith("amadeus")):
        classes = [code for code in lost if len(code) == 3 and _is_certain(code)]
        if classes and not doubtful and any(len(code) == 4 for code in codes):
            sheet.note(
                f"`{column}` holds {classes[0]} among codes of four digits, and may have lost a leading zero. If they "
                "are ISIC or NACE codes, set `industry_codes`, which puts it back. Otherwise save the column as text."
            )
        return
    if lost:
        padded = lookup({code: f"0{code}" for code in lost}, "industry")
        connection.execute(f"update {table} set industry = {padded} where file_id = {file_id} and {padded} is not null")
    if doubtful:
        sheet.note(
            f"`{column}` has lost leading zeros, and its codes differ in length. {', '.join(doubtful[:5])} stayed as "
            f'written. If a zero is lacking, set `values = {{ industry = {{ "{doubtful[0]}" = "0{doubtful[0]}" }} }}`.'
        )
