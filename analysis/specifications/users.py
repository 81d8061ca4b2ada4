"""Adds the [[specification]] blocks of a study's settings to what an analysis found."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace

import polars as pl

from tradewake.analysis.estimators import EstimationError
from tradewake.analysis.results.analysis import AnalysisResults, Estimation
from tradewake.analysis.results.exhibit import Exhibit
from tradewake.analysis.specifications.estimated import Estimated
from tradewake.analysis.specifications.fit import AnyFit, Fit, check, fit_any, of_fits
from tradewake.analysis.specifications.formulas import Mistake, Variable
from tradewake.analysis.specifications.labels import Labels, squeezed
from tradewake.analysis.specifications.relations import Relation
from tradewake.analysis.specifications.rows import read_rows
from tradewake.analysis.specifications.shocks.exposure_robust import SUFFIX, rests_on_shift_shares, with_exposure_robust
from tradewake.analysis.specifications.shocks.terms import Term
from tradewake.analysis.specifications.sources import Catalogue
from tradewake.core.errors import TradewakeError, did_you_mean
from tradewake.core.sql import Connection, scalar
from tradewake.settings.specification import Specification
from tradewake.warehouse.connection import marts_of

TITLE, OWN_TITLE, INSTRUMENTS = "Your specifications", "Regressions", "Their instruments"
IN_LOGS = "The outcome is in logs, which loses its zeros. The method `ppml` takes it in levels."
FORMATS = {"F": ".1f"}
SAMPLES = dict.fromkeys(["firm_shocks", "shock_terms", "distant_shocks", "link_response_panel"], "shock_sample")
SAMPLES["long_differences"] = "long_sample"
OF_OWN_SHOCKS = ("study_shocks", "study_distant_shocks", "study_long_shocks")


@dataclass
class Offering(AnalysisResults):
    """The outcome of an analysis whose specifications are data, so that a user's can be `like` one of them."""

    specifications: dict[str, Specification] = field(default_factory=dict)
    frames: Mapping[str, Callable[[], pl.DataFrame]] = field(default_factory=dict)  # marts, with what it adds to them
    remark: Callable[[Sequence[Specification]], str] = lambda rows: ""  # for the notes of regressions on those


def add_specifications(
    found: AnalysisResults,
    analysis: str,
    warehouse: Connection,
    blocks: Sequence[Specification],
    estimated: Estimated | None = None,
) -> None:
    """A mistake stops the run. A specification that the data cannot give is left out, with its reason."""
    offer = found if isinstance(found, Offering) else Offering()
    catalogue, blocks = Catalogue(warehouse, estimated or Estimated()), [b for b in blocks if b.analysis == analysis]
    known, fits, estimations = dict(offer.specifications), [], []
    taken = {*known, *(estimation.specification for estimation in found.estimations)}
    titles = {INSTRUMENTS, *(exhibit.title for exhibit in found.exhibits), *(one.group for one in found.estimations)}
    # A label holds for the whole analysis, unless a block has its own.
    shared = {term: label for block in reversed(blocks) for term, label in block.labels.items()}
    labelled: set[str] = set()
    for block in blocks:
        with found.attempt(block.name):
            try:
                if block.name in taken:
                    raise Mistake(f"`{analysis}` already has a specification of that name. Choose another.")
                if block.title and block.title in titles:
                    raise Mistake(f"`{analysis}` already has a table with that `title`. Choose another.")
                taken.add(block.name)
                if block.like and block.like not in known and found is offer and not offer.specifications:
                    raise EstimationError(f"It is like `{block.like}`, and `{analysis}` estimated none of its own.")
                known[block.name] = given = _resolve(block, known)
                labels = Labels(shared | given.labels)
                one, estimation, shocks = _estimate(given, offer, catalogue, labels)
                if shocks and (robust := block.name + SUFFIX) in {*taken, *(other.name for other in blocks)}:
                    raise Mistake(f"`{robust}` is the name of its exposure-robust form. Rename the other of that name.")
            except Mistake as mistake:
                raise block_error(block, str(mistake)) from None
            fits.append(replace(one, rows=None))
            estimations.append(replace(estimation, group=given.title or (TITLE if found.parts else OWN_TITLE)))
            labelled |= labels.used
            if shocks:
                with found.attempt(block.name + SUFFIX):
                    estimations[-1:] = with_exposure_robust(warehouse, estimations[-1], one, shocks)
    found.add(*estimations, _instruments(analysis, fits))
    if len(fits) == len(blocks) and (idle := [f"`{term}`" for term in shared if squeezed(term) not in labelled]):
        found.omitted.append(f"`labels` has no effect for {', '.join(idle)}. Write each as it stands among the terms.")


def estimate_on(rows: pl.DataFrame, block: Specification, catalogue: Catalogue) -> Estimation:
    """On a frame that the user's own code made."""
    given = _resolve(block.model_copy(update={"marts": ["rows"]}), {})
    _, estimation, shocks = _estimate(given, Offering(frames={"rows": lambda: rows}), catalogue, Labels(given.labels))
    note = " Its standard errors are not exposure-robust: a [[specification]] gives those." if shocks else ""
    return replace(estimation, method=estimation.method + note, group=given.title or OWN_TITLE)


def _estimate(
    given: Specification, offer: Offering, catalogue: Catalogue, labels: Labels
) -> tuple[AnyFit, Estimation, dict[Variable, Term]]:
    """Also its terms of any [[shock]], if it can have exposure-robust standard errors."""
    check(given)
    rows = read_rows(given, _relations(given, offer, catalogue), catalogue)
    shocks = rows.shocks if rests_on_shift_shares(given, rows) else {}
    one = fit_any(given, rows.frame, rows.where, keep_rows=bool(shocks))
    estimation = one.estimation("", tuple(one.x))
    outcome = "" if labels.of(given.y) == given.y else f"{labels.of(given.y)}: "
    remark = offer.remark([given]) if offer.frames.keys() & given.marts else ""
    estimation = replace(
        estimation,
        method=outcome + estimation.method + rows.method + remark,
        sample=estimation.sample + rows.sample,
        labels=labels.of_terms(one.results.params.index),
        is_users=True,
    )
    in_logs = [IN_LOGS] if given.method == "ppml" and given.y.startswith(("log(", "ln(", "log_")) else []
    warnings = (*_unusable_shocks(given, catalogue.warehouse), *rows.warnings, *in_logs, *one.results.warnings)
    return one, replace(estimation, results=replace(estimation.results, warnings=warnings)), shocks


def _instruments(analysis: str, fits: Sequence[AnyFit]) -> Exhibit:
    instrumented = [one for one in fits if isinstance(one, Fit) and one.specification.instruments]
    note = "Least squares, two stages and the first stage are on the same rows."
    if any(one.specification.method in ("liml", "gmm") for one in instrumented):
        note += " `iv` is by each specification's own method."
    table, disclosure = table_of(instrumented), of_fits(instrumented)
    return Exhibit(analysis, "your_instruments", INSTRUMENTS, note, table, formats=FORMATS, disclosure=disclosure)


def _unusable_shocks(given: Specification, warehouse: Connection) -> list[str]:
    """The marts of shocks keep rows that the analyses leave out, and a regression on them is biased."""
    own = [
        f"`{mart}` keeps shocks that come before their weights or are mostly unknown, and gives no exposure-robust "
        "standard errors. Take it out of `marts`, and name the shock's terms, like `NAME_direct`."
        for mart in given.marts
        if mart in OF_OWN_SHOCKS
    ]
    return own + [
        f"`{given.name}` may use shocks that come before their weights, or are mostly unknown. Add `{sample}` to its "
        '`marts`, and "is_usable == true" to its `where`.'
        for sample in sorted({SAMPLES[mart] for mart in given.marts if mart in SAMPLES} - set(given.marts))
        if sample in marts_of(warehouse) and not scalar(warehouse, f"select bool_and(is_usable) from {sample}")
    ]


def table_of(fits: Sequence[Fit]) -> pl.DataFrame:
    table = pl.DataFrame([one.row for one in fits], infer_schema_length=None)
    return table.select(pl.exclude("rows", "firms"), "rows", pl.col("firms").cast(pl.Int64)) if fits else table


def block_error(block: Specification, text: str) -> TradewakeError:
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


def _relations(given: Specification, offer: Offering, catalogue: Catalogue) -> list[Relation]:
    if not given.marts:
        raise Mistake("`marts` must name at least one mart.")
    if len(given.marts) == 1 and given.marts[0] in offer.frames:
        return [Relation.of_frame(given.marts[0], offer.frames[given.marts[0]]())]
    return [catalogue.relation(name) for name in dict.fromkeys(given.marts)]
