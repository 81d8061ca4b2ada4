"""Estimates one specification on a frame, and says in words what it did."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import polars as pl

from tradewake.analysis.estimators import EstimationError, poisson
from tradewake.analysis.estimators.regression.sample import usable_rows
from tradewake.analysis.estimators.results import Regression
from tradewake.analysis.estimators.two_stage import TwoStage, two_stage
from tradewake.analysis.estimators.two_stage.results import in_words
from tradewake.analysis.results.analysis import Estimation, describe_sample
from tradewake.analysis.results.disclosure import PUBLIC, Contributors, DisclosureMetadata
from tradewake.analysis.results.regression_contributors import of_estimations
from tradewake.analysis.specifications import terms
from tradewake.analysis.specifications.categories import LEVEL, Categorical, categoricals
from tradewake.analysis.specifications.disclosure import (
    FIRMS,
    IDS,
    PUBLIC_MARTS,
    Levels,
    count_distinct,
    of_specification,
)
from tradewake.analysis.specifications.formulas import Mistake, Variable
from tradewake.settings.specification import Specification

ROLES = ("x", "instruments", "controls")
METHODS = {
    "ols": "by least squares",
    "liml": "by limited-information maximum likelihood",
    "gmm": "by two-step GMM",
    "ppml": "by Poisson pseudo-maximum likelihood, whose R² is the squared correlation with the fitted values",
}


class NoValues(EstimationError):
    def __init__(self, variable: Variable) -> None:
        years = f"{abs(variable.lag)} year{'s' if abs(variable.lag) > 1 else ''}"
        when = f" {years} {'before' if variable.lag > 0 else 'after'} its own" if variable.lag else ""
        super().__init__(f"No row has a value of `{variable.name}`{when}.")
        self.name = variable.name


@dataclass(frozen=True)
class UsedRows:
    """What other standard errors for the same regression need."""

    specification: Specification  # with a term for each level of a category
    trends: Mapping[str, str]
    data: pl.DataFrame  # the variables, in the rows that were used
    evaluate: Callable[[pl.DataFrame], pl.DataFrame]  # from such variables to the regression's columns
    without_levels: Callable[[str], str]  # for a warning


@dataclass(frozen=True)
class AnyFit:
    """By any method."""

    specification: Specification
    results: Regression
    x: Sequence[str]  # the terms of interest, with one for each level of a category
    firms: int | None  # None where the rows name none
    mean: float  # of the outcome
    disclosure: DisclosureMetadata | None = None  # None where the rows name no firm, and are not known to be public
    rows: UsedRows | None = None  # only if they were asked for, and not averaged

    def estimation(self, group: str, plotted: tuple[str, ...] = ()) -> Estimation:
        given, sample = self.specification, describe_sample(self.results, "rows")
        return Estimation(
            given.analysis, given.name, method(given), sample, self.results, group, plotted, disclosure=self.disclosure
        )


@dataclass(frozen=True)
class Fit(AnyFit):
    """By a linear method."""

    results: TwoStage

    @property
    def row(self) -> dict[str, object]:
        """The first term, as the paper's tables show it."""
        results, given = self.results, self.specification
        term = self.x[0]
        found: dict[str, object] = {"specification": given.name}
        columns = {"ols": (results.least_squares, term)}
        if first := results.first_stage.get(term):
            columns |= {"iv": (results, term), "first_stage": (first, first.params.index[0])}
        for name, (fit, shown) in columns.items():
            found |= {name: fit.params[shown], f"{name}_error": fit.std_errors[shown]}
        if first:
            found["F"] = results.first_stage_f.min() if len(self.x) > 1 else results.effective_f
            if len(self.x) == 1:
                found["anderson_rubin"] = in_words(results.anderson_rubin()).replace("-", "−")
        if not results.sargan.reason:
            found |= {"sargan_p": results.sargan.pvalue, "hansen_p": results.hansen.pvalue}
        if len(self.x) > 1:
            found |= {"second": results.params[self.x[1]], "second_error": results.std_errors[self.x[1]]}
            found["sum_is_0_p"] = results.sum_of(*self.x).pvalues.iloc[0]
        return found | {"rows": results.nobs, "firms": self.firms}


def columns_of(given: Specification) -> list[str]:
    return list(dict.fromkeys(variable.name for variable in terms.variables_of(given, lambda text: False)))


def _trends(given: Specification) -> dict[str, str]:
    """ "region * year" is a slope in years for each region."""
    split = [text.rpartition("*") for text in given.trends]
    if not all(group for group, _, _ in split) or len({group for group, _, _ in split}) < len(split):
        raise Mistake('Write each of `trends` as a group times a number, like "region * year", and one for each group.')
    return {group.strip(): time.strip() for group, _, time in split}


def check(given: Specification) -> None:
    """For the mistakes that show without any data."""
    roles = [given.y, *given.x, *given.instruments, *dict.fromkeys(given.controls)]
    if twice := [name for name in roles if roles.count(name) > 1]:
        raise Mistake(f"`{twice[0]}` has two roles. It is `y`, or one of `x`, `instruments` or `controls`.")
    has_levels = any("category" in text for text in given.instruments)
    if not (given.y and given.x) or (0 < len(given.instruments) < len(given.x) and not has_levels):
        raise Mistake(
            "Give `y`, `x`, and no `instruments` or at least one for each of `x`. Other terms are `controls`."
        )
    if given.method in ("ols", "ppml") and given.instruments:
        raise Mistake(f'The method "{given.method}" takes no `instruments`. Remove them, or set `method` to "2sls".')
    if given.method in ("2sls", "liml", "gmm") and not given.instruments:
        raise Mistake(f'The method "{given.method}" needs `instruments`. Give some, or set `method` to "ols".')
    if (given.offset or given.exposure) and given.method != "ppml":
        raise Mistake('`offset` and `exposure` are for the method "ppml". Remove them, or set `method` to that.')


def fit(given: Specification, data: pl.DataFrame) -> Fit:
    """For a method that is linear."""
    found = fit_any(given, data)
    assert isinstance(found, Fit)
    return found


def fit_any(
    given: Specification, data: pl.DataFrame, where: Sequence[str] | None = None, *, keep_rows: bool = False
) -> AnyFit:
    """`where` has those of its conditions that `data` may not meet yet; by default all."""
    check(given)
    left = given if where is None else given.model_copy(update={"where": where})
    schema, trends = data.schema, _trends(given)
    with_levels = categoricals([*given.x, *given.instruments, *given.controls], schema)
    groups = {text: terms.group(text, schema) for text in [*given.absorb, *given.clusters, *given.average_by, *trends]}
    texts = [text for text in [*terms.numbers_of(given), *trends.values()] if text not in with_levels]
    numbers = {text: terms.number(text, schema) for text in texts}
    levels = {name: value for term in with_levels.values() for name, value in term.columns(schema).items()}
    wanted = pl.all_horizontal([terms.condition(text, schema) for text in left.where] or [True])
    for variable in terms.variables_of(left, schema.__contains__):
        if data.height and data[variable.column].null_count() == data.height:
            raise NoValues(variable)
    ids = {alias: pl.col(name) for alias, name in IDS.items() if name in schema}
    columns = groups | numbers | levels | ids
    named = [value.alias(name) for name, value in columns.items()]
    frame = data.filter(wanted).select(named)
    dropped = {"outside the sample": data.height - frame.height}
    if given.where and frame.is_empty():
        raise EstimationError("There are 0 usable rows: none meets the conditions in `where`.")

    flat, flatten, by_text = _with_levels(given, frame, with_levels, [*numbers, *with_levels], [*groups, *levels])
    frame = flatten(frame)
    if given.average_by:
        means = [*numbers, *(name for one in by_text.values() for name in (*one.terms, *one.references))]
        frame, averaged = _averaged(frame, given.average_by, list(dict.fromkeys(means)))
        dropped |= averaged
    results = _estimate(flat, frame, trends)
    warnings = tuple(_without_levels(warning, by_text) for warning in results.warnings)
    results = replace(results, dropped={**dropped, **results.dropped}, warnings=warnings)

    used = frame[results.positions]
    firms = count_distinct(used[FIRMS]) or None if FIRMS in ids else None
    is_public = bool(given.marts) and set(given.marts) <= PUBLIC_MARTS
    disclosure = of_specification(flat, used, list(by_text.values()), is_public=is_public)
    rows = None
    if keep_rows and not given.average_by:
        rows = UsedRows(
            *(flat, trends, data.filter(wanted)[results.positions]),
            evaluate=lambda variables: flatten(variables.select(named)),
            without_levels=lambda warning: _without_levels(warning, by_text),
        )
    kind = Fit if isinstance(results, TwoStage) else AnyFit
    return kind(given, results, flat.x, firms, float(used[given.y].to_numpy().mean()), disclosure, rows)  # type: ignore[arg-type]


def _with_levels(
    given: Specification, frame: pl.DataFrame, found: Mapping[str, Categorical], numbers: list[str], labels: list[str]
) -> tuple[Specification, Callable[[pl.DataFrame], pl.DataFrame], dict[str, Levels]]:
    """The specification with a term for each level that the regression's own rows have, and what adds those to rows."""
    if not found:
        return given, lambda rows: rows, {}
    absorb = [] if given.average_by else [*given.absorb, *_trends(given)]
    used = frame[usable_rows(frame, numbers, absorb, labels, given.weights or None).positions]
    columns, by_text = dict[str, pl.Expr](), dict[str, Levels]()
    for text, term in found.items():
        own, references = term.levels(used), {f" {text} {i}": rows for i, rows in enumerate(term.reference_rows(used))}
        columns |= own | references
        by_text[text] = Levels(list(own), list(references))
    roles = {
        role: [name for text in getattr(given, role) for name in (by_text[text].terms if text in found else [text])]
        for role in ROLES
    }
    kept = [name for name in frame.columns if name not in found and not name.startswith(LEVEL)]
    added = [value.alias(name) for name, value in columns.items()]
    return given.model_copy(update=roles), lambda rows: rows.select(*map(rows.get_column, kept), *added), by_text


def _without_levels(warning: str, by_text: Mapping[str, Levels]) -> str:
    """A warning is released, and a level's name may be one firm's."""
    stand_ins = {name: f"a level of `{text}`" for text, levels in by_text.items() for name in levels.terms}
    names = "|".join(map(re.escape, sorted(stand_ins, key=len, reverse=True)))
    masked = re.sub(names, lambda found: stand_ins[found[0]], warning) if names else warning
    return re.sub(r"a level (of `[^`]*`)(, a level \1)+", r"levels \1", masked)


def _estimate(given: Specification, frame: pl.DataFrame, trends: Mapping[str, str]) -> Regression:
    shared: dict[str, Any] = {"controls": given.controls, "absorb": given.absorb, "trends": trends}
    shared |= {"clusters": given.clusters, "weights": given.weights or None}
    if given.method == "ppml":
        return poisson(frame, given.y, given.x, offset=given.offset or None, exposure=given.exposure or None, **shared)
    shared |= {"method": given.method} if given.method in ("liml", "gmm") else {}
    return two_stage(frame, given.y, given.x, given.instruments, **shared)


def of_fits(fits: Sequence[Fit], labels: Sequence[str] = ("specification",)) -> DisclosureMetadata:
    """For a table with a row for each, which shows their terms but not their controls."""
    counts = [of_estimations([one.estimation("")], one.x, by_term=False).counts for one in fits]
    public = [one.specification.name for one in fits if one.disclosure is PUBLIC]
    contributors = [Contributors(pl.concat(counts))] if counts else []
    return DisclosureMetadata(labels, contributors, public_rows={"specification": public} if public else {})


def _averaged(frame: pl.DataFrame, keys: list[str], numbers: list[str]) -> tuple[pl.DataFrame, dict[str, int]]:
    """A cell is split where a fixed effect or a cluster differs within it."""
    labels = [name for name in frame.columns if name in keys or name not in [*numbers, *IDS]]
    complete = frame.drop_nulls([*labels, *numbers])
    means = [pl.col(name).mean() for name in numbers if name not in labels]
    cells = complete.group_by(labels, maintain_order=True).agg(*means, *(name for name in IDS if name in frame.columns))
    return cells, {"incomplete": frame.height - complete.height, "averaged with others": complete.height - cells.height}


def method(given: Specification) -> str:
    def listed(start: str, names: list[str]) -> str:
        return f"{start} {', '.join(f'`{name}`' for name in names)}" if names else ""

    parts = [
        listed(f"`{given.y}` on", given.x),
        listed("instrumented by", given.instruments),
        METHODS.get(given.method or ("" if given.instruments else "ols"), ""),
        listed("with the offset", [given.offset] if given.offset else []),
        listed("with the exposure", [given.exposure] if given.exposure else []),
        listed("with the controls", given.controls),
        listed("fixed effects of", given.absorb),
        listed("trends by", given.trends),
        listed("where", given.where),
        listed("averaged by", given.average_by),
        listed("weighted by", [given.weights] if given.weights else []),
    ]
    return (
        "; ".join(filter(None, parts)) + f". Standard errors are {listed('clustered by', given.clusters) or 'robust'}."
    )
