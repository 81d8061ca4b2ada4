"""The part of `propagation` on markets: exposure-robust standard errors, and which markets drive the estimates."""

from dataclasses import replace

import numpy as np
import polars as pl

from tradewake.analysis.network.exposure import SHOCKS, Exposure
from tradewake.analysis.network.exposure_robust import ExposureRobust, regress
from tradewake.analysis.network.sample import DUMMIES, ShockSample
from tradewake.analysis.results.analysis import Estimation
from tradewake.analysis.results.contributors import read_counts
from tradewake.analysis.results.disclosure import DisclosureMetadata, Total
from tradewake.analysis.results.exhibit import Exhibit

NAME = "propagation"
TOP = 5  # markets named for each term


def by_exposure(clustered: Estimation, panel: ShockSample, exposure: Exposure) -> list[Estimation | Exhibit]:
    """These share the sample and terms of `clustered`, which is named for its outcome."""
    name = clustered.specification
    found = regress(panel.rows, f"{name}_growth", _terms(clustered), exposure, panel.controls)
    same = (
        f"The regression of `{name}`, with exposure-robust standard errors: the markets' shocks are what is random. "
        "They may be correlated within a product, within a country and year, and through each year's mean."
    )
    recentred = (
        "The same, with each shock instrumented by its value when market shocks are net of their yearly mean. This "
        "compares firms in different markets, and no longer traders against non-traders."
    )
    return [
        replace(clustered, specification=f"{name}_exposure_robust", method=same, results=found.same),
        replace(clustered, specification=f"{name}_recentred", method=recentred, results=found.recentred),
        *([_effective_shocks(found), _top_markets(found)] if name == "sales" else []),
    ]


def long_by_exposure(plain: Estimation, firms: ShockSample, exposure: Exposure) -> Estimation:
    name = plain.specification
    outcome, controls = name.replace("_long", "_growth"), [*DUMMIES, *firms.controls]
    found = regress(firms.rows, outcome, _terms(plain), exposure, controls, is_panel=False)
    method = (
        f"The regression of `{name}`, with exposure-robust standard errors, clustered by product and by country. It "
        "also controls for each term's sum of shares, because the shock that all markets share is a single draw "
        "(Borusyak, Hull and Jaravel 2022)."
    )
    return replace(plain, specification=f"{name}_exposure_robust", method=method, results=found.same)


def _terms(estimation: Estimation) -> list[str]:
    return [term for term in estimation.results.params.index if term in SHOCKS]


def _effective_shocks(found: ExposureRobust) -> Exhibit:
    design, weights = found.design, found.rotemberg
    table = pl.DataFrame(
        {
            "term": found.terms,
            "firms": [found.firms.filter(x != 0).n_unique() for x in design.sample.values[:, 1:].T],
            **design.effective.to_dict(),
            "top_five_weight": np.sort(weights, axis=0)[-TOP:].sum(axis=0),
            "negative_weight": np.minimum(weights, 0).sum(axis=0),
            "common_weight": 1 - weights.sum(axis=0),
        }
    )
    note = (
        "For the specification `sales`. Shocks (a market in a year), markets, products and country-years are effective "
        "numbers: one over the Herfindahl index of firms' exposure (Borusyak, Hull and Jaravel 2022). Precision rests "
        "on these, not on the number of firms. The last columns sum Rotemberg weights: of the five largest markets, of "
        "the markets with negative ones, and of the yearly means that all markets share."
    )
    formats = dict.fromkeys(design.effective.columns, ",.0f") | dict.fromkeys(table.columns[-3:], ".1%")
    title, disclosure = (
        "How many shocks stand behind each estimate",
        DisclosureMetadata(["term"], [read_counts(table, ["term"])]),
    )
    return Exhibit(NAME, "effective_shocks", title, note, table, formats=formats, disclosure=disclosure)


def _top_markets(found: ExposureRobust) -> Exhibit:
    largest = np.argsort(-np.abs(found.rotemberg), axis=0, kind="stable")[:TOP].T
    table = pl.concat(
        found.design.markets[markets].select(
            pl.lit(term).alias("term"),
            "country",
            "product",
            rotemberg_weight=found.rotemberg[markets, k],
            exposure=found.exposure[markets, k],
            firms=traders,
        )
        for k, (term, markets, traders) in enumerate(zip(found.terms, largest, _traders(found, largest), strict=True))
    ).filter(pl.col("rotemberg_weight") != 0)
    note = (
        "For the specification `sales`. An estimate is a weighted sum of those that each market's shocks alone would "
        "give, and these are the largest weights, summed over years (Goldsmith-Pinkham, Sorkin and Swift 2020). "
        "Exposure is the market's share of all firms' weights. Firms are those that trade with the market."
    )
    formats = dict.fromkeys(["rotemberg_weight", "exposure"], ".1%")
    keys = ["term", "country", "product"]
    disclosure = DisclosureMetadata(
        keys, [read_counts(table, keys)], [Total(["rotemberg_weight"], ["term"])], hides_rows=True
    )
    title = "The markets that drive each estimate"
    return Exhibit(NAME, "top_markets", title, note, table, formats=formats, disclosure=disclosure)


def _traders(found: ExposureRobust, markets: np.ndarray) -> np.ndarray:
    """Terms by `markets`: the firms whose own trade brings the market's shock to the sample.

    Their partners are not counted: one importer with a thousand buyers is still one firm to a disclosure rule.
    """
    design, trades = found.design, dict[int, np.ndarray]()
    for period, path in design.all_paths():
        chosen = markets[path.term]
        shares = path.shares[:, chosen].toarray() * ~np.isnan(design.shocks[period, chosen])
        is_felt = shares * path.to_traders(np.ones(len(design.sample)))[:, None] > 0
        trades[path.term] = trades.get(path.term, False) | is_felt
    return np.array([trades[term].sum(axis=0) for term in range(design.terms)])
