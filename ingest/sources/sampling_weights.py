"""How many firms each firm of a survey stands for."""

from tradewake.ingest.layout import Columns, RawTable, Source
from tradewake.ingest.values import FIRM, NUMBER, YEAR

TABLE = RawTable("sampling_weights", {"firm_id": FIRM, "year": YEAR, "weight": NUMBER})
PLAIN = Columns("plain", TABLE, "firm_id year|date weight", names={"weight": "sampling_weight sample_weight"})

SOURCE = Source("sampling_weights", [TABLE], [PLAIN])
