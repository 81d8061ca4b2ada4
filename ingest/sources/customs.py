"""Firms' imports and exports, by product and country."""

import re
from dataclasses import dataclass

from tradewake.core.countries import code_list
from tradewake.ingest.layout import Columns, RawTable, Reading, Source, key
from tradewake.ingest.reader.sheet import Sheet
from tradewake.ingest.reader.text import TextSheet
from tradewake.ingest.values import (
    COUNTRY,
    FIRM,
    FLOWS,
    MONTH,
    NUMBER,
    PRODUCT,
    REVISION,
    TEXT,
    YEAR,
    Kind,
    lookup,
    words,
)

TABLE = RawTable(
    "customs",
    {
        "year": YEAR,
        "date_month": MONTH,  # where `year` was read from a date
        "firm_id": FIRM,
        "flow": words("import or export", FLOWS),
        "product": PRODUCT,
        "revision": REVISION,
        "country": COUNTRY,
        "country_code": TEXT,  # as the file has it, to show which codes found no country
        "value": NUMBER,
        "quantity": NUMBER,
        "unit": TEXT,
    },
)

# Chile's own numbers. Those outside its list of countries are territories, free zones and ships' stores.
_CHILE = lookup({row["code"]: row["country"] for row in code_list("chile_countries")}, "read_id($x)")
CHILEAN_COUNTRY = Kind(
    "varchar",
    "one of Chile's country numbers",
    {"": f"coalesce({_CHILE}, case when regexp_full_match($x, '\\d{{1,3}}') then 'ZZZ' end)"},
)


@dataclass(frozen=True)
class ChileanItems:
    """Chile's declarations, an item a line. They come without a header, so their width and first date identify them."""

    name: str
    flow: str
    width: int
    fields: dict[str, tuple[str, int]]  # ours: their name and position

    def __call__(self, sheet: Sheet) -> Reading | None:
        by_name = Columns(
            self.name,
            TABLE,
            "year firm_id country product value",
            "quantity unit",
            names={ours: theirs for ours, (theirs, _) in self.fields.items()},
            marks=key(self.fields["value"][0]),
            constants={"flow": self.flow},
            kinds={"country": CHILEAN_COUNTRY},
            usual={"decimal": ",", "date_order": "dmy", "product_digits": "10"},
        )
        if reading := by_name(sheet):
            return reading
        names = {i: theirs for theirs, i in self.fields.values()}
        header = [names.get(i, str(i + 1)) for i in range(self.width)]
        # Their free text has stray quotes, and fields are quoted only if someone saved the file again.
        unquoted: list[Sheet] = [sheet.split_by(sheet.separator, quote="")] if isinstance(sheet, TextSheet) else []
        for split in [*unquoted, sheet]:
            first = next(filter(any, split.head), [])
            if len(first) == self.width and re.fullmatch(r"\d{3,4}(19|20)\d\d", first[self.fields["year"][1]]):
                return by_name.reading(split, 0, header)
        return None


# FOBUS and CIF_ITEM are the item's value. TOTALVALORFOB, FOB and CIF repeat the whole declaration's.
DUS = ChileanItems(
    "Chile DUS",
    "export",
    84,
    {
        "year": ("FECHAACEPT", 0),
        "firm_id": ("NRO_EXPORTADOR", 5),
        "country": ("PAISDESTINO", 19),
        "product": ("CODIGOARANCEL", 69),
        "unit": ("UNIDADMEDIDA", 70),
        "quantity": ("CANTIDADMERCANCIA", 71),
        "value": ("FOBUS", 73),
    },
)
DIN = ChileanItems(
    "Chile DIN",
    "import",
    177,
    {
        "firm_id": ("NUM_UNICO_IMPORTADOR", 5),
        "country": ("PA_ORIG", 20),
        "year": ("FECACEP", 38),
        "quantity": ("CANT_MERC", 141),
        "unit": ("MEDIDA", 143),
        "product": ("ARANC_NAC", 156),
        "value": ("CIF_ITEM", 157),
    },
)


SOURCE = Source(
    "customs",
    [TABLE],
    [Columns("plain", TABLE, "year|date firm_id flow product country value", "quantity unit revision"), DUS, DIN],
    companions=r"(DUS|DIN)_columns\.|Countries_code\.",
    verbatim={"country_code": "country"},
    priority=2,
)
