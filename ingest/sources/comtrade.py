"""World trade by reporter, partner and product: UN Comtrade in its several forms, and CEPII's BACI."""

import re
from dataclasses import replace

from tradewake.ingest.layout import Columns, RawTable, Reading, Source, position
from tradewake.ingest.reader.sheet import Sheet
from tradewake.ingest.values import AREA, CODE, COUNTRY, FLOWS, MONTH, NUMBER, PRODUCT, REVISION, TEXT, YEAR, words

# Re-exports and the like are parts of a flow. In BACI a row is both the reporter's export and the partner's import.
_FLOWS = FLOWS | {
    "part": "rx rm dx fm mip xip mop xop mif xif reexport reexports reimport reimports domesticexport domesticexports "
    "foreignimport foreignimports importofgoodsforinwardprocessing exportofgoodsafterinwardprocessing "
    "importofgoodsafteroutwardprocessing exportofgoodsforoutwardprocessing "
    "importonintrafirmtrade exportonintrafirmtrade",
    "both": "",
}
_NUMBERED = {"import": "1", "export": "2", "part": "3 4"}

TABLE = RawTable(
    "comtrade",
    {
        "year": YEAR,
        "month": MONTH,
        "reporter": COUNTRY,
        "partner": COUNTRY,
        "partner_code": TEXT,  # as the file has it: areas that are no country share the code ZZZ
        "flow": words("import or export", _FLOWS),
        "product": PRODUCT,
        "revision": REVISION,
        "value": NUMBER,
        "quantity": NUMBER,
        "other_quantity": NUMBER,
        "other_unit": CODE,
        "second_partner": CODE,
        "customs_procedure": CODE,
        "transport": CODE,
    },
)

_COMTRADE = Columns(
    "Comtrade",
    TABLE,
    "year reporter partner flow product value",
    "month revision quantity other_quantity other_unit second_partner customs_procedure transport",
    names={  # legacy CSV; Plus, bulk and API; legacy API; R's mangling of these
        "year": "year refyear yr period",
        "month": "period refmonth",
        "reporter": "reportercode rtcode reporteriso reporterdesc reporter",
        "partner": "partnercode ptcode partneriso partnerdesc partner",
        "flow": "tradeflow flowcode flowdesc rgdesc tradeflowcode",
        "product": "commoditycode cmdcode",
        "revision": "classification classificationcode pfcode",
        "value": "tradevalueus primaryvalue tradevalue tradevalueusd",
        "quantity": "netweightkg netwgt netweight",
        "other_quantity": "qty tradequantity",
        "other_unit": "qtyunitcode qtcode",
        "second_partner": "2ndpartnercode x2ndpartnercode ndpartnercode partner2code ptcode2 "
        "2ndpartner partner2iso partner2desc",
        "customs_procedure": "customsproccode customscode cstcode customs customsdesc",
        "transport": "modeoftransportcode motcode modeoftransport motdesc",
    },
    marks="commoditycode|cmdcode",
    kinds={"flow": words("import or export", {flow: f"{_FLOWS[flow]} {codes}" for flow, codes in _NUMBERED.items()})},
    usual={"decimal": ".", "date_order": "ymd", "product_digits": "10"},
)

_BACI = Columns(
    "BACI",
    TABLE,
    "year reporter partner product value",
    "quantity",
    names={"year": "t", "reporter": "i", "partner": "j", "product": "k hs6", "value": "v", "quantity": "q"},
    marks="i j v",
    constants={"flow": "both"},
    kinds={"reporter": AREA, "partner": AREA},
    scale={"value": 1000, "quantity": 1000},  # thousands of dollars, and tonnes
    usual={"decimal": "."},
)


def comtrade(sheet: Sheet) -> Reading | None:
    reading = _COMTRADE(sheet)
    if reading is None:
        return None
    trade_type = position(sheet, reading.header, "typeCode")
    if trade_type is not None and any(row[trade_type : trade_type + 1] == ["S"] for row in sheet.head):
        raise sheet.error("it holds trade in services, which have no HS code. Download goods, or remove the file.")
    coded = [name for name in ("reporter", "partner") if "code" in reading.header[reading.columns.get(name, 0)].lower()]
    return replace(reading, kinds={**reading.kinds, **dict.fromkeys(coded, AREA)})


def baci(sheet: Sheet) -> Reading | None:
    reading = _BACI(sheet)
    revision = re.findall(r"(?i)BACI_?(HS\d\d)", sheet.file)
    return (
        replace(reading, constants={**reading.constants, "revision": revision[-1]}) if reading and revision else reading
    )


SOURCE = Source(
    "comtrade",
    [TABLE],
    [comtrade, Columns("plain", TABLE, "year reporter partner flow product value", "quantity month revision"), baci],
    companions=r"(country|product)_codes?_|(partner|reporter)s?(areas)?\.(csv|json)$",
    verbatim={"partner_code": "partner"},
    is_public=True,
)
