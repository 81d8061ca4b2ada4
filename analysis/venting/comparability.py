"""Whether a study's years and firms allow the comparison of a boom with a bust."""

from collections.abc import Iterable, Iterator, Mapping

from tradewake.analysis.specifications.fit import Fit
from tradewake.core.sql import Connection, scalar

MOST_ABOVE_SALES = 0.05  # of exporters' years. Timing and rounding explain a few
YEARS = """
    select period, if(period = 'boom', boom_end - boom_start, bust_end - bust_start) + 1 as length,
        coalesce(list(year order by year) filter (is_covered), []) as accounts,
        coalesce(list(year order by year) filter (has_vehicles), []) as vehicles
    from boom_bust_years, venting_settings group by all order by period"""
WITHOUT_EXPORTS = """
    select year from venting_firm_years semi join (from boom_bust_years where is_covered) using (year)
    where left_out is null group by year having max(exports) = 0 order by year"""


def _listed(years: Iterable[int]) -> str:
    return ", ".join(map(str, years)) or "no year"


def years_covered(warehouse: Connection) -> str:
    """For a note: a sentence, after a space, on each period that the accounts cover only in part."""
    return "".join(
        f" Of the {period}, the accounts cover {_listed(accounts)}."
        for period, length, accounts, _ in warehouse.sql(YEARS).fetchall()
        if len(accounts) < length
    )


def cautions(warehouse: Connection) -> Iterator[str]:
    for period, _, accounts, vehicles in warehouse.sql(YEARS).fetchall():
        if accounts != vehicles:
            yield (
                f"In the {period}, the firms' means are of {_listed(accounts)}, but the instrument's are of "
                f"{_listed(vehicles)}, so it measures another change. Set `{period}_start` and `{period}_end` under "
                "[venting] to years that both have, or load the others."
            )
    for name in ("gravity_year", "exposure_year"):
        if scalar(warehouse, f"select {name} > boom_end from venting_settings"):
            yield (
                f"`{name}` is after the boom, so the slump may have shaped the weights of the instruments that use it. "
                "Set an earlier year under [venting]."
            )
    if without := [year for (year,) in warehouse.sql(WITHOUT_EXPORTS).fetchall()]:
        yield (
            f"No firm exports in {_listed(without)}, and those zeros are in the means. If exports were not recorded "
            "then, leave them blank and do not set `blank_exports_are_zero`, or change the years under [venting]."
        )
    share = scalar(
        warehouse, "select avg((exports > sales)::int) from venting_firm_years where exports > 0 and sales > 0"
    )
    if (share or 0) > MOST_ABOVE_SALES:
        yield (
            f"Exports exceed sales in {share:.0%} of exporters' years. Those years are left out, which selects on the "
            "outcome. Check that both are in one unit and currency, and for the same months."
        )


def uneven_years(name: str, fits: Mapping[str, Fit]) -> tuple[str, ...]:
    """Firms that leave early where the slump is deep miss what all firms gained in the bust's later years."""
    if name not in fits or (same := fits.get(f"{name}_same_years")) is None:
        return ()
    base, term = fits[name].results, same.specification.x[0]
    if abs(same.results.params[term] - base.params[term]) <= base.std_errors[term]:
        return ()
    return (
        "Firms' means cover different years, and that moves the estimate by more than its standard error. Prefer "
        f"`{name}_same_years`, which compares only firms that are seen in the same years.",
    )
