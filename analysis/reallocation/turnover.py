"""Entry and exit, and how much of what looks like them is a missed filing. Castillo-Martinez, appendix A.2."""

import polars as pl

from tradewake.analysis.common.crises import jumps
from tradewake.analysis.common.turnover import hidden_years
from tradewake.analysis.reallocation.tfp import NAME
from tradewake.analysis.results.contributors import count_with_and_without, read_counts
from tradewake.analysis.results.disclosure import DisclosureMetadata
from tradewake.analysis.results.exhibit import Exhibit
from tradewake.core.sql import Connection, literal
from tradewake.settings.reallocation import Reallocation

MANY_UNFILED = 0.25  # of the entries or exits that are counted
LOWEST_THRESHOLD = 5  # employees
THRESHOLD = (
    "The source seems to cover only firms above some number of employees. A firm that shrinks below it passes for an "
    "exit, and one that grows past it for an entrant. So these are not closures and births, and their link to TFP is "
    "partly that of shrinking and growing."
)
UNFILED = {
    "entry": (
        "Many firms show up in another source before their first accounts, so their entry is not counted here. If new "
        "firms start to file late, the entry rate is too low: see `rate_with_unfiled` in `turnover_checks`."
    ),
    "exit": (
        "Many firms show up in another source after their last accounts and then vanish, so their exit is not counted "
        "here. If closing firms skip their last filing, the exit rate is too low: see `rate_with_unfiled` in "
        "`turnover_checks`, or set `signs_of_life = []` under [reallocation] to date exit by the last accounts."
    ),
}


def turnover(warehouse: Connection, country: str, checks: pl.DataFrame, options: Reallocation) -> Exhibit:
    table = warehouse.sql(f"from turnover_rates where country = {literal(country)} order by year").pl().drop("country")
    note = (
        "All active firms. A firm enters and exits once: one that is missing while any source shows it alive is an "
        "absentee, and later a returner. The exit rate is over the year before's firms. A blank is a year that cannot "
        "tell. Accounts alone cannot tell a closure from a merger, a new id, or a fall below the source's threshold of "
        "size, nor a new firm from one that grows past it."
    ) + options.note_on_defaults("coverage_jump", "missed_filing_share")
    rates = table.with_columns(absence_rate=pl.col("absentees") / pl.col("firms").shift())
    warnings = [*hidden_years(checks), *_unfiled(checks)]
    warnings += [
        warning
        for what in ("Entry", "Exit", "Absence")
        for warning in jumps(rates, f"{what.lower()}_rate", what, "the survey's coverage")
    ]
    formats = dict.fromkeys(("entry_rate", "exit_rate"), ".1%")
    # The four flows add up to the change in firms, so none is withheld alone.
    gaps, flows = ["returners", "absentees"], [name for name in table.columns if name not in ("year", "firms")]
    contributors = [
        read_counts(table, ["year"]),
        *(read_counts(table, ["year"], name, columns=gaps, is_part=True) for name in gaps),
    ]
    contributors += [
        count_with_and_without(table, ["year"], pl.col(name), firms, flows)
        for name, firms in (("entrants", pl.col("firms")), ("exiters", pl.col("firms").shift()))
    ]
    disclosure = DisclosureMetadata(["year"], contributors)
    return Exhibit(
        NAME, "turnover", f"Entry and exit in {country}", note, table, None, formats, tuple(warnings), disclosure
    )


def turnover_checks(checks: pl.DataFrame) -> Exhibit:
    """It has no rows if no firm is seen or expected to have missed a filing."""
    checks = checks.filter(((pl.col("alive_elsewhere") + pl.col("likely_missed")) >= 1).any())
    counted = pl.col("apparent") - pl.col("alive_elsewhere")
    table = checks.select(
        "margin", "year", "firms", "apparent", "alive_elsewhere", "likely_missed", "unfiled",
        rate_with_unfiled=pl.when(pl.col("hidden_by").is_null()).then(
            (counted + pl.col("unfiled")) / (pl.col("firms") + pl.col("unfiled"))
        ),
    )  # fmt: skip
    note = (
        "Apparent entrants and exiters have no earlier, or no later, accounts. Those that another source shows to be "
        "alive are not counted. Of the rest, `likely_missed` are expected to have missed a filing, going by how often "
        "firms come back. `unfiled` firms have their first or last sign of life in a year without accounts."
    )
    keys, flows = ["margin", "year"], table.columns[3:]
    parts = [(pl.col("apparent"), "firms"), (pl.col("alive_elsewhere"), "apparent"), (counted, "firms")]
    contributors = [
        read_counts(table, keys),
        read_counts(table, keys, "unfiled", columns=flows, is_part=True),
        *(count_with_and_without(table, keys, some, pl.col(of), flows) for some, of in parts),
    ]
    formats = {"likely_missed": ",.0f", "rate_with_unfiled": ".1%"}
    title, disclosure = "Missed filings among entries and exits", DisclosureMetadata(keys, contributors)
    return Exhibit(NAME, "turnover_checks", title, note, table, formats=formats, disclosure=disclosure)


def size_threshold(panel: pl.DataFrame) -> list[str]:
    """Sizes thin out toward the smallest, unless a threshold cuts them off: then many firms lie just above it."""
    size = pl.col("employment").filter(pl.col("employment") > 0)
    least = size.quantile(0.01)
    has_one = (least >= LOWEST_THRESHOLD) & ((size < 1.5 * least).mean() > 0.1) & (size.median() > 1.5 * least)
    return [THRESHOLD] if panel.select(has_one & (size.len() >= 100)).item() else []


def _unfiled(checks: pl.DataFrame) -> list[str]:
    sums = checks.filter(pl.col("hidden_by").is_null()).drop("hidden_by").group_by("margin", maintain_order=True).sum()
    counted = pl.col("apparent") - pl.col("alive_elsewhere")
    many = pl.col("unfiled") > pl.max_horizontal(MANY_UNFILED * counted, 0.01 * pl.col("firms"))
    return [UNFILED[margin] for margin in sums.filter(many)["margin"]]
