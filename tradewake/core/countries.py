"""Every spelling of a country that we know, and its ISO3 code."""

import csv
import re
import unicodedata
from functools import cache

from babel import Locale

from tradewake.core.paths import CODE_LISTS

LANGUAGES = ("en", "es", "fr", "de", "pt", "it", "nl")


def code_list(name: str) -> list[dict[str, str]]:
    with (CODE_LISTS / f"{name}.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def country_key(spelling: str) -> str:
    """A name without case, accents or punctuation."""
    text = unicodedata.normalize("NFKD", spelling).lower().removesuffix(".0")
    text = text.replace("&", "and").replace("isds", "islands").replace("st. ", "saint ")
    return re.sub("[^a-z0-9]", "", text).lstrip("0") or ("0" if "0" in text else "")


@cache
def spellings() -> dict[str, str]:
    """Keys of codes and names. Where two countries share a spelling, the code list wins, then the earlier language."""
    countries = code_list("countries")
    known = [(row[column], row["country"]) for row in countries for column in ("country", "iso2", "un_code", "name")]
    known += [(row["spelling"], row["country"]) for row in code_list("country_aliases")]
    for language in LANGUAGES:
        names = Locale(language).territories
        known += [(names[row["iso2"]], row["country"]) for row in countries if row["iso2"] in names]
    return {country_key(spelling): code for spelling, code in reversed(known) if spelling}


@cache
def country_code(spelling: str) -> str | None:
    """Three letters pass even if unknown: tables have their own aggregates, and a data test lists them."""
    return spellings().get(country_key(spelling), spelling.upper() if re.fullmatch("[A-Za-z]{3}", spelling) else None)


def iso3(spelling: str) -> str | None:
    """The code of a single country; None for the world, a group or an unknown name."""
    code = spellings().get(country_key(spelling))
    return None if code in ("WLD", "GRP", "ROW", "TOT", "ZZZ") else code
