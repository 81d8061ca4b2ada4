"""The time-varying fixed effects d of equation A.6. They vary only by cell (country and industry) and year."""

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from tradewake.analysis.estimators.regression.absorption import FixedEffects
from tradewake.analysis.estimators.regression.sample import without_gaps


def dummies(codes: np.ndarray, values: np.ndarray | None = None) -> sparse.csr_array:
    values = np.ones(len(codes)) if values is None else values
    return sparse.csr_array((values, (np.arange(len(codes)), codes)), (len(codes), codes.max() + 1))


def effect_matrix(
    country: np.ndarray, industry: np.ndarray, years: np.ndarray, extra: Sequence[str]
) -> sparse.csr_array:
    """A row for each cell and year, the year running fastest. Collinear columns stay: only fitted values are used."""
    cell, period = np.divmod(np.arange(len(country) * len(years)), len(years))
    trend = (years - years.mean())[period]
    families = [dummies(period)]
    for name, codes in (("country_year", country[cell]), ("industry_year", industry[cell])):
        families += [dummies(codes * len(years) + period)] if name in extra else [dummies(codes), dummies(codes, trend)]
    return sparse.hstack(families, format="csr")


def time_varying_effects(
    country: np.ndarray,
    industry: np.ndarray,
    year: np.ndarray,
    extra: Sequence[str] = (),
    firm: np.ndarray | None = None,
) -> FixedEffects:
    """The same effects, and the firms' if given, for absorbing from rows. The arrays hold whole numbers, by row."""
    period = without_gaps(year - year.min())
    effects, trends = [period] if firm is None else [period, without_gaps(firm)], {}
    for name, codes in (("country_year", country), ("industry_year", industry)):
        if name not in extra:
            trends[len(effects)] = year.astype(float)
        effects.append(without_gaps(codes * (period.max() + 1) + period if name in extra else codes))
    return FixedEffects(effects, trends)
