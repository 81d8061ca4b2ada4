"""Sales between firms, from VAT declarations or invoices."""

from tradewake.ingest.layout import Columns, RawTable, Source
from tradewake.ingest.values import FIRM, MONTH, NUMBER, YEAR, words

TABLE = RawTable(
    "firm_to_firm",
    {
        "year": YEAR,
        "date_month": MONTH,  # where `year` was read from a date
        "seller_id": FIRM,
        "buyer_id": FIRM,
        "reported_by": words(
            "seller or buyer",
            {"seller": "sellers supplier", "buyer": "buyers customer purchaser"},
            "enum('seller', 'buyer')",
        ),
        "reporter_id": FIRM,
        "partner_id": FIRM,
        "side": words(
            "sale or purchase",
            {"sale": "sales sell sold venta ventas", "purchase": "purchases buy bought compra compras"},
            "enum('sale', 'purchase')",
        ),
        "value": NUMBER,
        "tax": NUMBER,
        "credit_notes": NUMBER,
    },
    has_many_ids=True,
)

# SQL for a raw row in either layout, as stg_firm_to_firm turns it.
ENDS = {
    "seller_id": "case side when 'sale' then reporter_id when 'purchase' then partner_id else seller_id end",
    "buyer_id": "case side when 'sale' then partner_id when 'purchase' then reporter_id else buyer_id end",
    "reported_by": "case side when 'sale' then 'seller' when 'purchase' then 'buyer' else reported_by::varchar end",
}

SOURCE = Source(
    "firm_to_firm",
    [TABLE],
    [
        Columns("plain", TABLE, "year|date seller_id buyer_id value|tax", "reported_by credit_notes"),
        Columns("plain", TABLE, "year|date reporter_id partner_id side value|tax", "credit_notes"),
    ],
    priority=3,
)
