"""Instrumental variables with absorbed fixed effects, and the tests that say whether to believe it."""

from tradewake.analysis.estimators.two_stage.estimator import two_stage
from tradewake.analysis.estimators.two_stage.results import TwoStage

__all__ = ["TwoStage", "two_stage"]
