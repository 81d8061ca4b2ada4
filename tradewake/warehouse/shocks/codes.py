"""Spells the keys of a shock's table as the study's customs and accounts do."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field

from tradewake.core.countries import country_code
from tradewake.warehouse.own_tables import own_tables
from tradewake.warehouse.shocks.table import ShockTable, about, refusal

NO_COUNTRIES = ("WLD", "GRP", "ROW", "TOT", "ZZZ")
IN_THE_STUDY = {
    "firm_id": "select firm_id from firm_panel union select firm_id from firm_degrees",
    "industry": "select distinct replace(industry, '.', '') from firm_panel where industry is not null",
    "region": "select distinct region from firm_panel where region is not null",
    "country": "select distinct country from firm_trade where flow = $flow",
    "product": "select distinct product from firm_trade where flow = $flow and product != '000000'",
}


@dataclass(frozen=True)
class Codes:
    """Of one key."""

    spelt: dict[str, str]  # the study's spelling of each of the table's. A code that is not here is left out
    known: set[str]  # the study's, cut to `digits`
    digits: int | None = None  # how many leading characters of the study's codes count
    warnings: list[str] = field(default_factory=list)


def match_codes(table: ShockTable, key: str) -> Codes:
    block, connection = table.block, table.connection
    cells = connection.execute(f"select distinct {table.text(key)} from {table.rows}").fetchall()
    given = sorted(code for (code,) in cells if code is not None)
    query = IN_THE_STUDY[key]
    known = {code for (code,) in connection.execute(query, {"flow": block.flow} if "$" in query else {}).fetchall()}
    if not known:
        source = f"{block.flow}s in `customs`" if table.is_by_market else "firms"
        raise refusal(block, f"`{block.table}` is by `{key}`, and the study has no {source} with one. Load them.")
    if key != "country" and table.is_number(key) and (odd := [code for code in given if not code.isdigit()]):
        raise refusal(
            block,
            f"`{key}` in `{block.table}` is a number like {odd[0]}, which may have lost zeros at either end. Make it "
            f'text: for a file, with `types = {{ {key} = "text" }}` in an [[extract]] block.',
        )
    codes = MATCHERS.get(key, _names)(table, key, given, known)
    has_others = key == "country" and (None,) in cells
    if not has_others and not codes.known & set(codes.spelt.values()):
        raise refusal(
            block,
            f"No `{key}` in `{block.table}` is one of the study's. It has {_some(given) or 'none'}, and the study has "
            f"{_some(sorted(known))}. Give the table the study's codes, or their first digits.",
        )
    return codes


def _some(codes: list[str]) -> str:
    return ", ".join(codes[:3]) + (" and more" if len(codes) > 3 else "")


def _countries(table: ShockTable, key: str, given: list[str], known: set[str]) -> Codes:
    found = {spelling: country_code(spelling) for spelling in given}
    spelt = {spelling: code for spelling, code in found.items() if code and code not in NO_COUNTRIES}
    text = (
        f"`{table.block.table}` has rows for {_some([name for name in given if name not in spelt])}, which is no "
        "single country, so they are not used. Give each member its row, or leave `country` empty where a value holds "
        "for every other country."
    )
    return Codes(spelt, known, warnings=[about(table.block, text)] if len(spelt) < len(given) else [])


def _products(table: ShockTable, key: str, given: list[str], known: set[str]) -> Codes:
    """An odd number of digits has lost a leading zero."""
    block = table.block
    plain = {code: re.sub(r"[. ]", "", code) for code in given}
    spelt = {code: text.zfill(len(text) + len(text) % 2) for code, text in plain.items() if text.isdigit()}
    examples = {len(code): code for code in reversed(spelt.values())}
    digits = max(examples, default=6)
    if len(examples) > 1 or digits > 6:
        raise refusal(
            block,
            f"`{block.table}` has products like {' and '.join(examples[length] for length in sorted(examples))}. They "
            "must all have 2, 4 or 6 digits. Keep or average them at one length in a model, and name that in `table`.",
        )
    known = {code[:digits] for code in known}
    warnings = _revision(table, set(spelt.values()), known, digits)
    if others := [code for code in given if code not in spelt]:
        text = f"`{block.table}` has rows for {_some(others)}, which is no HS code, so they are not used. Remove them."
        warnings.append(about(block, text))
    return Codes(spelt, known, digits, warnings)


def _revision(table: ShockTable, listed: set[str], traded: set[str], digits: int) -> list[str]:
    """A sign of another revision is a heading in which the table and customs each have a code that the other lacks."""
    block = table.block
    (ours,) = table.connection.execute("select hs_revision from study_settings").fetchall()[0]
    if block.hs_revision not in (None, ours):
        raise refusal(
            block,
            f"Its products are of HS {block.hs_revision}, and the study's are of HS {ours}. Set `hs_revision = "
            f"{block.hs_revision}` at the top of the settings and load `concordances`, or convert the table.",
        )
    headings = {code[:4] for code in traded - listed} if digits == 6 else set()
    strange = sorted(code for code in listed - traded if code[:4] in headings)
    is_converted = block.table in ("market_shocks", "tariffs") and block.table not in own_tables(table.connection)
    if not strange or block.hs_revision or is_converted:
        return []
    text = (
        f"The products of `{block.table}` are taken to be of HS {ours}, as the study's are. But {len(strange):,} of "
        "them, which no firm trades, share a heading with a traded one that has no row. Convert a table of another "
        f"revision, or confirm this one with `hs_revision = {ours}` in the block."
    )
    return [about(block, text)]


def _industries(table: ShockTable, key: str, given: list[str], known: set[str]) -> Codes:
    """Numeric codes of two or more digits stand for all that start with them."""
    plain = {code: code.replace(".", "") for code in given}
    width = max(map(len, plain.values()), default=0)
    is_numeric = all(re.fullmatch(r"[A-Za-z]?\d+", code) for code in plain.values())
    digits = width if is_numeric and 2 <= width < max(map(len, known)) else None
    found = _names(table, key, list(plain.values()), {code[:digits] for code in known})
    warnings = found.warnings
    lengths = {len(code) for code in known if code.isdigit()}
    if digits and {3, 4} <= lengths and not any(code.startswith("0") for code in known):
        text = (
            f"Industries are matched on their first {digits} digits, but some in the accounts have three digits and "
            "others four. If the short ones have lost a leading zero, they get another industry's shock. Restore it."
        )
        warnings = [*warnings, about(table.block, text)]
    return Codes({code: found.spelt[text] for code, text in plain.items()}, found.known, digits, warnings)


def _names(table: ShockTable, key: str, given: list[str], known: set[str]) -> Codes:
    """A code that the study lacks takes the one spelling that differs from it only in case or leading zeros."""

    def bare(code: str) -> str:
        return code.casefold().lstrip("0")

    counts = Counter(map(bare, known))
    alike = {bare(code): code for code in known if counts[bare(code)] == 1}
    spelt = {code: code if code in known else alike.get(bare(code), code) for code in given}
    strangers = sum(code not in known for code in spelt.values())
    # Otherwise a misspelt code shows as a low coverage.
    if table.block.missing != "zero" or not strangers or known <= set(spelt.values()):
        return Codes(spelt, known)
    text = (
        f"{strangers:,} of the {len(given):,} values of `{key}` in `{table.block.table}` are not in the study. If "
        'it spells them otherwise, their firms get a shock of 0, because `missing = "zero"`. Correct or remove those '
        "rows."
    )
    return Codes(spelt, known, warnings=[about(table.block, text)])


MATCHERS: dict[str, Callable[[ShockTable, str, list[str], set[str]], Codes]] = {
    "country": _countries,
    "product": _products,
    "industry": _industries,
}
