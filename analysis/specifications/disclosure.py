"""The firms behind each coefficient of a specification."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import polars as pl

from tradewake.analysis.results.disclosure import PUBLIC, Contributors, DisclosureMetadata
from tradewake.analysis.results.regression_contributors import CONSTANT, of_sample, of_terms
from tradewake.settings.specification import Specification

FIRMS = " firms"  # no user's term starts with a space
IDS = {FIRMS: "firm_id", " sellers": "seller_id", " buyers": "buyer_id", " partners": "partner_id"}
PUBLIC_MARTS = {
    "country_panel",
    "market_shocks",
    "stop_windows",
    "sudden_stops",
    "supply_chain_proxies",
    "upstreamness",
}


@dataclass(frozen=True)
class Levels:
    """The terms that a term with categories stands for, and the rows that they are compared with."""

    terms: Sequence[str]
    references: Sequence[str]  # columns of the rows, each true or false, or its mean


def count_distinct(ids: pl.Series) -> int:
    """A row that is a sum or a mean has a list of them."""
    return (ids.explode() if isinstance(ids.dtype, pl.List) else ids).drop_nulls().n_unique()


def of_specification(
    given: Specification, used: pl.DataFrame, levels: Sequence[Levels], *, is_public: bool
) -> DisclosureMetadata | None:
    """For all the stages. `given` has a term for each level. None if the rows name no firm."""
    if is_public:
        return PUBLIC
    # A hundred firms' zeros do not hide the one firm that sells there.
    samples = [used, used.filter(used[given.y] != 0)] if given.method == "ppml" or given.fill_zeros else [used]
    contributors = [
        Contributors(pl.concat(_counts(given, rows, alias, levels) for rows in samples), who=alias.strip())
        for alias in IDS
        if alias in used.columns
    ]
    # A level's name comes from the data, and may be one firm's.
    return replace(of_sample(*contributors), hides_rows=bool(levels)) if contributors else None


def _counts(given: Specification, used: pl.DataFrame, alias: str, levels: Sequence[Levels]) -> pl.DataFrame:
    """A level rests on no more firms than its reference does, and an instrumented term than its instruments."""
    absorbed = {part.strip().rpartition(".")[2] for text in given.absorb for part in text.split("*")}
    names = [*given.x, *given.instruments, *given.controls, CONSTANT]
    counts = of_terms(used, names, given.y, within_firms=IDS[alias] in absorbed, firm=alias).counts
    term, count = pl.col("term"), pl.col("n_firms")
    limits = [
        ([*one.terms, CONSTANT], pl.lit(count_distinct(used[alias].filter(used[name].cast(pl.Float64) > 0))))
        for one in levels
        for name in one.references
    ]
    for terms, limit in [*limits, (given.x, count.filter(term.is_in(given.instruments)).min())]:
        counts = counts.with_columns(
            n_firms=pl.when(term.is_in(terms)).then(pl.min_horizontal(count, limit)).otherwise(count)
        )
    return counts
