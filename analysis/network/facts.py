"""What the production network looks like. Huneeus (2020), section 2.1 and appendices A.1 and F."""

from tradewake.analysis.estimators import EstimationError
from tradewake.analysis.network import coverage, margins, shape
from tradewake.analysis.results.analysis import Analysis, AnalysisResults
from tradewake.core.sql import Connection, scalar
from tradewake.settings import Settings
from tradewake.warehouse.connection import loaded_sources


def _run(warehouse: Connection, settings: Settings) -> AnalysisResults:
    year = scalar(warehouse, "select facts_year from network_settings")
    if not scalar(warehouse, "select exists (from network_summary, network_settings where year = facts_year)"):
        raise EstimationError("`firm_links` is empty in `facts_year`. Check that setting, and `sample_ledger`.")
    found = AnalysisResults()
    found.add(*shape.exhibits(warehouse, year))
    margins.add_margins(found, warehouse, year)
    if loaded_sources(warehouse) & {"firms", "amadeus"}:
        margins.add_industries(found, warehouse, year)
    else:
        found.omitted.append("Cost shares, coverage, and all that is by industry or region need a `firms` source.")
    found.add(*coverage.exhibits(warehouse, year))
    return found


NETWORK_FACTS = Analysis(shape.NAME, [["firm_to_firm"]], _run, "link_filers")
