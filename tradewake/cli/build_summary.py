"""The closing summary of a build: what was loaded, what was dropped, and what to look at."""

from tradewake.core import terminal
from tradewake.core.paths import Study
from tradewake.core.sql import scalar
from tradewake.warehouse.connection import build_warnings, open_warehouse

MAIN_MARTS = (
    "firm_links",
    "market_shocks",
    "trade_weights",
    "network_weights",
    "firm_shocks",
    "supply_chain_proxies",
    "firm_panel",
)


def summarise(study: Study) -> None:
    with open_warehouse(study) as warehouse:
        loaded = warehouse.execute("""
            select source, count(distinct file), sum(rows_loaded + rows_rejected)::bigint,
                string_agg(distinct layout, ', ' order by layout)
            from extract_files where layout != 'passed over' group by source order by source""").fetchall()
        if not loaded:
            terminal.say(
                f"There are no data in {study.extracts}, so the marts are empty. Put each source's files in its folder."
            )
        else:
            terminal.table(["loaded", "files", "rows", "layout"], loaded)
        dropped = warehouse.execute("""
            select source, rule, rows_in - rows_out from sample_ledger
            where kind = 'dropped' and rows_out < rows_in order by source, step""").fetchall()
        if dropped:
            terminal.say()
            terminal.table(["dropped from", "rule", "rows"], dropped)
        terminal.say()
        terminal.table(
            ["mart", "rows"], [(mart, scalar(warehouse, f"select count(*) from {mart}")) for mart in MAIN_MARTS]
        )
        terminal.say()
        shocked = dict(warehouse.execute("select flow, avg(share) from shock_coverage group by flow").fetchall())
        for flow, share in warehouse.execute("""
            select flow, matched_share from market_match, study_settings
            where year = base_year and exists (from market_shocks) order by flow""").fetchall():
            terminal.say(
                f"{share:.1%} of base-year {flow}s in customs find their market in world trade. "
                f"In the mean year after their weights, {shocked.get(flow, 0):.1%} have a shock."
            )
        if passed := scalar(
            warehouse, "select list(file order by file) from extract_files where layout = 'passed over'"
        ):
            terminal.say(f"Passed over as no data: {', '.join(passed[:10])}{', ...' if len(passed) > 10 else ''}")
        terminal.warn(build_warnings(warehouse))
    terminal.say(f"Warehouse: {study.warehouse}", style="bold")
