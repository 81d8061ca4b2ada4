"""Applies the rules to one table: first to each cell, then to what its totals would give away."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from tradewake.analysis.output.release.evidence import Evidence, gather
from tradewake.analysis.output.release.secondary_suppression import protect
from tradewake.analysis.results.disclosure import DisclosureMetadata
from tradewake.settings.disclosure import Rules

FEW, DOMINATED, UNDECLARED, PROTECTS = "too few firms", "dominance", "not declared", "protects another cell"
FOR_A_QUANTILE = 4  # times the fewest firms, so that as many lie beyond a quartile
DIGITS = 2  # of a quantile


@dataclass(frozen=True)
class Verdict:
    table: pl.DataFrame  # what may leave, with the column `withheld`
    fewest: dict[str, int]  # firms, sellers and buyers in any cell that leaves
    rules: list[str]  # that those cells passed
    released: int  # cells
    withheld: pl.DataFrame  # row, column and reason. Confidential: a reason says something about the cell


def judge(table: pl.DataFrame, disclosure: DisclosureMetadata, rules: Rules) -> Verdict:
    columns = [name for name in table.columns if name not in disclosure.labels]
    evidence = [gather(table, contributors, columns, rules) for contributors in disclosure.contributors]
    is_public = np.zeros(table.height, bool)
    for label, values in disclosure.public_rows.items():
        is_public |= table[label].is_in(values).fill_null(False).to_numpy()
    reasons = {name: _reasons(name, table.height, evidence, disclosure, rules) for name in columns}
    for name in columns:
        reasons[name][is_public] = ""
    _protect_totals(table, disclosure, evidence, reasons, rules)

    hidden = {name: reason != "" for name, reason in reasons.items()}
    any_hidden = np.any([np.zeros(table.height, bool), *hidden.values()], axis=0)
    if disclosure.hides_rows:
        hidden = dict.fromkeys(columns, any_hidden)
    shown = table.with_columns(
        pl.col(name).cast(pl.Float64).round_sig_figs(DIGITS) for name in disclosure.quantiles if name in columns
    )
    shown = shown.with_columns(pl.when(~pl.Series(hidden[name])).then(shown[name]).alias(name) for name in columns)
    shown = shown.with_columns(withheld=pl.Series(any_hidden))
    cells = [(i + 1, name, str(why[i])) for name, why in reasons.items() for i in np.flatnonzero(why != "").tolist()]
    return Verdict(
        shown.filter(~pl.col("withheld")) if disclosure.hides_rows else shown,
        _fewest(evidence, {name: ~rows & ~is_public for name, rows in hidden.items()}),
        _passed(disclosure, evidence, rules),
        sum(int(shown[name].count()) for name in columns),
        pl.DataFrame(cells, {"row": pl.Int64, "column": pl.String, "reason": pl.String}, orient="row"),
    )


def _reasons(
    column: str, height: int, evidence: list[Evidence], disclosure: DisclosureMetadata, rules: Rules
) -> np.ndarray:
    own = [one for one in evidence if column in one.columns]
    reasons = np.full(height, "" if any(not one.is_part for one in own) else UNDECLARED, object)
    for one in own:
        times = FOR_A_QUANTILE if column in disclosure.quantiles and not one.is_part else 1
        reasons[one.is_dominated] = DOMINATED
        reasons[(one.firms < times * rules.fewest_firms) & ~one.is_idle] = FEW
    return reasons


def _protect_totals(
    table: pl.DataFrame,
    disclosure: DisclosureMetadata,
    evidence: list[Evidence],
    reasons: dict[str, np.ndarray],
    rules: Rules,
) -> None:
    """Until nothing changes, since a cell hidden for one total can be given away by another."""
    totals = [total for total in disclosure.totals if set(total.columns) <= set(reasons)]
    changed = True
    while changed:
        changed = False
        for columns in dict.fromkeys(tuple(total.columns) for total in totals):
            hidden = np.any([reasons[name] != "" for name in columns], axis=0)
            same = [total for total in totals if tuple(total.columns) == columns]
            own = [one for one in evidence if set(columns) & set(one.columns)]
            for name, rows in protect(table, same, hidden, own, rules).items():
                new = rows & (reasons[name] == "")
                reasons[name][new] = PROTECTS
                changed |= bool(new.any())


def _fewest(evidence: list[Evidence], shown: dict[str, np.ndarray]) -> dict[str, int]:
    counts: dict[str, list[int]] = {}
    for one in evidence:
        if one.columns:
            rows = np.any([shown[name] for name in one.columns], axis=0) & ~one.is_idle
            counts.setdefault(one.who, []).extend(one.firms[rows].tolist())
    return {who: min(some) for who, some in counts.items() if some}


def _passed(disclosure: DisclosureMetadata, evidence: list[Evidence], rules: Rules) -> list[str]:
    return [
        *(f"at least {rules.fewest_firms} {who}" for who in dict.fromkeys(one.who for one in evidence)),
        *([rules.dominance] if any(one.amounts.any() for one in evidence) else []),
        *(["not recoverable from its totals"] if disclosure.totals else []),
        *(
            [f"quantiles of {FOR_A_QUANTILE * rules.fewest_firms} firms or more, rounded"]
            if disclosure.quantiles
            else []
        ),
    ]
