"""Estimators: a polars or pandas frame in, a result out, and no warehouse."""

from tradewake.analysis.estimators.bacon import bacon
from tradewake.analysis.estimators.decomposition import decompose_productivity
from tradewake.analysis.estimators.dynamic_panel import dynamic_panel
from tradewake.analysis.estimators.fixed_effects import fixed_effects
from tradewake.analysis.estimators.local_projection import local_projection
from tradewake.analysis.estimators.poisson import poisson
from tradewake.analysis.estimators.production import production_function
from tradewake.analysis.estimators.results import EstimationError, Results
from tradewake.analysis.estimators.revenue_productivity import revenue_productivity
from tradewake.analysis.estimators.shift_share import shift_share_iv
from tradewake.analysis.estimators.spillovers import productivity_spillovers
from tradewake.analysis.estimators.two_stage import two_stage

__all__ = [
    "EstimationError",
    "Results",
    "bacon",
    "decompose_productivity",
    "dynamic_panel",
    "fixed_effects",
    "local_projection",
    "poisson",
    "production_function",
    "productivity_spillovers",
    "revenue_productivity",
    "shift_share_iv",
    "two_stage",
]
