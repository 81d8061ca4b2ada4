"""Poisson pseudo-maximum likelihood with absorbed fixed effects."""

from tradewake.analysis.estimators.poisson.estimator import poisson
from tradewake.analysis.estimators.poisson.results import PoissonResults

__all__ = ["PoissonResults", "poisson"]
