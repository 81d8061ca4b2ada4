"""Where TFP growth comes from: year by year, and over each crisis. Castillo-Martinez, appendix A.5 to A.7."""

import operator
import warnings
from collections.abc import Sequence
from typing import Any

import polars as pl

from tradewake.analysis.estimators import decompose_productivity
from tradewake.analysis.estimators.decomposition import FORMS, DecompositionWarning
from tradewake.analysis.reallocation.tfp import NAME
from tradewake.analysis.results.analysis import AnalysisResults
from tradewake.analysis.results.contributors import count_firms
from tradewake.analysis.results.disclosure import MEASURES, Contributors, DisclosureMetadata
from tradewake.analysis.results.exhibit import Chart, Exhibit

PAPER = "castillo_martinez"
TERMS = ("within", "between", "cross", "mean", "covariance", "entry", "exit", "gaps")
COUNTS = "counts"
GAPS = "`gaps` is from firms that are absent or unmeasured in one of the two years, but are or may be alive."


def _split(
    panel: pl.DataFrame,
    span: tuple[int, int],
    method: str = PAPER,
    size: str = "employment",
    weights: str | None = None,
) -> dict[str, Any]:
    """One row. `firms` are those that have a share in either year."""
    sizes = [name for name in (size, weights) if name]
    measured = pl.all_horizontal(pl.col("year").is_in(span), pl.col("tfp").is_not_null(), pl.col(sizes) > 0)
    rows = panel.filter(pl.col("year").is_in(span))
    # An empty row before or after the two years tells the estimator that a firm's absence is a gap.
    signs = [
        rows.filter(lives).select(pl.col("firm_id").unique(), year=pl.lit(year, rows.schema["year"]))
        for year, lives in (
            (span[0] - 1, pl.col("possible_from") <= span[0]),
            (span[1] + 1, pl.col("possible_until") >= span[1]),
        )
    ]
    rows = rows.select("firm_id", "year", "tfp", pl.col(sizes).clip(lower_bound=0))
    rows = pl.concat([rows, *signs], how="diagonal").with_columns(active=True)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DecompositionWarning)  # the table of the sample counts these rows
        terms = decompose_productivity(
            rows, "tfp", size, "firm_id", method=method, weights=weights, between=span, gaps="separate", active="active"
        )
    firms = panel.filter(measured).with_columns(mass=pl.reduce(operator.mul, sizes))
    return {"firms": firms["firm_id"].n_unique(), **terms.drop("year").row(0, named=True), COUNTS: _counts(firms, span)}


def _counts(firms: pl.DataFrame, span: tuple[int, int]) -> pl.DataFrame:
    """The firms behind each term, in each of the two years, and their part in its weights.

    The terms add up, and several tables repeat them. So entry, exit and gaps are withheld together. Their sum is then
    known: if that fails too, or the incumbents do, only the total is left.
    """
    is_new = pl.col("year") == span[1]
    margin = (
        pl.when(pl.len().over("firm_id") == 2)
        .then(pl.lit("incumbents"))
        .when(pl.when(is_new).then(pl.col("possible_from") <= span[0]).otherwise(pl.col("possible_until") >= span[1]))
        .then(pl.lit("gaps"))
        .otherwise(pl.when(is_new).then(pl.lit("entry")).otherwise(pl.lit("exit")))
    )
    rows = firms.select("firm_id", "year", margin=margin, share=pl.col("mass") / pl.sum("mass").over("year"))
    movers, stayers = rows.filter(pl.col("margin") != "incumbents"), rows.filter(margin="incumbents")
    guards = [
        (count_firms(rows, ["year"], "share"), ("total", *TERMS)),
        (count_firms(stayers, ["year"], "share"), TERMS),
        (count_firms(movers, value="share"), TERMS),
        (count_firms(movers, ["margin"], "share"), TERMS[-3:]),
    ]
    counts = [one.counts.select(*MEASURES).join(pl.DataFrame({"term": terms}), how="cross") for one, terms in guards]
    return pl.concat(counts).filter(pl.col("n_firms") > 0)


def _table(rows: Sequence[dict[str, Any]], keys: list[str]) -> tuple[pl.DataFrame, DisclosureMetadata]:
    """The rows without their counts, and what stands behind them once the terms are stacked."""
    counts = pl.concat(row[COUNTS].with_columns(**{key: pl.lit(row[key]) for key in keys}) for row in rows)
    table = pl.DataFrame([{name: row[name] for name in row if name != COUNTS} for row in rows])
    numbers = ["contribution", *table.get_column("form", default=[])]
    contributors = [
        Contributors(counts.filter(term="total").drop("term")),
        Contributors(counts, list(dict.fromkeys(numbers))),
    ]
    return table, DisclosureMetadata([*keys, "term"], contributors)


def _stack(table: pl.DataFrame, index: list[str]) -> pl.DataFrame:
    terms = [term for term in TERMS if term in table.columns]
    return table.unpivot(terms, index=[*index, "firms", "total"], variable_name="term", value_name="contribution")


def add_decompositions(found: AnalysisResults, panel: pl.DataFrame, spans: Sequence[tuple[int, int]]) -> None:
    year = pl.col("year")
    years = set(panel.drop_nulls("tfp")["year"])
    yearly = []
    for end in sorted(end for end in years if end - 1 in years):
        with found.attempt(f"decomposition of {end}"):
            yearly.append({"year": end, **_split(panel, (end - 1, end))})
    if yearly:
        note = (
            "The change from the year before in log TFP, weighted by employment. Entrants and exiters are measured "
            f"against incumbents (Castillo-Martinez, appendix A.5). {GAPS}"
        )
        chart = Chart("stacked", "year", "contribution", series="term", percent=True, guide="zero")
        table, disclosure = _table(yearly, ["year"])
        title, table = "TFP growth, year by year", _stack(table, ["year"])
        found.add(Exhibit(NAME, "yearly", title, note, table, chart, disclosure=disclosure))

    variants, forms = [], []
    for span in spans:
        period = {"period": f"{span[0]} to {span[1]}"}
        for variant, (firms, options) in _variants(panel, span).items():
            with found.attempt(f"{period['period']}, {variant}"):
                variants.append(period | {"variant": variant} | _split(firms, span, **options))
        steps = [row for row in yearly if span[0] < row["year"] <= span[1]]
        if len(steps) == span[1] - span[0] > 1:
            within = panel.filter(year.is_between(*span), pl.col("tfp").is_not_null(), pl.col("employment") > 0)
            mean = _table(steps, ["year"])[0].drop("year").mean().row(0, named=True)
            mean[COUNTS] = pl.concat(step[COUNTS] for step in steps)  # or it would give a withheld year away
            variants.append(period | {"variant": "yearly mean"} | mean | {"firms": within["firm_id"].n_unique()})
        with found.attempt(f"{period['period']}, other forms"):
            forms += [period | {"form": form.replace("_", "-").title()} | _split(panel, span, form) for form in FORMS]
    if variants:
        found.add(*_over_spans(variants, forms))


def _variants(panel: pl.DataFrame, span: tuple[int, int]) -> dict[str, tuple[pl.DataFrame, dict[str, str]]]:
    variants = {"employment": (panel, {}), "value added": (panel, {"size": "value_added"})}
    if panel["sampling_weight"].is_not_null().any():
        variants["sampling weights"] = (panel, {"weights": "sampling_weight"})
    return variants | {"no entry": (panel.filter((pl.col("year") == span[0]).any().over("firm_id")), {})}


def _over_spans(variants: list[dict[str, Any]], in_forms: list[dict[str, Any]]) -> list[Exhibit]:
    note = (
        "With shares of employment, of value added, or of employment times sampling weights; among the first year's "
        f"firms alone; and as the mean of yearly changes (Castillo-Martinez, tables A.2, A.6, A.14 and A.3). {GAPS}"
    )
    chart = Chart("stacked", "variant", "contribution", series="term", panel="period", percent=True, guide="zero")
    table, disclosure = _table(variants, keys := ["period", "variant"])
    exhibits = [
        Exhibit(
            NAME, "periods", "TFP growth over whole periods", note, _stack(table, keys), chart, disclosure=disclosure
        )
    ]
    if in_forms:
        forms, disclosure = _table(in_forms, ["period"])
        note = "With shares of employment. The forms share their total, and differ in what they measure firms against."
        table = forms.unpivot(["total", *TERMS], index=["period", "firms", "form"], variable_name="term")
        table = table.pivot("form", values="value").sort("period", maintain_order=True)
        formats = dict.fromkeys(forms["form"], ".2%")
        exhibits.append(
            Exhibit(
                NAME, "forms", "Four forms of the decomposition", note, table, formats=formats, disclosure=disclosure
            )
        )
    return exhibits
