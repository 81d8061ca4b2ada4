"""Does a slump at home push firms to export? Almunia, Antràs, Lopez-Rodriguez and Morales, "Venting Out"."""

from dataclasses import replace
from functools import partial

from tradewake.analysis.results.analysis import Analysis, AnalysisResults, Estimation
from tradewake.analysis.specifications.fit import Fit
from tradewake.analysis.specifications.users import Offering
from tradewake.analysis.venting import (
    comparability,
    descriptives,
    exposure,
    figures,
    gravity,
    productivity,
    remarks,
    tables,
    world,
)
from tradewake.analysis.venting.frames import frames
from tradewake.analysis.venting.tables import NAME
from tradewake.analysis.venting.variation import add_variation
from tradewake.core.sql import Connection, scalar
from tradewake.settings import Settings
from tradewake.warehouse.connection import loaded_sources

STAGES = {"domestic_sales": "Exports and domestic sales", "total_sales": "Exports and total sales"}
STAGES |= {"local": "Exports and domestic sales, by the local instrument"}


def _stages(found: Fit, notes: tuple[str, ...], years: str) -> list[Estimation]:
    """Two stages, and on the same rows least squares, the first stage and the reduced form."""
    given, results = found.specification, found.results
    main = found.estimation(STAGES[given.name])
    main = replace(
        main, method=f"{main.method} Beside it are least squares, the first stage and the reduced form.{years}"
    )
    assert results.reduced_form is not None
    others = {"ols": results.least_squares, "first_stage": results.first_stage[given.x[0]]}
    return [replace(main, results=replace(results, warnings=(*notes, *results.warnings)))] + [
        replace(main, specification=f"{given.name}_{name}", results=stage)
        for name, stage in (others | {"reduced_form": results.reduced_form}).items()
    ]


def _firms(warehouse: Connection, found: Offering) -> None:
    measured = productivity.estimate(warehouse)
    found.frames = frames(warehouse, measured)
    firms = found.frames["boom_bust_changes"]()
    listed, known = tables.catalogue()
    notes: tuple[str, ...] = ()
    if absent := [name for name in ("tfp", "wage") if not firms[f"{name}_growth"].count()]:
        known = {name: tables.without(given, absent) for name, given in known.items()}
        notes = (
            f"The accounts cannot give the paper's controls ({', '.join(absent)}), so no regression has them. "
            "Supply shocks that differ between regions can then bias the estimates.",
        )
    notes += tuple(comparability.cautions(warehouse))
    found.specifications = known
    lacking: dict[str, list[str]] = {}
    has_flows = "shipments" in loaded_sources(warehouse)
    by_table = {
        table.name: tables.estimate([known[given.name] for given in table.rows], found.frames, lacking)
        for table in listed
        if has_flows or table.name != "gravity"
    }
    if has_flows:
        by_table["gravity"] = [gravity.declared(warehouse, fit) for fit in by_table["gravity"]]
    fits = {fit.specification.name: fit for table in by_table.values() for fit in table}

    twins = exposure.twins(found, warehouse, fits, firms)
    for name in (name for name in STAGES if name in fits):
        own = (*comparability.uneven_years(name, fits), *exposure.cautions(name, twins.get(name)))
        found.add(*_stages(fits[name], (*notes, *own), comparability.years_covered(warehouse)))
    for name, twin in twins.items():
        uneven = comparability.uneven_years(name.removesuffix("_levels"), fits)
        found.add(exposure.estimation(fits[name], twin, (*notes, *uneven)))
    found.add(exposure.exhibit(fits, twins))
    found.add(tables.exhibit(listed[0], by_table["intensive"]))
    found.add(figures.binned([fits[name] for name in ("domestic_sales", "local") if name in fits]))
    found.add(figures.across([fit for name in by_table if name != "comparable" for fit in by_table[name]]))
    found.add(
        descriptives.sample(warehouse, firms, known["domestic_sales"].controls), *descriptives.exhibits(warehouse)
    )
    add_variation(found, warehouse)
    if "total_sales" in fits:
        found.add(figures.decomposition(fits["total_sales"], firms))
    for table in listed:
        rest = [fit for fit in by_table.get(table.name, []) if fit.specification.name not in STAGES]
        if table.name == "gravity":
            found.add(*(replace(fit.estimation(table.title), method=table.note) for fit in rest))
            continue
        if table is not listed[0]:
            found.add(tables.exhibit(table, rest))
        # The exhibit, which has their warnings, stands for these in the report.
        found.add(*(replace(fit.estimation(table.title), results=replace(fit.results, warnings=())) for fit in rest))
    lines, unchecked = gravity.settings(warehouse, fits)
    found.add(lines, measured.exhibit)
    found.omitted += [*unchecked, *(_left_out(names, reason) for reason, names in lacking.items())]
    with found.attempt("foreign_demand"):
        found.add(world.foreign_demand(warehouse))


def _left_out(names: list[str], reason: str) -> str:
    more = f" and {len(names) - 3} more" if len(names) > 3 else ""
    return f"Left out: {', '.join(f'`{name}`' for name in names[:3])}{more}. {reason}"


def _run(warehouse: Connection, settings: Settings) -> AnalysisResults:
    found, loaded = Offering(), loaded_sources(warehouse)
    if lacking := replace(VENTING_OUT, needs=[["regions"], ["firms", "amadeus"]]).lacks(loaded):
        found.omitted.append(f"It lacks {'; '.join(lacking)}, which its regressions of firms need.")
    elif not scalar(warehouse, "select exists (from boom_bust_changes where status != 'not seen in both periods')"):
        lacks_rates = scalar(warehouse, "select exists (from venting_firm_years where left_out = 'no exchange rate')")
        remedy = (
            "Amounts are in different currencies: set `currency`, and load `exchange_rates`."
            if lacks_rates
            else "Check the years and `venting_sectors` under [venting], and `left_out` in `venting_firm_years`."
        )
        found.omitted.append(f"No firm has sales and known exports in both the boom and the bust. {remedy}")
    else:
        _firms(warehouse, found)
        found.parts = [remarks.remarked(part, settings.venting, found.specifications) for part in found.parts]
        found.remark = partial(remarks.on_specifications, settings.venting)
    found.add(world.export_shares(warehouse))
    found.omitted += world.unknown_exports(warehouse)
    with found.attempt("unit_values"):
        for weights in ("current_weights", "fixed_weights"):
            found.add(world.unit_values(warehouse, weights))
    return found


VENTING_OUT = Analysis(NAME, [["regions", "comtrade"]], _run, "boom_bust_changes")
