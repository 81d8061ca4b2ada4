"""The sample ledger as two exhibits: of the sources that hold firms' data, and of the public ones."""

import polars as pl

from tradewake.analysis.results.analysis import AnalysisResults
from tradewake.analysis.results.contributors import count_firms
from tradewake.analysis.results.disclosure import PUBLIC, Contributors, DisclosureMetadata, Total
from tradewake.analysis.results.exhibit import Exhibit
from tradewake.core.sql import Connection
from tradewake.ingest.sources import public_tables
from tradewake.warehouse.connection import marts_of

NOTE = (
    "Each source starts with the rows read. Rules that took nothing are not shown. Value is in the source's own unit "
    "(for accounts, sales), and its share is of what reached the rule. The mart `sample_ledger` describes each rule."
)
FORMATS = {"value_taken": ",.0f", "share_of_value": ".1%"}


def ledger(warehouse: Connection, declared: bool) -> AnalysisResults:
    table = warehouse.sql("""
        select source, rule, nullif(kind, 'read') as effect,
            if(kind = 'read', null, rows_in - rows_out) as rows_taken, rows_out as rows_left,
            if(kind = 'read', null, value_lost) as value_taken, value_taken / nullif(value_in, 0) as share_of_value
        from sample_ledger where kind = 'read' or rows_in != rows_out or value_lost != 0 order by source, step""").pl()
    found = AnalysisResults(omitted=["No extracts are loaded."] if table.is_empty() else [])
    is_public = pl.col("source").is_in(public_tables())
    disclosure = _disclosure(warehouse) if declared and "ledger_firms" in marts_of(warehouse) else None
    found.add(
        Exhibit(
            "ledger", "firms", "Firms' data", NOTE, table.filter(~is_public), formats=FORMATS, disclosure=disclosure
        ),
        Exhibit("ledger", "public", "Public data", NOTE, table.filter(is_public), formats=FORMATS, disclosure=PUBLIC),
    )
    return found


def _disclosure(warehouse: Connection) -> DisclosureMetadata:
    # The spillovers' sample leaves in a table of its own. A second one could fill that one's gaps.
    rows = warehouse.sql("from ledger_firms where source != 'spillover_sample'")
    by_rule = count_firms(rows, ["source", "rule", "side"], "value").counts.drop("side")
    kept = by_rule.filter(rule="kept").drop("rule")
    read = count_firms(rows.filter("side != 'excluded'"), ["source", "side"], "value").counts.drop("side")
    taken = pl.concat([by_rule, kept.select("source", "n_firms", rule=pl.lit("read"))], how="diagonal")
    contributors = [
        Contributors(kept.select("source", "n_firms")),
        Contributors(taken.select("source", "rule", "n_firms"), ["rows_taken"]),
        Contributors(taken, ["value_taken", "share_of_value"]),
        Contributors(pl.concat([kept, read]), ["share_of_value"]),  # it tells the value that reached the rule
    ]
    totals = [Total(["rows_taken"], ["source"], ["rows_left"]), Total(["value_taken"], ["source"], ["share_of_value"])]
    return DisclosureMetadata(["source", "rule", "effect"], contributors, totals)
