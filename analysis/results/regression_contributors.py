"""Counts the firms behind a regression, and behind each of its coefficients."""

import operator
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from functools import reduce
from itertools import combinations

import numpy as np
import polars as pl

from tradewake.analysis.estimators.panel import dense_rank
from tradewake.analysis.estimators.results import Regression
from tradewake.analysis.results.analysis import Estimation
from tradewake.analysis.results.disclosure import Contributors, DisclosureMetadata

CONSTANT = "constant"


def of_sample(*contributors: Contributors) -> DisclosureMetadata:
    """For estimates among which there is no dummy."""
    return DisclosureMetadata(["term"], contributors)


def of_regression(
    data: pl.DataFrame, results: Regression, y: str, *, within_firms: bool = False, also: Sequence[Contributors] = ()
) -> DisclosureMetadata:
    """`data` is what `fixed_effects` was given, with `firm_id`."""
    terms = list(results.params.index)
    used = data[[name for name in data.columns if name in ("firm_id", y, *terms)]][results.positions]
    return of_sample(of_terms(used, terms, y, within_firms=within_firms), *also)


def of_terms(
    used: pl.DataFrame,
    terms: Sequence[str],
    y: str | None = None,
    *,
    within_firms: bool = False,
    firm: str = "firm_id",
    who: str = "firms",
) -> Contributors:
    """`used` has the rows of the estimate, and a column for each term. In a row of means, `firm` is a list of ids.

    A term rests on the fewest of: the firms that differ from its commonest value; for a dummy, those on either side;
    and with firm fixed effects, those within which it changes. The constant is one side of every dummy.
    """
    if isinstance(used.schema[firm], pl.List):
        used = used.explode(firm)
    used = used.drop_nulls(firm)
    ids = dense_rank(used[firm]).to_numpy().astype(np.intp)
    everyone = _distinct(ids)
    if y:
        everyone = min(everyone, _firms(used[y], ids, within_firms=within_firms)[0])
    counts, dummies = {}, dict[str, pl.Series]()
    for term in (term for term in terms if term in used.columns):
        firms, dummy = _firms(used[term], ids, within_firms=within_firms)
        counts[term] = min(everyone, firms)
        dummies |= {} if dummy is None else {term: dummy}
    for some, rows in _set_apart(dummies):
        if few := _distinct(ids[rows.fill_null(False).to_numpy()]):
            counts |= {term: min(counts[term], few) for term in some}
    counts |= {term: min(counts.values(), default=everyone) for term in set(terms) - set(counts) if _is_constant(term)}
    table = pl.DataFrame(list(counts.items()), {"term": pl.String, "n_firms": pl.Int64}, orient="row")
    return Contributors(table, who=who)


def _set_apart(dummies: Mapping[str, pl.Series]) -> Iterator[tuple[Sequence[str], pl.Series]]:
    """Rows that several dummies single out together: where two differ, and where none is on."""
    for a, b in combinations(dummies, 2):
        # Two levels of a category are never on together, and so differ in no fewer rows than each is on in.
        if dummies[a].has_nulls() or dummies[b].has_nulls() or (dummies[a] & dummies[b]).any():
            yield (a, b), dummies[a] != dummies[b]
    if len(dummies) > 1:
        yield list(dummies), ~reduce(operator.or_, dummies.values())


def _is_constant(term: str) -> bool:
    return term.rstrip("_") == CONSTANT


def _distinct(ids: np.ndarray) -> int:
    seen = np.zeros(ids.max(initial=0) + 1, bool)
    seen[ids] = True
    return int(np.count_nonzero(seen))


def _firms(column: pl.Series, ids: np.ndarray, *, within_firms: bool) -> tuple[int, pl.Series | None]:
    """The firms behind a column, and where it is on if it is a dummy."""
    column = column.cast(pl.Float64).fill_nan(None)
    x, ids = column.drop_nulls().to_numpy(), ids[column.is_not_null().to_numpy()] if column.has_nulls() else ids
    if not x.size:
        return 0, None
    values, rows = np.unique(x, return_counts=True)
    usual = x == values[rows.argmax()]
    counts = [_distinct(ids[~usual])]
    if values.size == 2:
        counts.append(_distinct(ids[usual]))
    if within_firms:
        one_of_its_own = np.empty(ids.max() + 1)
        one_of_its_own[ids] = x
        counts.append(_distinct(ids[x != one_of_its_own[ids]]))
    return min(counts), column > values[0] if values.size == 2 else None


def of_estimations(
    estimations: Iterable[Estimation], terms: Collection[str] | None = None, *, by_term: bool = True
) -> Contributors:
    """For a table that repeats estimates, by `specification` and `term`, or else resting on all of `terms`."""
    rows = []
    for estimation in estimations:
        for term in (term for term in estimation.results.params.index if terms is None or term in terms):
            counts = [
                (one.counts.filter(term=term) if one.keys else one.counts)["n_firms"].to_list() or [0]
                for one in (estimation.disclosure.contributors if estimation.disclosure else ())
            ]
            rows.append((estimation.specification, term, min(map(min, counts), default=0)))
    table = pl.DataFrame(rows, {"specification": pl.String, "term": pl.String, "n_firms": pl.Int64}, orient="row")
    return Contributors(table if by_term else table.drop("term"))
