"""A test statistic, with its null and its p-value."""

import math
from dataclasses import dataclass, field
from typing import Self

from scipy import stats


@dataclass(frozen=True)
class HypothesisTest:
    """A test's statistic, with its distribution under the null.

    Attributes
    ----------
    null : str
        The null hypothesis, in words.
    stat : float
        Standard normal if `df` is None, F if there is a `df_denom`, and otherwise chi-squared.
    df, df_denom : int or None
        The degrees of freedom.
    pvalue : float
        Both tails of a normal statistic, or the upper tail of another.
    reason : str or None
        Why the test is undefined. `stat` and `pvalue` are then NaN.

    Examples
    --------
    >>> from tradewake.analysis.estimators.hypothesis import HypothesisTest
    >>> print(HypothesisTest("the instruments are valid", 3.84, df=1))
    chi2(1) = 3.84, p = 0.0500 (null: the instruments are valid)
    """

    null: str
    stat: float
    df: int | None = None
    reason: str | None = None
    df_denom: int | None = field(default=None, kw_only=True)

    @classmethod
    def undefined(cls, null: str, reason: str, df: int | None = None) -> Self:
        return cls(null, math.nan, df, reason)

    @property
    def pvalue(self) -> float:
        if self.df is None:
            return float(2 * stats.norm.sf(abs(self.stat)))
        return float(
            stats.f.sf(self.stat, self.df, self.df_denom) if self.df_denom else stats.chi2.sf(self.stat, self.df)
        )

    def __str__(self) -> str:
        if self.reason:
            return f"undefined, because {self.reason}"
        name = "z" if self.df is None else f"F({self.df}, {self.df_denom})" if self.df_denom else f"chi2({self.df})"
        return f"{name} = {self.stat:.2f}, p = {self.pvalue:.4f} (null: {self.null})"
