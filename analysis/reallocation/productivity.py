"""The analysis `reallocation`: turnover, TFP growth and misallocation among one country's firms."""

from collections.abc import Mapping, Sequence

import polars as pl

from tradewake.analysis.common.breaks import breaks_in_accounts
from tradewake.analysis.common.crises import NO_CRISIS, Crisis, find_crises, note_on_dating
from tradewake.analysis.common.turnover import hidden_years, read_checks
from tradewake.analysis.estimators import EstimationError
from tradewake.analysis.reallocation.cleansing import add_markups, add_selection
from tradewake.analysis.reallocation.controls import add_controls
from tradewake.analysis.reallocation.coverage import coverage
from tradewake.analysis.reallocation.decompositions import add_decompositions
from tradewake.analysis.reallocation.mixtures import warn_of_mixtures
from tradewake.analysis.reallocation.tfp import NAME, doubts_about_tfp, estimate_tfp, growth_by_decile, moments
from tradewake.analysis.reallocation.turnover import size_threshold, turnover, turnover_checks
from tradewake.analysis.results.analysis import Analysis, AnalysisResults
from tradewake.analysis.results.contributors import count_firms, read_counts
from tradewake.analysis.results.disclosure import DisclosureMetadata, Total
from tradewake.analysis.results.exhibit import Chart, Exhibit
from tradewake.analysis.results.notes import name_of, with_note, with_warnings
from tradewake.core.sql import Connection, literal
from tradewake.settings import Settings

NOMINAL = (
    "Nothing is deflated, so inflation passes for TFP growth. Load `deflators`, unless the files hold real values."
)
HIDDEN = (
    "Some years cannot show entry or exit, as the table of entry and exit says. Firms that come or go in them are "
    "under `gaps`, so do not compare those years' `entry` and `exit` with others'."
)
DECOMPOSITIONS = ("yearly", "periods", "forms")
OVER_CRISES = ("periods", "forms", "growth_by_decile")
OVER_TIME = (*DECOMPOSITIONS, "moments", "growth_by_decile", "markups_aggregate", "markups_industry")
DISPERSIONS = ("sd_mrpk", "sd_mrpl", "sd_tfpr", "sd_tfpq", "efficiency")


def _sample(panel: pl.DataFrame, removed: pl.DataFrame) -> Exhibit:
    fate = (
        pl.when(~pl.col("is_kept"))
        .then(pl.lit("left out: value added or capital is not always positive"))
        .when(pl.col("value_added") > 0, pl.col("log_value_added").is_null())
        .then(pl.lit("left out: the accounts are not of twelve months"))
        .when(pl.any_horizontal(pl.col("log_value_added", "log_labour", "log_capital").is_null()))
        .then(pl.lit("left out: no value added, labour, capital or deflator"))
        .when(pl.col("tfp").is_null())
        .then(pl.lit("left out: industry not estimated"))
        .when(pl.col("log_employment").is_null())
        .then(pl.lit("has TFP, but no employment"))
        .otherwise(pl.lit("has TFP and employment"))
    )
    rows = pl.concat([panel, removed], how="diagonal").with_columns(rows=fate)
    table = (
        rows.group_by("rows")
        .agg(firms=pl.col("firm_id").n_unique(), firm_years=pl.len(), share_of_employment=pl.sum("employment"))
        .with_columns(pl.col("share_of_employment") / pl.sum("share_of_employment"))
        .sort("rows")
    )
    note = (
        "A firm whose value added or capital is ever zero or less is left out in every year, so that cleaning makes no "
        "entry or exit (Castillo-Martinez, appendix A.2)."
    )
    disclosure = _of_employment(rows, "rows", table, {"share_of_employment": pl.col("employment")})
    return Exhibit(
        NAME, "sample", "The sample", note, table, formats={"share_of_employment": ".1%"}, disclosure=disclosure
    )


def _of_employment(
    rows: pl.DataFrame, by: str, table: pl.DataFrame, shares: Mapping[str, pl.Expr]
) -> DisclosureMetadata:
    sums = [count_firms(rows.with_columns(size=size), [by], "size", is_part=True) for size in shares.values()]
    return DisclosureMetadata([by], [count_firms(rows, [by]), *sums], [Total(table.columns[1:])])


def _size_classes(panel: pl.DataFrame) -> Exhibit:
    sizes = {"share": pl.col("employment"), "weighted_share": pl.col("employment") * pl.col("sampling_weight")}
    if panel["sampling_weight"].is_null().all():
        del sizes["weighted_share"]
    table = (
        panel.drop_nulls("size_class")
        .sort("employment")
        .group_by(employees="size_class", maintain_order=True)
        .agg(firms=pl.col("firm_id").n_unique(), **{name: size.sum() for name, size in sizes.items()})
        .with_columns(pl.col(name) / pl.sum(name) for name in sizes)
    )
    note = "Shares of the sample's employment in all years (Castillo-Martinez, figure A.4)."
    disclosure = _of_employment(panel.rename({"size_class": "employees"}), "employees", table, sizes)
    formats = dict.fromkeys(sizes, ".1%")
    return Exhibit(NAME, "size_classes", "Employment by size", note, table, formats=formats, disclosure=disclosure)


def _misallocation(warehouse: Connection, country: str) -> Exhibit:
    means = ", ".join(f"sum(industry_weight * {x}) / nullif(sum(industry_weight), 0) as {x}" for x in DISPERSIONS)
    table = warehouse.sql(f"""
        select if(is_weighted, 'sampling weights', 'unweighted') as weighting, year,
            sum(firms)::bigint as firms, {means}
        from misallocation where country = {literal(country)} and firms > 1
        group by is_weighted, year order by is_weighted, year""").pl()
    note = (
        "Standard deviations within industries of the log marginal revenue products of capital and labour, and of "
        "revenue and physical productivity. Efficiency is TFP over what equal marginal products would give. Industries "
        "count by their mean share of employment (Castillo-Martinez, appendix A.6). No firm is trimmed, so errors in "
        "the data count as misallocation, and efficiency rests on the largest of them."
    )
    long = table.unpivot(DISPERSIONS, index=["weighting", "year", "firms"], variable_name="measure")
    chart = Chart("line", "year", "value", panel="measure", series="weighting", same_scale=False)
    firms = warehouse.sql(f"from reallocation_panel where country = {literal(country)} and is_kept")
    contributors = [read_counts(table, ["weighting", "year"]), count_firms(firms, ["year"], "nominal_value_added")]
    disclosure = DisclosureMetadata(["weighting", "year", "measure"], contributors)
    return Exhibit(NAME, "misallocation", "Misallocation", note, long, chart, disclosure=disclosure)


def _spans(found: AnalysisResults, crises: Sequence[Crisis], years: Sequence[int]) -> list[tuple[int, int]]:
    """From the year before each crisis to its last. Without any, the whole panel."""
    spans = []
    for crisis in crises:
        if {crisis.start - 1, crisis.end} <= set(years):
            spans.append((crisis.start - 1, crisis.end))
        else:
            found.omitted.append(
                f"The crisis of {crisis.name} is not decomposed: that needs its last year and the year before it."
            )
    return spans or ([(min(years), max(years))] if len(years) > 1 else [])


def choose_country(warehouse: Connection, settings: Settings) -> str:
    """The setting's, or else home, or else the one with most firm-years. Currencies and crises differ among them."""
    query = "select country from turnover_rates group by country order by sum(firms) desc, country"
    countries = [country for (country,) in warehouse.execute(query).fetchall()]
    wanted = settings.reallocation.firms_country
    if not countries:
        raise EstimationError("No firm has positive sales, employment, wages or materials.")
    if wanted and wanted not in countries:
        raise EstimationError(f"No firm is in {wanted}. Set `firms_country` to one of {', '.join(countries)}.")
    return wanted or (settings.home if settings.home and settings.home in countries else countries[0])


def _caution(
    found: AnalysisResults, warehouse: Connection, country: str, panel: pl.DataFrame, checks: pl.DataFrame
) -> None:
    """On every result that a fault of the data spoils, since each table may be read alone."""
    breaks, threshold = breaks_in_accounts(warehouse, country), size_threshold(panel)
    hidden, nominal = [HIDDEN] if hidden_years(checks) else [], [] if panel["is_deflated"].any() else [NOMINAL]
    for i, part in enumerate(found.parts):
        name = name_of(part)
        is_of_turnover = name in ("turnover", "growth", "growth_weighted", *DECOMPOSITIONS) or name.startswith("exit")
        found.parts[i] = with_warnings(
            part,
            *(nominal if name in (*OVER_TIME, "elasticities") else []),
            *(breaks if name in (*OVER_TIME, "elasticities", "misallocation") else []),
            *(hidden if name in DECOMPOSITIONS else []),
            *(threshold if is_of_turnover else []),
        )


def _run(warehouse: Connection, settings: Settings) -> AnalysisResults:
    country, found = choose_country(warehouse, settings), AnalysisResults()
    options, checks = settings.reallocation, read_checks(warehouse, "accounts", country)
    everything = warehouse.sql(f"""
        select panel.*, last_seen, possible_from, possible_until
        from reallocation_panel as panel join firm_lives using (firm_id)
        where country = {literal(country)}""").pl()
    sample = everything.filter("is_kept")
    crises = find_crises(warehouse, settings, country, everything["year"].unique().to_list())
    found.add(turnover(warehouse, country, checks, options), turnover_checks(checks))
    with found.attempt("tfp"):
        panel, elasticities = estimate_tfp(sample, options)
        found.add(_sample(panel, everything.filter(is_kept=False)))
        first, doubts = len(found.parts), doubts_about_tfp(panel, elasticities.table)
        found.add(elasticities)
        spans = _spans(found, crises, panel.drop_nulls("tfp")["year"].unique().to_list())
        add_decompositions(found, panel, spans)
        found.add(moments(panel), *([growth_by_decile(panel, spans)] if spans else []))
        add_selection(found, panel, crises, options.exit_clusters, options)
        add_controls(found, warehouse, panel, crises, options)
        add_markups(found, panel)
        defaults = options.note_on_defaults("tfp_method") + settings.accounts.note_on_defaults("industry_digits")
        found.parts[first:] = [with_warnings(with_note(part, defaults), *doubts) for part in found.parts[first:]]
    wedges = options.note_on_defaults("wedge_capital_share", "wedge_markup")
    found.add(with_note(_misallocation(warehouse, country), wedges), _size_classes(sample))
    with found.attempt("coverage"):
        found.add(coverage(warehouse, country))
    _caution(found, warehouse, country, everything, checks)
    dating = note_on_dating(crises, options)
    found.parts = [with_note(part, dating) if name_of(part) in OVER_CRISES else part for part in found.parts]
    warn_of_mixtures(found, warehouse, country)
    found.omitted += [NO_CRISIS] if not crises else []
    if not options.firms_country and len(warehouse.sql("select distinct country from turnover_rates")) > 1:
        found.omitted.append(f"Firms outside {country} are left out by default. `firms_country` chooses another.")
    return found


REALLOCATION = Analysis(NAME, [["firms", "amadeus"]], _run, "reallocation_panel")
