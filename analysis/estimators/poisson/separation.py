"""Finds the zeros that are predicted perfectly, and with which no estimate exists.

Correia, Guimarães and Zylkin's criterion: rows are separated if a combination of the terms and the fixed effects is
negative on them, 0 wherever the outcome is positive, and positive nowhere. Only the outcome's sign matters, so we take
Newton steps for that, which no skewed outcome can upset. A step is such a combination, and settles the question:

- If it lowers no zero's log mean by 1 or more, mean * (1 + step) is positive on every zero and solves the first-order
  conditions, which is impossible under separation.
- Otherwise the steps die out on all rows but the separated ones, and so come to meet the criterion.
"""

from collections.abc import Sequence
from itertools import islice

import numpy as np

from tradewake.analysis.estimators.poisson.newton import newton_steps
from tradewake.analysis.estimators.regression.design import Design
from tradewake.analysis.estimators.results import EstimationError

ONLY_ZEROS = "only zeros in an effect"
SEPARATED = "separated zeros"
TOLERANCE = 1e-6  # a step in a log mean that counts as none
CLEAR = 1e-2  # one that is surely not 0. Rows between the two are left to the next round
ZEROS_OFFSET = -4.0  # zeros start with little weight, which saves steps
MAX_ITER = 100


def without_empty_effects(design: Design, y: str, absorb: Sequence[str]) -> Design:
    """Less the levels whose outcome is always 0: the commonest separation, which needs no regression."""
    sample = design.sample
    while True:
        is_positive, empty = sample.numbers[y].to_numpy() > 0, np.zeros(len(sample), bool)
        if not is_positive.any():
            raise EstimationError(f"{y} is 0 in all {len(sample):,} usable rows, so there is nothing to explain.")
        for codes in (sample.codes[name] for name in absorb):
            empty |= (np.bincount(codes, is_positive) == 0)[codes]
        if not empty.any():
            return design if sample is design.sample else design.on(sample)
        sample = sample.without(empty, ONLY_ZEROS, absorb)


def without_separated(design: Design, y: str, terms: Sequence[str], absorb: Sequence[str]) -> Design:
    """`design` has no empty effects."""
    while (rows := _separated(design, y, design.independent(terms))).any():
        design = without_empty_effects(design.on(design.sample.without(rows, SEPARATED, absorb)), y, absorb)
    return design


def _separated(design: Design, y: str, terms: Sequence[str]) -> np.ndarray:
    """Some of the separated rows, if there are any."""
    is_zero = design.sample.numbers[y].to_numpy() == 0
    if not is_zero.any():
        return is_zero
    steps = newton_steps(design, terms, 1.0 - is_zero, ZEROS_OFFSET * is_zero, np.ones(len(is_zero)))
    for step in islice(steps, MAX_ITER):
        if step.change[is_zero].min() > -0.9:
            return np.zeros_like(is_zero)
        if step.change.max() < TOLERANCE and step.change[~is_zero].min() > -TOLERANCE:
            return step.change < -CLEAR
    raise EstimationError(
        f"The search for separated zeros of {y} did not converge. Some term nearly predicts them: look for extreme "
        "values and rare dummies."
    )
