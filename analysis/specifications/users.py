"""Adds the [[specification]] blocks of a study's settings to what an analysis found."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field

import polars as pl

from tradewake.analysis.estimators import EstimationError
from tradewake.analysis.results.analysis import AnalysisResults
from tradewake.analysis.results.exhibit import Exhibit
from tradewake.analysis.results.notes import with_note, with_warnings
from tradewake.analysis.specifications import marts
from tradewake.analysis.specifications.fit import Fit, columns_of, fit, of_fits
from tradewake.analysis.specifications.terms import Mistake
from tradewake.core.errors import TradewakeError, did_you_mean
from tradewake.core.sql import Connection, scalar
from tradewake.settings.specification import Specification
from tradewake.warehouse.connection import marts_of

TITLE = "Your specifications"
FORMATS = {"F": ".1f"}
SAMPLES = dict.fromkeys(["firm_shocks", "shock_terms", "distant_shocks", "link_response_panel"], "shock_sample")
SAMPLES["long_differences"] = "long_sample"


@dataclass
class Offering(AnalysisResults):
    """The outcome of an analysis whose specifications are data, so that a user's can be `like` one of them."""

    specifications: dict[str, Specification] = field(default_factory=dict)
    frames: Mapping[str, Callable[[], pl.DataFrame]] = field(default_factory=dict)  # marts, with what it adds to them
    remark: Callable[[Sequence[Specification]], str] = lambda rows: ""  # for the notes of regressions on those


def check_analyses(blocks: Sequence[Specification], analyses: Collection[str]) -> None:
    for block in blocks:
        if block.analysis not in analyses:
            hint = did_you_mean(block.analysis, analyses)
            raise _error(block, f"There is no analysis `{block.analysis}`.{hint} There are: {', '.join(analyses)}.")


def add_specifications(
    found: AnalysisResults, analysis: str, warehouse: Connection, blocks: Sequence[Specification]
) -> None:
    """A mistake stops the run. A specification that the data cannot give is left out, with its reason."""
    offer = found if isinstance(found, Offering) else Offering()
    known, fits = dict(offer.specifications), []
    taken = {*known, *(estimation.specification for estimation in found.estimations)}
    for block in (block for block in blocks if block.analysis == analysis):
        with found.attempt(block.name):
            try:
                if block.name in taken:
                    raise Mistake(f"`{analysis}` already has a specification of that name. Choose another.")
                taken.add(block.name)
                if block.like and block.like not in known and found is offer and not offer.specifications:
                    raise EstimationError(f"It is like `{block.like}`, and `{analysis}` estimated none of its own.")
                known[block.name] = given = _resolve(block, known)
                fits.append(fit(given, _frame(given, offer, warehouse)))
            except Mistake as mistake:
                raise _error(block, str(mistake)) from None
    for one in fits:
        estimation, given = one.estimation(TITLE, tuple(one.specification.x)), one.specification
        remark = offer.remark([given]) if offer.frames.keys() & given.marts else ""
        found.add(with_warnings(with_note(estimation, remark), *_unusable_shocks(given, warehouse)))
    note = "Least squares, two stages and the first stage are on the same rows."
    instrumented = [one for one in fits if one.specification.instruments]
    table, disclosure = table_of(instrumented), of_fits(instrumented)
    found.add(
        Exhibit(analysis, "your_instruments", "Their instruments", note, table, formats=FORMATS, disclosure=disclosure)
    )


def _unusable_shocks(given: Specification, warehouse: Connection) -> list[str]:
    """The marts of shocks keep rows that the analyses leave out, and a regression on them is biased."""
    return [
        f"`{given.name}` may use shocks that come before their weights, or are mostly unknown. Add `{sample}` to its "
        '`marts`, and "is_usable == true" to its `where`.'
        for sample in sorted({SAMPLES[mart] for mart in given.marts if mart in SAMPLES} - set(given.marts))
        if sample in marts_of(warehouse) and not scalar(warehouse, f"select bool_and(is_usable) from {sample}")
    ]


def table_of(fits: Sequence[Fit]) -> pl.DataFrame:
    table = pl.DataFrame([one.row for one in fits], infer_schema_length=None)
    return table.select(pl.exclude("rows", "firms"), "rows", pl.col("firms").cast(pl.Int64)) if fits else table


def _error(block: Specification, text: str) -> TradewakeError:
    return TradewakeError(f'tradewake.toml, [[specification]] "{block.name}": {text}')


def _resolve(block: Specification, known: Mapping[str, Specification]) -> Specification:
    if block.like is None:
        if not block.marts:
            raise Mistake("Give `like`, a specification to start from, or `marts`, `y` and `x`.")
        return block.over(Specification(name=block.name))
    if block.like not in known:
        raise Mistake(
            f"`{block.analysis}` has no specification `{block.like}` to start from.{did_you_mean(block.like, known)} "
            "Name an earlier one of yours or one in venting_out's tables, or give `marts`, `y` and `x`."
        )
    return block.over(known[block.like])


def _frame(given: Specification, offer: Offering, warehouse: Connection) -> pl.DataFrame:
    if not given.marts:
        raise Mistake("`marts` must name at least one mart.")
    if len(given.marts) == 1 and given.marts[0] in offer.frames:
        return offer.frames[given.marts[0]]()
    return marts.read(warehouse, given.marts, columns_of(given), given.join_on)
