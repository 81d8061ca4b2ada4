"""Firms' yearly accounts, from a register, a census or tax returns."""

from tradewake.ingest.layout import Columns, RawTable, Source
from tradewake.ingest.values import CODE, COUNTRY, FIRM, INDUSTRY, NUMBER, REGION, YEAR

AMOUNTS = ("sales", "employment", "wage_bill", "materials", "capital", "value_added", "exports", "imports")
TABLE = RawTable(
    "firms",
    {"firm_id": FIRM, "year": YEAR, "country": COUNTRY, "industry": INDUSTRY, "region": REGION, "currency": CODE}
    | dict.fromkeys(AMOUNTS, NUMBER)
    | {"months": NUMBER},  # that the accounts cover
)

SOURCE = Source(
    "firms", [TABLE], [Columns("plain", TABLE, "firm_id year|date", " ".join(list(TABLE.fields)[2:]))], priority=1
)
