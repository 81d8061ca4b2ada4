"""Estimates one specification on a frame, and says in words what it did."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import polars as pl

from tradewake.analysis.estimators import EstimationError
from tradewake.analysis.estimators.two_stage import TwoStage, two_stage
from tradewake.analysis.estimators.two_stage.results import in_words
from tradewake.analysis.results.analysis import Estimation, describe_sample
from tradewake.analysis.results.disclosure import PUBLIC, Contributors, DisclosureMetadata
from tradewake.analysis.results.regression_contributors import of_estimations, of_sample, of_terms
from tradewake.analysis.specifications import terms
from tradewake.analysis.specifications.terms import Mistake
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


class NoValues(EstimationError):
    def __init__(self, name: str) -> None:
        super().__init__(f"No row has a value of `{name}`.")
        self.name = name


@dataclass(frozen=True)
class Fit:
    specification: Specification
    results: TwoStage
    firms: int | None  # None where the rows name none
    mean: float  # of the outcome
    disclosure: DisclosureMetadata | None = None  # None where the rows name no firm, and are not known to be public

    def estimation(self, group: str, plotted: tuple[str, ...] = ()) -> Estimation:
        given, sample = self.specification, describe_sample(self.results, "rows")
        return Estimation(
            given.analysis, given.name, method(given), sample, self.results, group, plotted, disclosure=self.disclosure
        )

    @property
    def row(self) -> dict[str, object]:
        """The first term, as the paper's tables show it."""
        results, given = self.results, self.specification
        term = given.x[0]
        found: dict[str, object] = {"specification": given.name}
        columns = {"ols": (results.least_squares, term)}
        if first := results.first_stage.get(term):
            columns |= {"iv": (results, term), "first_stage": (first, first.params.index[0])}
        for name, (fit, shown) in columns.items():
            found |= {name: fit.params[shown], f"{name}_error": fit.std_errors[shown]}
        if first:
            found["F"] = results.first_stage_f.min() if len(given.x) > 1 else results.effective_f
            if len(given.x) == 1:
                found["anderson_rubin"] = in_words(results.anderson_rubin()).replace("-", "−")
        if not results.sargan.reason:
            found |= {"sargan_p": results.sargan.pvalue, "hansen_p": results.hansen.pvalue}
        if len(given.x) > 1:
            found |= {"second": results.params[given.x[1]], "second_error": results.std_errors[given.x[1]]}
            found["sum_is_0_p"] = results.sum_of(*given.x).pvalues.iloc[0]
        return found | {"rows": results.nobs, "firms": self.firms}


def columns_of(given: Specification) -> list[str]:
    texts = [*_numbers(given), *given.absorb, *given.clusters, *given.trends, *given.average_by]
    texts += [terms.read_condition(text)[0] for text in given.where]
    return list(dict.fromkeys(name for text in texts for name, _ in terms.factors(text)))


def _numbers(given: Specification) -> list[str]:
    return [given.y, *given.x, *given.instruments, *given.controls, *([given.weights] if given.weights else [])]


def _trends(given: Specification) -> dict[str, str]:
    """ "region * year" is a slope in years for each region."""
    split = [text.rpartition("*") for text in given.trends]
    if not all(group for group, _, _ in split) or len({group for group, _, _ in split}) < len(split):
        raise Mistake('Write each of `trends` as a group times a number, like "region * year", and one for each group.')
    return {group.strip(): time.strip() for group, _, time in split}


def fit(given: Specification, data: pl.DataFrame) -> Fit:
    roles = [given.y, *given.x, *given.instruments, *dict.fromkeys(given.controls)]
    if twice := [name for name in roles if roles.count(name) > 1]:
        raise Mistake(f"`{twice[0]}` has two roles. It is `y`, or one of `x`, `instruments` or `controls`.")
    if not (given.y and given.x) or 0 < len(given.instruments) < len(given.x):
        raise Mistake(
            "Give `y`, `x`, and no `instruments` or at least one for each of `x`. Other terms are `controls`."
        )
    schema, trends = data.schema, _trends(given)
    groups = {text: terms.group(text, schema) for text in [*given.absorb, *given.clusters, *given.average_by, *trends]}
    numbers = {text: terms.number(text, schema) for text in [*_numbers(given), *trends.values()]}
    wanted = pl.all_horizontal([terms.condition(text, schema) for text in given.where] or [True])
    if empty := [name for name in columns_of(given) if data.height and data[name].null_count() == data.height]:
        raise NoValues(empty[0])
    ids = {alias: pl.col(name) for alias, name in IDS.items() if name in schema}
    frame = data.filter(wanted).select(**(groups | numbers | ids))
    dropped = {"outside the sample": data.height - frame.height}
    if given.average_by:
        frame, averaged = _averaged(frame, given.average_by, list(numbers))
        dropped |= averaged
    results = two_stage(
        *(frame, given.y, given.x, given.instruments),
        controls=given.controls,
        absorb=given.absorb,
        trends=trends,
        clusters=given.clusters,
        weights=given.weights or None,
    )
    used = frame[results.partialled.index.to_numpy()]
    firms = (
        (used[FIRMS].explode() if given.average_by else used[FIRMS]).drop_nulls().n_unique() or None
        if FIRMS in ids
        else None
    )
    results = replace(results, dropped={**dropped, **results.dropped})
    return Fit(given, results, firms, float(used[given.y].to_numpy().mean()), _disclosure(given, used))


def _disclosure(given: Specification, used: pl.DataFrame) -> DisclosureMetadata | None:
    """For all the stages. An instrumented term rests on no more firms than its instruments do."""
    if given.marts and set(given.marts) <= PUBLIC_MARTS:
        return PUBLIC
    names, contributors = [*given.x, *given.instruments, *given.controls, "constant"], []
    for alias in (alias for alias in IDS if alias in used.columns):
        own = of_terms(used, names, given.y, within_firms=IDS[alias] in given.absorb, firm=alias).counts
        term, count = pl.col("term"), pl.col("n_firms")
        fewest = pl.min_horizontal(count, count.filter(term.is_in(given.instruments)).min())
        own = own.with_columns(n_firms=pl.when(term.is_in(given.x)).then(fewest).otherwise(count))
        contributors.append(Contributors(own, who=alias.strip()))
    return of_sample(*contributors) if contributors else None


def of_fits(fits: Sequence[Fit], labels: Sequence[str] = ("specification",)) -> DisclosureMetadata:
    """For a table with a row for each, which shows their terms but not their controls."""
    counts = [of_estimations([one.estimation("")], one.specification.x, by_term=False).counts for one in fits]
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
        listed("instrumented by", given.instruments) or "by least squares",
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
