"""Regressions on, or instrumented by, a share-weighted sum of shocks, with exposure-robust standard errors."""

from tradewake.analysis.estimators.shift_share.estimate import shift_share_iv
from tradewake.analysis.estimators.shift_share.results import ShiftShareResults

__all__ = ["ShiftShareResults", "shift_share_iv"]
