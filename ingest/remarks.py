"""What a user should be told of a file's columns: those left out that look like a field, and units left unscaled."""

import re
import unicodedata
from collections.abc import Sequence
from difflib import get_close_matches
from itertools import pairwise

from tradewake.ingest.kept import kept_column
from tradewake.ingest.layout import Reading, key
from tradewake.ingest.reader.frames import LongSheet
from tradewake.ingest.sums import whole_of

# Words that often head a field, in the languages of the country names. Our own name for it counts too.
_SYNONYMS = {
    "year": "yr date ano anno annee jahr jaar fecha",
    "country": "ctry iso3 pais pays paese",
    "industry": "nace isic naics sic ciiu cnae ateco naf sector branche",
    "region": "province provincia municipality municipio comuna county nuts nuts2 nuts3",
    "sales": "turnover revenue revenues output ventas vendas ingresos ricavi fatturato vendite umsatz omzet affaires",
    "employment": "employees workers staff headcount emp empl fte empleados trabajadores empregados dipendenti addetti "
    "effectif effectifs salaries mitarbeiter beschaftigte werknemers",
    "wage_bill": "wage wages payroll remuneration salarios remuneraciones salaires salari personalaufwand",
    "materials": "material intermediates inputs materiales materias insumos materie matieres materialaufwand",
    "capital": "tangible tangibles ppe immobilizzazioni inmovilizado immobilisations sachanlagen",
    "value_added": "va gva addedvalue agregado anadido aggiunto ajoutee wertschopfung",
    "exports": "export exportaciones exportacoes esportazioni exportations",
    "imports": "import importaciones importacoes importazioni importations",
    "currency": "moneda moeda valuta devise wahrung",
    "quantity": "qty weight netweight kg kilos cantidad peso quantite menge",
    "credit_notes": "creditnote",
    "reported_by": "declarant declaredby",
    "latitude": "lat",
    "longitude": "lon lng",
}
_RATIOS = re.compile(r"%|\b(per|share|ratio|growth|margin|log|ln|lag)\b")
_MULTIPLES = re.compile(
    r"\b(thousands?|millions?|billions?|th|tsd|migl|migliaia|milioni|miles|millones|milhares|milliers|mio|mil|mn|bn"
    r"|[ktm](eur|usd|gbp)|1?000s?)\b"
)


def _words(name: str) -> str:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", unicodedata.normalize("NFKD", name))
    return "".join(letter for letter in spaced if not unicodedata.combining(letter)).lower()


def looks_like(name: str, fields: Sequence[str]) -> str | None:
    """The field that a column's name suggests: by a slip of spelling, or by a word in it."""
    keys = {key(field): field for field in fields}
    if near := get_close_matches(key(name), keys, n=1, cutoff=0.8):
        return keys[near[0]]
    if _RATIOS.search(_words(name)):
        return None
    words = re.findall(r"[a-z]+\d?(?!\d)|[a-z]+", _words(name))
    found = {*words, *map("".join, pairwise(words))}
    return next((field for field in fields if found & {key(field), *_SYNONYMS.get(field, "").split()}), None)


def about_columns(reading: Reading) -> list[str]:
    return _left_out(reading) + _unscaled(reading)


def not_loaded(reading: Reading) -> list[str]:
    if reading.left_out is not None:
        return list(reading.left_out)
    if isinstance(reading.sheet, LongSheet) and reading.layout != "plain":
        return []  # its header is the layout's, not the file's
    used = {*reading.columns.values(), *(i for at in reading.drop_columns.values() for i in at)}
    return [name for i, name in enumerate(reading.header) if i not in used and key(name).strip("0123456789")]


def _left_out(reading: Reading) -> list[str]:
    extract = reading.sheet.context.extract
    given = {*reading.columns, *reading.constants, *extract.constants}
    empty = [name for name in reading.optional if name not in given and not (name == "year" and "date" in given)]
    muted = set(map(key, extract.unused))
    suspects = {
        " ".join(name.split()): field
        for name in not_loaded(reading)
        if key(name) not in muted and (field := looks_like(name, empty))
    }
    if not suspects:
        return []
    names = ", ".join(f"`{name}`" for name in list(suspects)[:8]) + (", ..." if len(suspects) > 8 else "")
    mapping = ", ".join(f'{field} = "{name}"' for field, name in {f: n for n, f in reversed(suspects.items())}.items())
    fields = ", ".join(f"`{field}`" for field in dict.fromkeys(suspects.values()))
    return [
        f"{names} {'was' if len(suspects) == 1 else 'were'} not loaded, and {fields} stayed empty. In an [[extract]] "
        f"block, say `columns = {{ {mapping} }}` if that is what is meant, and otherwise list the names under `unused`."
    ]


def _unscaled(reading: Reading) -> list[str]:
    scaled = {*reading.sheet.context.extract.scale, *reading.scale, *reading.scale_columns}
    return [
        f"`{' '.join(reading.header[i].split())}` names a multiple, but was loaded as it stands. "
        f"In an [[extract]] block, give its factor, as in `scale = {{ {whole_of(name)} = 1000 }}`; 1 keeps it so."
        for name, i in reading.columns.items()
        if reading.table.fields[name].is_number
        and not kept_column(name)  # in whatever unit the user has it
        and not {name, whole_of(name)} & scaled
        and _MULTIPLES.search(_words(reading.header[i]))
    ]
