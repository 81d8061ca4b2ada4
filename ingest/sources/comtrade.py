"""World trade by reporter, partner and product: UN Comtrade in its several forms, WITS, and CEPII's BACI."""

import re
from dataclasses import replace

import duckdb

from tradewake.core.countries import code_list
from tradewake.core.sql import literal
from tradewake.ingest.layout import Columns, RawTable, Reading, Source, key, position
from tradewake.ingest.reader.sheet import Sheet
from tradewake.ingest.values import (
    AREA,
    CODE,
    COUNTRY,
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
        "date_month": MONTH,  # where `year` was read from a date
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

_WITS_CODES = {  # where they are not ISO's
    **{"BLX": "BEL", "ETF": "ETH", "MNT": "MNE", "OAS": "TWN", "PCE": "PCI", "SER": "SRB", "SUD": "SDN"},
    **{"SVU": "SUN", "YDR": "YMD"},
    **dict.fromkeys(("BAT", "BUN", "FRE", "NZE", "SPE", "UNS", "USP"), "ZZZ"),
}
_COUNTRIES = ", ".join(literal(row["country"]) for row in code_list("countries"))
# Any other code of letters is a group, such as All or EU27. As an area it would be added to its members.
_WITS_AREA = Kind(
    "varchar",
    "a country",
    {
        "": f"""coalesce({lookup(_WITS_CODES, "upper($x)")}, case
            when regexp_full_match($x, '\\d+') then coalesce(read_country($x), 'ZZZ')
            when list_contains([{_COUNTRIES}, 'WLD'], read_country($x)) then read_country($x)
            when regexp_full_match(read_text($x), '[\\w-]+') then 'GRP' end)"""
    },
)
_WITS_VALUES = "tradevaluein1000usd tradevalue1000usd"
_WITS = Columns(
    "WITS",
    TABLE,
    "year reporter partner flow product value",
    "revision quantity other_quantity other_unit",
    names={  # an advanced query, and a table of the site's pages
        "reporter": "reportercode reporteriso3 reportername",
        "partner": "partnercode partneriso3 partnername",
        "flow": "tradeflowname tradeflow",
        "product": "productcode",
        "revision": "nomenclature",
        "value": _WITS_VALUES,
        "quantity": "netweightinkgm",
        "other_quantity": "quantity",
        "other_unit": "qtyunit quantityunit shortname quantitytoken",
    },
    marks=_WITS_VALUES.replace(" ", "|"),
    kinds={
        "other_unit": Kind("varchar", "a unit", {"": "case when lower($x) = 'kg' then '8' else upper(read_id($x)) end"})
    },
    usual={"decimal": ".", "product_digits": "10"},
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


def wits(sheet: Sheet) -> Reading | None:
    reading = _WITS(sheet)
    if reading is None:
        return None
    names = {ours: key(reading.header[i]) for ours, i in reading.columns.items()}
    coded = [ours for ours in ("reporter", "partner") if names.get(ours, "").endswith(("code", "iso3"))]
    kinds = {**reading.kinds, **dict.fromkeys(coded, _WITS_AREA), "flow": _wits_flows(reading)}
    # The site's tables have `Quantity` in any unit, which must not pass for our `quantity` by its name.
    is_any_unit = names.get("quantity") == "quantity" and "quantity" not in sheet.context.extract.columns
    columns = {ours: i for ours, i in reading.columns.items() if not (ours == "quantity" and is_any_unit)}
    scale = {"value": 1000.0} if names.get("value") in _WITS_VALUES.split() else {}
    return replace(reading, columns=columns, kinds=kinds, scale=scale, optional=())


def _wits_flows(reading: Reading) -> Kind:
    """Gross flows are Comtrade's. Beside them, `Export` and `Import` are the parts without re-exports and the like."""
    present = set()
    if (i := reading.columns.get("flow")) is not None:
        sheet, distinct = reading.sheet, f"select distinct c{i}::varchar from ({{}})"
        try:
            found = sheet.context.connection.sql(distinct.format(sheet.quick_rows(reading.start).query)).fetchall()
        except duckdb.InvalidInputException:
            found = sheet.context.connection.sql(distinct.format(sheet.rows(reading.start).query)).fetchall()
        present = {key(flow or "")[:8] for (flow,) in found}
    flows = {flow: f"{_FLOWS[flow]} gross{flow} gross{flow}s gross{flow[:3]}" for flow in FLOWS}
    net = [flow for flow in FLOWS if f"gross{flow[:3]}" in present]
    parts = " ".join([_FLOWS["part"], *net, *(f"{flow}s" for flow in net)])
    return words("import or export", flows | {"part": parts})


def baci(sheet: Sheet) -> Reading | None:
    reading = _BACI(sheet)
    revision = re.findall(r"(?i)BACI_?(HS\d\d)", sheet.file)
    return (
        replace(reading, constants={**reading.constants, "revision": revision[-1]}) if reading and revision else reading
    )


SOURCE = Source(
    "comtrade",
    [TABLE],
    [
        comtrade,
        wits,
        Columns("plain", TABLE, "year reporter partner flow product value", "quantity month revision"),
        baci,
    ],
    companions=r"(country|product)_codes?_|(partner|reporter)s?(areas)?\.(csv|json)$",
    verbatim={"partner_code": "partner"},
    is_public=True,
)
