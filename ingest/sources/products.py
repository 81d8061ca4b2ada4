"""Firms' sales of each product at home and abroad, from a production survey."""

from tradewake.ingest.layout import Columns, RawTable, Source
from tradewake.ingest.values import FIRM, MONTH, NUMBER, OWN_PRODUCT, YEAR

TABLE = RawTable(
    "products",
    {
        "firm_id": FIRM,
        "year": YEAR,
        "product": OWN_PRODUCT,
        "home_sales": NUMBER,
        "sales": NUMBER,
        "export_sales": NUMBER,
    }
    | {"date_month": MONTH},  # where `year` was read from a date
)
PLAIN = Columns(
    "plain",
    TABLE,
    "firm_id year|date product home_sales|sales export_sales",
    names={"home_sales": "domestic_sales", "export_sales": "exports"},
)

SOURCE = Source("products", [TABLE], [PLAIN])
