"""What the data cannot identify, and the message that says so."""

from dataclasses import replace

import numpy as np

from tradewake.analysis.estimators.regression.rank import compress, independent_columns
from tradewake.analysis.estimators.results import EstimationError
from tradewake.analysis.estimators.spillovers.algebra import TOLERANCE
from tradewake.analysis.estimators.spillovers.effects import time_varying_effects
from tradewake.analysis.estimators.spillovers.gmm import StepTwo
from tradewake.analysis.estimators.spillovers.moments import Moments
from tradewake.analysis.estimators.spillovers.sample import Sample, matrix
from tradewake.analysis.estimators.spillovers.shares import StepOne
from tradewake.analysis.estimators.spillovers.specification import PERSISTENCE


def screen_terms(sample: Sample) -> tuple[Sample, np.ndarray]:
    """Keep the terms that vary net of firm and time-varying effects. Also returns the proxies' net deviations.

    Without this check GMM would still give a number for such a term, from chance correlations with the instruments.
    """
    panel, spec, rows = sample.panel, sample.spec, sample.in_levels
    industry = sample.cell_industry[sample.cell[rows]]
    for name in (spec.columns.capital, spec.columns.labour):
        moves = np.bincount(industry, (panel[name] != panel.lag(name))[rows]) > 0
        if not moves.all():
            still = ", ".join(map(str, sample.industries.filter(~moves)))
            raise EstimationError(f"{name} never changes within a firm of industry {still}. Leave that industry out.")

    names = [*sample.spillovers, *filter(None, [spec.industry_output]), *spec.controls]
    collinear, squares = _net_of_effects(sample, names)
    reason = "collinear with the firm effects, the time-varying effects and the terms before them"
    if needed := [name for name in collinear if name not in spec.controls]:
        raise EstimationError(f"These are {reason}: {', '.join(needed)}. Leave them out, or use fewer effects.")
    if spec.instruments:
        useless, _ = _net_of_effects(sample, sample.outside)
        if len(sample.outside) - len(useless) < len(sample.spillovers):
            raise EstimationError(
                f"Too few external instruments are left, since these are {reason}: {', '.join(useless)}."
            )
    if collinear:
        spec = replace(spec, controls=[name for name in spec.controls if name not in collinear])
        note = f"Left out, because they are {reason}: {', '.join(collinear)}."
        sample = replace(sample, spec=spec, notes=[*sample.notes, note])
    return sample, np.sqrt(squares[: len(spec.proxies)] / (rows.sum() - 1))


def _net_of_effects(sample: Sample, names: list[str]) -> tuple[list[str], np.ndarray]:
    """Which of the lagged columns add nothing to the effects and the columns before, and each one's sum of squares."""
    panel, rows = sample.panel, sample.in_levels
    values = np.asfortranarray(np.nan_to_num(matrix(panel, names)[panel.earlier(1)[rows]], copy=False))
    cell, lengths = sample.cell[rows], np.linalg.norm(values, axis=0)
    effects = time_varying_effects(
        sample.cell_country[cell], sample.cell_industry[cell], panel.year[rows], sample.spec.effects, panel.firm[rows]
    )
    net = compress(effects.absorb(values))
    kept = independent_columns(net, lengths, np.sqrt(TOLERANCE))
    return [name for name, varies in zip(names, kept, strict=True) if not varies], (net**2).sum(axis=0)


def check_shares(sample: Sample, step_one: StepOne) -> None:
    if not (step_one.materials[step_one.rows > 0] < 1).any():
        raise EstimationError(
            f"The elasticity of materials is 1 or more in every industry. {sample.spec.columns.share} must be the log "
            "of material costs over sales."
        )


def check_size(sample: Sample, moments: Moments) -> None:
    rows, count = int(sample.in_levels.sum()), len(moments.root)
    if rows <= count:
        raise EstimationError(f"There are too few observations: {rows:,} for {count} instruments and the effects.")


def check_identified(sample: Sample, step_two: StepTwo) -> None:
    c = sample.spec.columns
    inputs = [f"{name} in industry {label}" for name in (c.capital, c.labour) for label in sample.industries]
    names = [PERSISTENCE, *inputs, *filter(None, [sample.spec.industry_output]), *sample.terms]
    # The group's level, which comes last, is often absorbed by the industry or country effects.
    if lost := [name for name, known in zip(names, step_two.identified, strict=False) if not known]:
        raise EstimationError(
            f"The instruments cannot tell these apart: {', '.join(lost)}. They are collinear, or have too few "
            "observations. Leave some of them out."
        )
