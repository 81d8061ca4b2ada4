"""Figures by municipality or other small area. A row without a year holds for every year."""

from tradewake.ingest.layout import Columns, RawTable, Source
from tradewake.ingest.values import ID, NUMBER, YEAR

FIGURES = (
    *("latitude", "longitude", "population", "vehicles", "buildable_ratio", "tourists"),
    *("wages", "jobs", "turnover", "construction_wages", "construction_jobs", "construction_turnover"),
    *("manufacturing_jobs", "auto_jobs", "bank_offices", "land_price", "temp_share", "financial_cost"),
)
TABLE = RawTable("regions", {"region": ID, "year": YEAR, "province": ID} | dict.fromkeys(FIGURES, NUMBER))

NAMES = {"latitude": "lat", "longitude": "lon lng"}
OPTIONAL = " ".join(["province", *FIGURES])
SOURCE = Source(
    "regions",
    [TABLE],
    [Columns("plain", TABLE, required, OPTIONAL, NAMES) for required in ("region year|date", "region")],
    is_public=True,
)
