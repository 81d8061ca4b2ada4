"""Takes out of words what could point to a firm. Messages quote the data, and users' own names and conditions may."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field

import polars as pl

from tradewake.core.sql import Connection
from tradewake.warehouse.connection import marts_of

GAP = "…"
SHORTEST_ID = 5  # a shorter one cannot be told from a word or a code
LONGEST_CODE = 6  # digits in a product's or an industry's code, which an id may equal by chance
IDS = {
    "firm_panel": ["firm_id"],
    "firm_links": ["seller_id", "buyer_id"],
    "trade_weights": ["firm_id"],
    "ledger_firms": ["firm_id"],
    "excluded_firms": ["firm_id"],  # a warning quotes those that no source has
    "excluded_links": ["seller_id", "buyer_id"],
}
NAME_OR_NUMBER = re.compile(r"`[^`]*`|[\w.,+−-]*\d(?:[\w.,+−-]*\w)?")
YEAR = re.compile(r"(19|20)\d\d")
# Not what lies between two names, as in "`boom_end` = 2008 and `gravity_population` = 0.3".
CONDITION = re.compile(r"`(?! = )([^`<>=!]*?)\s*(<=|>=|!=|==|<|>|=| not in | in )([^`]*)`")


def ids_in(warehouse: Connection, texts: Iterable[str]) -> list[str]:
    """The study's firm ids that occur in any of the texts."""
    marts = marts_of(warehouse)
    columns = [
        f"select {name}::varchar as id from {mart}" for mart, names in IDS.items() if mart in marts for name in names
    ]
    ids = warehouse.sql(f"""
        select distinct id from ({" union all ".join(columns)})
        where length(id) > if(regexp_matches(id, '\\pL'), {SHORTEST_ID - 1}, {LONGEST_CODE})""").pl()["id"]
    if ids.is_empty():
        return []
    whole = pl.Series(["\n".join(texts)])
    found = whole.str.extract_many(ids.implode(), overlapping=True, ascii_case_insensitive=True).to_list()[0]
    return sorted(set(found), key=lambda text: (-len(text), text))


@dataclass
class Screen:
    ids: list[str]
    _numbered: dict[str, int] = field(default_factory=dict)

    def _stand_in(self, found: re.Match[str]) -> str:
        """Numbered, so that two names stay two."""
        return f"withheld{self._numbered.setdefault(found[0], len(self._numbered) + 1)}"

    def label(self, text: str) -> str:
        if not self.ids:
            return text
        return re.sub(rf"(?<![^\W_])(?:{'|'.join(map(re.escape, self.ids))})(?![^\W_])", self._stand_in, text)

    def name(self, text: str) -> str:
        """Of a specification or a term."""
        return re.sub(rf"\d{{{SHORTEST_ID},}}", self._stand_in, self.label(text))

    def prose(self, text: str) -> str:
        """A title, note or method, written before any data were seen, except for a user's conditions."""

        def condition(found: re.Match[str]) -> str:
            tells = "_id" in found[1] or re.search(r"\d", YEAR.sub("", found[3]))
            return f"`{found[1]} {found[2].strip()} {GAP}`" if tells else found[0]

        return self.name(CONDITION.sub(condition, text))

    def message(self, text: str) -> str:
        """A warning keeps its words and its years."""

        def number(found: re.Match[str]) -> str:
            return found[0] if found[0].startswith("`") or YEAR.fullmatch(found[0]) else GAP

        return re.sub(f"{GAP}(, {GAP})+", GAP, NAME_OR_NUMBER.sub(number, self.prose(text)))

    def omission(self, text: str) -> str:
        """Only its first sentence: the rest can be any error's message."""
        return self.message(re.split(r"(?<=` is left out\.) |(?<=\.) (?=[A-Z`\d])", text)[0])
