"""How much a product or an industry depends on external finance, as in Rajan and Zingales."""

from tradewake.ingest.layout import Columns, RawTable, Source
from tradewake.ingest.values import INDUSTRY, OWN_PRODUCT, SHARE

TABLE = RawTable("financial_dependence", {"product": OWN_PRODUCT, "industry": INDUSTRY, "dependence": SHARE})
NAMES = {"dependence": "financial_dependence"}

SOURCE = Source(
    "financial_dependence",
    [TABLE],
    [
        Columns("plain", TABLE, "product dependence", "industry", names=NAMES),
        Columns("plain", TABLE, "industry dependence", names=NAMES),
    ],
    is_public=True,
)
