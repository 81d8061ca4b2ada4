"""The tables and figures that go with the spillovers' estimates."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np
import polars as pl
from scipy import stats

from tradewake.analysis.estimators.spillovers import SpilloverResults
from tradewake.analysis.results.contributors import count_firms, read_counts, unknown_contributors
from tradewake.analysis.results.disclosure import Contributors, DisclosureMetadata, Total
from tradewake.analysis.results.exhibit import Chart, Exhibit
from tradewake.analysis.spillovers.specifications import BETWEEN
from tradewake.core.sql import Connection

NAME = "spillovers"
Fits = Mapping[str, SpilloverResults]


def of_fits(
    fits: Fits, levels: pl.DataFrame, samples: Mapping[str, pl.DataFrame], terms: Contributors
) -> Iterator[Exhibit]:
    """The first specification also gets its technology and its draws shown. `levels` are its firms' productivity."""
    name, first = next(iter(fits.items()))
    firms = pl.DataFrame({"specification": list(samples), "firms": [s["firm_id"].n_unique() for s in samples.values()]})
    drawn = Contributors(terms.counts.filter(specification=name).select("n_firms", proxy="term"))
    yield replace(_effects(fits), disclosure=DisclosureMetadata(["specification", "term"], [terms]))
    yield replace(
        _tests(fits), disclosure=DisclosureMetadata(["specification"], [read_counts(firms, ["specification"])])
    )
    yield _elasticities(name, first, levels, samples[name])
    yield replace(_draws(name, first), disclosure=DisclosureMetadata(["proxy"], [drawn]))
    for own, fit in fits.items():
        if fit.markups is not None:
            table = pl.from_pandas(fit.markups.reset_index()).with_columns(
                low=pl.col("estimate") - 1.96 * pl.col("std_error"),
                high=pl.col("estimate") + 1.96 * pl.col("std_error"),
            )
            note = "Price over marginal cost under CES demand, within 1.96 standard errors (figure D.3)."
            chart = Chart("line", "year", "estimate", "low", "high")
            disclosure = DisclosureMetadata(["year"], [count_firms(samples[own], ["year"])])
            yield Exhibit(
                NAME, "markups", "Markups", note, table.with_columns(firms=fit.firms), chart, disclosure=disclosure
            )


def _effects(fits: Fits) -> Exhibit:
    rows = [
        {"specification": name, "term": term, "firms": fit.firms, "deviation": fit.proxy_sd[term]}
        | {
            f"{run}{suffix}": table[column][term]
            for run, table in (("short_run", fit.short_run), ("long_run", fit.long_run))
            for suffix, column in (("", "estimate"), ("_error", "std_error"))
        }
        for name, fit in fits.items()
        for term in fit.proxy_sd.index
        if name == next(iter(fits)) or "up_ex" in term
    ]
    note = (
        "Per cent of productivity, for one standard deviation of the proxy net of the fixed effects. The long run is "
        "the short run over one less persistence (footnote 27). After the first specification, only up_ex is shown."
    )
    return Exhibit(NAME, "effects", "Short- and long-run effects", note, pl.DataFrame(rows))


def _tests(fits: Fits) -> Exhibit:
    rows = [
        {"specification": name, "firms": fit.firms, "moments": fit.moments, "hansen": fit.hansen.stat}
        | {"hansen_p": fit.hansen.pvalue}
        | {f"{term}_p": fit.underidentification[term].pvalue for term in BETWEEN if term in fit.underidentification}
        for name, fit in fits.items()
    ]
    note = (
        "Bootstrap p-values. A low one for Hansen's J casts doubt on the instruments. A high one for a proxy means "
        "that they may not identify it (table 4)."
    )
    return Exhibit(NAME, "tests", "Tests of the instruments", note, pl.DataFrame(rows, infer_schema_length=None))


def _elasticities(name: str, fit: SpilloverResults, levels: pl.DataFrame, sample: pl.DataFrame) -> Exhibit:
    used = levels.drop_nulls("productivity")
    firms = dict(used.group_by("sector").agg(pl.col("firm_id").n_unique()).rows())
    tables = {sector: fit.elasticities.loc[sector] for sector in sorted(firms)} | {"mean": fit.mean_elasticities}
    rows = [
        {"sector": sector, "firms": firms.get(sector, used["firm_id"].n_unique())}
        | {
            term + suffix: table[column][term]
            for term in table.index
            for suffix, column in (("", "estimate"), ("_error", "std_error"))
        }
        for sector, table in tables.items()
    ]
    note = f"Of `{name}` (table D.2). Each firm's productivity is in `data/spillovers_firms.parquet`."
    table, sectors = (
        pl.DataFrame(rows),
        count_firms(pl.concat([sample, sample.with_columns(sector=pl.lit("mean"))]), ["sector"]),
    )
    disclosure = DisclosureMetadata(["sector"], [sectors], [Total(table.columns[1:])])  # the mean is a total
    return Exhibit(NAME, "elasticities", "Output elasticities", note, table, disclosure=disclosure)


def _draws(name: str, fit: SpilloverResults) -> Exhibit:
    parts = [pl.DataFrame(schema={"proxy": pl.String, "estimate": pl.Float64, "density": pl.Float64})]
    for term in fit.proxy_sd.index[:4] if len(fit.draws) > 10 else []:
        draws = fit.draws[term].to_numpy()
        grid = np.linspace(draws.min() - draws.std(), draws.max() + draws.std(), 60)
        parts.append(pl.DataFrame({"proxy": term, "estimate": grid, "density": stats.gaussian_kde(draws)(grid)}))
    note = f"Of `{name}`. A second peak would mean that a few clusters drive the estimate (figure D.4)."
    chart = Chart("line", "estimate", "density", panel="proxy", x_label="coefficient", same_scale=False)
    return Exhibit(NAME, "draws", "The bootstrap's draws", note, pl.concat(parts).with_columns(firms=fit.firms), chart)


def of_the_sample(warehouse: Connection) -> Iterator[Exhibit]:
    amounts = """
        with amounts as (
            select firm_id, exp(log_sales) / 1000 as sales, exp(log_capital) / 1000 as capital,
                exp(log_materials) / 1000 as materials, exp(log_labour) as employment,
                columns('^s(ub|hh)_')::double
            from spillover_sample
        )
        unpivot amounts on columns(* exclude (firm_id)) into name variable value x"""
    table = warehouse.sql(f"""
        select variable, count(distinct firm_id) as firms, count(*) as firm_years,
            avg(x) as mean, stddev(x) as deviation,
            quantile_cont(x, 0.25) as p25, median(x) as median, quantile_cont(x, 0.75) as p75
        from ({amounts}) group by variable order by mean desc""").pl()
    currency, nominal = warehouse.execute(
        "select min(currency), count(*) filter (not is_deflated) from spillover_sample"
    ).fetchall()[0]
    warnings = [f"{nominal:,} firm-years have no deflators, and are taken as they are."] if nominal else []
    formats = dict.fromkeys(("mean", "deviation", "p25", "median", "p75"), ",.2f")
    note = f"Amounts are real, and in thousands{f' of {currency}' if currency else ''} (table 1)."
    rows = warehouse.sql(f"select *, x * x as square from ({amounts})")
    sides = [rows.filter(f"regexp_matches(variable, '^s(ub|hh)_') and x = {side}") for side in (0, 1)]
    contributors = [
        count_firms(rows, ["variable"], "x"),
        *(count_firms(side, ["variable"], is_part=True) for side in sides),
    ]
    contributors.append(count_firms(rows, ["variable"], "square", columns=["deviation"]))
    disclosure = DisclosureMetadata(["variable"], contributors, quantiles=["p25", "median", "p75"])
    yield Exhibit(
        NAME, "firms", "The firms", note, table, formats=formats, warnings=tuple(warnings), disclosure=disclosure
    )

    table = warehouse.sql("""
        select rule, firms, firm_years,
            firm_years / lag(firm_years) over steps as firm_years_kept, firms / lag(firms) over steps as firms_kept,
            sales / lag(sales) over steps as sales_kept, employment / lag(employment) over steps as employment_kept
        from spillover_coverage window steps as (order by step)
        qualify firm_years is distinct from lag(firm_years) over steps order by step""").pl()
    formats = {name: ".1%" for name in table.columns if name.endswith("_kept")}
    note = "What each rule leaves, and its share of what the rule before left (table D.1)."
    disclosure = _of_rules(warehouse, table)
    yield Exhibit(NAME, "coverage", "The sample, rule by rule", note, table, formats=formats, disclosure=disclosure)


def _of_rules(warehouse: Connection, table: pl.DataFrame) -> DisclosureMetadata:
    """Two rows differ by what a rule took. So a rule that fails hides its row, the one before, and the next shares."""
    rows = warehouse.sql("from ledger_firms where source = 'spillover_sample'")
    taken, kept = count_firms(rows, ["rule"], "value").counts, count_firms(rows.filter("rule = 'kept'"), value="value")
    gone = table.select("rule", n_firms=pl.col("firms").shift() - pl.col("firms")).drop_nulls()
    counts = pl.concat([taken, gone], how="diagonal_relaxed")
    shares = [name for name in table.columns if name.endswith("_kept")]
    contributors = [kept, unknown_contributors("employment_kept")]
    for shift, columns in ((0, []), (-1, []), (1, shares)):
        beside = table.select("rule", other=pl.col("rule").shift(shift))
        own = beside.join(counts, left_on="other", right_on="rule").drop("other")
        contributors.append(Contributors(own, columns, is_part=True))
    return DisclosureMetadata(["rule"], contributors)
