"""What Bureau van Dijk's products call our fields, in each language: as keys, the preferred name first."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from tradewake.ingest.layout import key

NAMES = {
    "en": {  # WRDS's mnemonics, then the full names of Historical and the web export
        "firm_id": "bvdid idnr bvdidnumber",
        "closing_date": "closdate closingdate",
        "year": "closdateyear year",
        "country": "ctryiso cntrycde countryisocode",
        "industry": "naceccod2 naceprimcode nacepcod2 nacerev2corecode4digits nacerev2corecode nacerev2primarycode",
        "region": "region nuts2 regionincountry",
        "consolidation": "conscode consol consolidationcode",
        "status": "lstatus legalstatus status active",
        "months": "nrmonths months numberofmonths",
        "currency": "currency origcurrency originalcurrency",
        "units": "origunits unit originalunits",
        "sales": "opre operatingrevenueturnover operatingrevenue turn sales turnover",
        "employment": "empl numberofemployees",
        "wage_bill": "staf costsofemployees costofemployees",
        "materials": "mate materialcosts",
        "capital": "tfas tangiblefixedassets fias fixedassets",
        "value_added": "av addedvalue",
        "exports": "expt exportrevenue exportturnover",
        "total_assets": "toas totalassets",
    },
    "it": {  # AIDA
        "firm_id": "numerobvdid codicefiscale partitaiva",
        "closing_date": "datadichiusura",
        "country": "codiceisopaese",
        "industry": "ateco2007codice nacerev2codice",
        "consolidation": "codicediconsolidamento",
        "status": "statogiuridico",
        "sales": "totvaldellaproduzione totalevaloredellaproduzione ricavivenditeeprestazioni ricavidellevendite",
        "employment": "dipendenti numerodipendenti",
        "wage_bill": "totalecostidelpersonale costidelpersonale",
        "materials": "materieprimeeconsumo",
        "capital": "totaleimmobmateriali immobilizzazionimateriali totaleimmobilizzazioni",
        "value_added": "valoreaggiunto",
        "total_assets": "totaleattivo totaleattivita",
    },
    "es": {  # SABI
        "firm_id": "numerobvd numerobvdid codigonif",
        "closing_date": "fechadecierre",
        "country": "codigoisodelpais pais",
        "industry": "codigoprimariocnae2009 codigoprimarionacerev2",
        "consolidation": "codigoconsolidacion codigodeconsolidacion",
        "status": "estado",
        "sales": "ingresosdeexplotacion ingresosdeexplotacionturnover importenetocifradeventas",
        "employment": "numeroempleados numerodeempleados",
        "wage_bill": "gastosdepersonal",
        "materials": "materiales consumodemercaderiasydematerias",
        "capital": "inmovilizadomaterial inmovilizado",
        "value_added": "valoragregado valoranadido",
        "total_assets": "totalactivo",
    },
    "fr": {  # Diane and Bel-first
        "firm_id": "numerosiren siren",
        "closing_date": "datedecloture",
        "sales": "chiffredaffaires chiffredaffairesnetht",
        "employment": "nombredemployes effectifmoyendupersonnel",
        "wage_bill": "chargesdepersonnel",
        "capital": "immobilisationscorporelles",
        "value_added": "valeurajoutee",
        "total_assets": "totaldelactif",
    },
}
MONEY = ("sales", "wage_bill", "materials", "capital", "value_added", "exports", "total_assets")
# The last available year: as a column, and in the names of columns, where "Year - 1" is the one before it.
_LATEST = {
    "en": r"last avail(?:able|\.)? (?:yr|year)",
    "it": r"ultimo anno disp(?:onibile|\.)?|data di chiusura ultimo bilancio",
    "es": r"[úu]lt(?:imo|\.)? año disp(?:onible|\.)?",
    "fr": r"dernière année disp(?:onible|\.)?",
}
_LATEST_ANYWHERE = "|".join(_LATEST.values())
_MULTIPLES = (
    {"": 1.0}
    | dict.fromkeys(("th", "k", "migl", "tsd"), 1e3)
    | dict.fromkeys(("m", "mn", "mln", "mll", "mio"), 1e6)
    | dict.fromkeys(("b", "bn", "bil"), 1e9)
)
_MIL = {"es": 1e3, "en": 1e6, "it": 1e6}
_YEARLY = re.compile(
    rf"(?P<item>.+?)(?: (?P<multiple>(?i:{'|'.join(filter(None, _MULTIPLES))}|mil))?(?(multiple) ?)"
    r"(?P<currency>[A-Z]{3}|eur|usd|gbp|lcu))? "
    rf"(?i:(?P<year>(?:19|20)\d\d)|{_LATEST_ANYWHERE}|(?:year|anno|año|année) ?[-–] ?(?P<back>\d+))"
)
_RANKS: dict[str, tuple[str, int, str]] = {}
for _language, _fields in NAMES.items():
    for _ours, _theirs in _fields.items():
        for _name in _theirs.split():
            _RANKS.setdefault(_name, (_ours, len(_RANKS), _language))


@dataclass(frozen=True)
class Heading:
    """A column of the web export. One for a single year has `year`, or counts `back` from the last available."""

    item: str
    is_yearly: bool = False
    year: str | None = None
    back: int = 0
    currency: str | None = None
    multiple: str = ""


def heading(cell: str) -> Heading:
    parts = _YEARLY.fullmatch(" ".join(cell.split()))
    if parts is None or is_last_year(cell):
        return Heading(cell)
    currency = parts["currency"] and parts["currency"].upper()
    return Heading(parts["item"], True, parts["year"], int(parts["back"] or 0), currency, parts["multiple"] or "")


def field_of(item: str) -> tuple[str, int] | None:
    """Our field for an item, and how far down our preferences that name is."""
    return _RANKS[key(item)][:2] if key(item) in _RANKS else None


def is_last_year(cell: str) -> bool:
    return key(cell) in ("lastavailyear", "lastavailyr") or bool(
        re.fullmatch(_LATEST_ANYWHERE, " ".join(cell.split()), re.I)
    )


def multiple_of(word: str, header: Iterable[str]) -> float | None:
    """`mil` is a million in English and Italian, but a thousand in Spanish. None if the header does not tell."""
    if word.lower() != "mil":
        return _MULTIPLES[word.lower()]
    languages = set()
    for cell in header:
        if (name := key(heading(cell).item)) in _RANKS and heading(cell).is_yearly:
            languages.add(_RANKS[name][2])
        languages |= {language for language, words in _LATEST.items() if re.search(words, " ".join(cell.split()), re.I)}
    meanings = {_MIL.get(language) for language in languages}
    return meanings.pop() if len(meanings) == 1 else None
