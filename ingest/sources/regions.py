"""Figures by municipality or other small area. A row without a year holds for every year."""

from tradewake.ingest.layout import Columns, RawTable, Source
from tradewake.ingest.values import NUMBER, PLACE, SHARE, YEAR

FIGURES = (
    *("latitude", "longitude", "population", "vehicles", "buildable_ratio", "tourists"),
    *("wages", "jobs", "turnover", "construction_wages", "construction_jobs", "construction_turnover"),
    *("manufacturing_jobs", "auto_jobs", "bank_offices", "land_price", "temp_share", "financial_cost"),
)
SHARES = ("buildable_ratio", "temp_share", "financial_cost")
TABLE = RawTable(
    "regions",
    {"region": PLACE, "year": YEAR, "province": PLACE}
    | {name: SHARE if name in SHARES else NUMBER for name in FIGURES},
)

NAMES = {"latitude": "lat", "longitude": "lon lng"}
OPTIONAL = " ".join(["province", *FIGURES])
SOURCE = Source(
    "regions",
    [TABLE],
    [Columns("plain", TABLE, required, OPTIONAL, NAMES) for required in ("region year|date", "region")],
    is_public=True,
)
