"""Tells the user which settings would put the estimated gravity equations into the instruments' weights."""

from collections.abc import Mapping
from dataclasses import replace

import polars as pl

from tradewake.analysis.results.contributors import count_firms
from tradewake.analysis.results.disclosure import Contributors, DisclosureMetadata
from tradewake.analysis.results.exhibit import Exhibit
from tradewake.analysis.results.regression_contributors import of_sample
from tradewake.analysis.specifications.fit import Fit, of_fits
from tradewake.analysis.venting.tables import NAME
from tradewake.core.sql import Connection

BOTH = ["log_population", "log_distance"]
SETTINGS = {
    "gravity_population": ("gravity_regions", BOTH[:1]),
    "gravity_distance": ("gravity_regions", BOTH[1:]),
    "gravity_with_province": ("gravity_own_province", [*BOTH, "same_province"]),
    "gravity_of_firms": ("gravity_firms", BOTH),
    "gravity_by_bins": ("gravity_bins", [BOTH[0], "bin_2", "bin_3", "bin_4", "bin_5"]),
}


def declared(warehouse: Connection, found: Fit) -> Fit:
    """Flows between regions name no firm. They rest on the sellers that `shipments` names, if it names any."""
    if found.firms:
        return found
    sellers = count_firms(warehouse.sql("from gravity_flows where level = 'firm'"), firm="seller", who="sellers")
    return replace(found, disclosure=of_sample(sellers))


def settings(warehouse: Connection, fits: Mapping[str, Fit]) -> tuple[Exhibit, list[str]]:
    """The lines to set, and a sentence if there is no estimate to check the weights against."""
    built = warehouse.sql("select gravity_population, gravity_distance from venting_settings").pl().row(0, named=True)
    in_use = " and ".join(f"`{name} = {value:g}`" for name, value in built.items())
    rows, is_far = [], False
    for setting, (name, terms) in SETTINGS.items():
        if name in fits and set(terms) <= set((results := fits[name].results).params.index):
            numbers = ", ".join(f"{value:.3f}" for value in results.params[terms])
            line = f"{setting} = {numbers if setting in built else f'[{numbers}]'}"
            rows.append({"setting": line, "from": name, "flows": results.nobs, "firms": fits[name].firms})
            low, high = results.conf_int(0.99).loc[terms[0]]
            is_far |= setting in built and not low - 5e-4 <= built[setting] <= high + 5e-4
    note = f"The instrument was built with {in_use}. To use the estimates, put these lines under [venting], and build."
    lines = " and ".join(f"`{row['setting']}`" for row in rows[:2])
    far = f"The weights use {in_use}, which the shipments reject. Set {lines} under [venting], and build."
    contributors = of_fits([fits[str(row["from"])] for row in rows]).contributors
    disclosure = DisclosureMetadata(
        ["from"], [Contributors(one.counts.rename({"specification": "from"})) for one in contributors]
    )
    title, table = "The weights' settings", pl.DataFrame(rows)
    exhibit = Exhibit(
        NAME, "gravity_settings", title, note, table, warnings=(far,) if is_far else (), disclosure=disclosure
    )
    return exhibit, [] if rows else [f"Without `shipments`, the weights rest on the settings alone: {in_use}."]
