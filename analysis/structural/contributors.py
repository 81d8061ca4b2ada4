"""A structural model mixes all its inputs, so each of its outputs must pass with every one of them."""

from dataclasses import replace

import polars as pl

from tradewake.analysis.results.contributors import read_counts
from tradewake.analysis.results.disclosure import Contributors, DisclosureMetadata
from tradewake.analysis.results.exhibit import Exhibit

LABELS = ("moment", "paper", "scenario", "variant", "run", "year", "costs", "sales", "matched")


def declare(exhibit: Exhibit, inputs: list[Contributors]) -> Exhibit:
    table, contributors = exhibit.table, list(inputs)
    if "moment" in table.columns:  # what was left out may be a single firm's
        left_out = table.filter(pl.col("moment").str.ends_with("_left_out"))
        contributors.append(read_counts(left_out, ["moment"], pl.lit(1), is_part=True))
    return replace(
        exhibit, disclosure=DisclosureMetadata([name for name in LABELS if name in table.columns], contributors)
    )
