"""Value labels: the text that Stata, SPSS and R show in place of a column's codes."""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

import polars as pl

_NO_ANSWER = re.compile(
    r"refus(ed|al|e)?|(do ?not|don'?t|does ?not) know|dk|n[./]?[acdr]\.?|ns ?/? ?n[cr]|nsp|no (answer|response|data)"
    r"|not (available|applicable|answered|asked|known|reported|stated)|non-?response|missing( value)?|unknown"
    r"|confidential|suppressed|no (sabe|responde|contesta|aplica|disponible)|sin (datos?|informacion)|desconocid[oa]"
    r"|nao (sabe|respondeu|informado|se aplica)|ignorado|keine angabe|weiss nicht|unbekannt|fehlend|verweigert"
    r"|ne sait pas|non (reponse|renseigne|disponible|sa|risponde|disponibile)|inconnu|manquant|mancante|onbekend"
)


def _folded(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text.replace("’", "'"))
    return "".join(letter for letter in letters if not unicodedata.combining(letter)).casefold()


def means_no_answer(label: str) -> bool:
    return all(_NO_ANSWER.fullmatch(part.strip()) for part in re.split(r" / |,| or |(?<=\w\w\w)/", _folded(label)))


def code_text(code: Any) -> str:
    if isinstance(code, str):
        return code.strip()
    return str(int(code)) if float(code).is_integer() else repr(float(code))


@dataclass(frozen=True)
class ValueLabels:
    """The label of each code, also of those that no row has."""

    by_code: Mapping[str, str]

    @classmethod
    def of(cls, labels: Mapping[Any, str], *, is_text: bool) -> Self:
        """Labels of Stata's .a to .z do not count, nor the code that its `numlabel` puts before a label."""
        known = {code_text(code): label for code, label in labels.items() if isinstance(code, str) == is_text}
        known.pop("nan", None)
        return cls({code: text for code, label in known.items() if (text := label.removeprefix(f"{code}. ").strip())})

    def beside(self, codes: pl.Series) -> pl.Series:
        """Each row's label, or null."""
        if codes.dtype.is_numeric():
            table = {float(code): label for code, label in self.by_code.items()}
            return codes.cast(pl.Float64).replace_strict(table, default=None, return_dtype=pl.String)
        return codes.str.strip_chars().replace_strict(dict(self.by_code), default=None, return_dtype=pl.String)

    @property
    def _numbered(self) -> list[tuple[int, str]]:
        if not all(re.fullmatch("0|[1-9][0-9]*", code) for code in self.by_code):
            return []
        return sorted((int(code), label) for code, label in self.by_code.items())

    @property
    def is_serial(self) -> bool:
        """Are the codes 1, 2, 3, ..., as `encode`, AUTORECODE and R's factors give? pandas starts at 0."""
        codes = [code for code, _ in self._numbered]
        return bool(codes) and codes[0] <= 1 and codes[-1] - codes[0] == len(codes) - 1

    @property
    def is_sorted(self) -> bool:
        """Those commands number the labels in alphabetical order, which people seldom do."""
        labels = [label for _, label in self._numbered]
        return bool(labels) and labels in (sorted(labels), sorted(labels, key=_folded))

    @property
    def is_thinned(self) -> bool:
        """Could they have been serial, before the labels that no row has were removed?"""
        return self.is_sorted and self._numbered[-1][0] <= 3 * len(self.by_code)

    @property
    def is_encoded(self) -> bool:
        """The best guess for a column whose meaning is not known."""
        return self.is_serial and (self.is_sorted or not any(" " in label for label in self.by_code.values()))
