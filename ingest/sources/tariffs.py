"""Tariffs in per cent, by product and year: a plain table, or WITS's downloads of UNCTAD's TRAINS."""

from dataclasses import replace

from tradewake.ingest.layout import Columns, RawTable, Source
from tradewake.ingest.values import AREA, COUNTRY, PER_CENT, PRODUCT, REVISION, YEAR, words

DUTY = words(
    "a kind of duty: applied, preferential, mfn or bound",
    {"applied": "ahs", "preferential": "prf pref", "mfn": "", "bound": "bnd"},
)
TABLE = RawTable(
    "tariffs",
    {
        "year": YEAR,
        "product": PRODUCT,
        "rate": PER_CENT,
        "country": COUNTRY,  # on whose goods it is levied
        "reporter": COUNTRY,  # who levies it
        "revision": REVISION,
        "duty": DUTY,
    },
)
_OPTIONAL = "country reporter revision duty"
# WITS gives a preferential rate to a group, under a code like P12, which is no country.
PARTNER = replace(
    AREA,
    conventions={"": r"case when regexp_full_match($x, '[A-Z]\d\d') then 'GRP' else " + AREA.conventions[""] + " end"},
)
WITS = Columns(
    "WITS",
    TABLE,
    "year product rate",
    _OPTIONAL,
    names={  # bulk download, advanced query, API
        "year": "tariffyear timeperiod",
        "product": "productcode",
        "rate": "simpleaverage obsvalue",
        "country": "partner",
        "reporter": "reporterison",
        "revision": "selectednomen nomencode",
        "duty": "dutytype tarifftype",
    },
    marks="simpleaverage|obsvalue",
    kinds={"country": PARTNER, "reporter": AREA},
    usual={"decimal": ".", "product_digits": "10"},
)

SOURCE = Source(
    "tariffs",
    [TABLE],
    [WITS, Columns("plain", TABLE, "year|date product rate", _OPTIONAL)],
    companions=r"(Beneficiar|Preference).*",
    is_public=True,
    priority=-1,
)
