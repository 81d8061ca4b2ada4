"""Exposure-robust inference for several terms, whose shocks are those of markets (products by countries) by year."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from tradewake.analysis.estimators.regression.covariance import FEW_CLUSTERS, intersection, meat
from tradewake.analysis.estimators.results import EstimationError, Results
from tradewake.analysis.estimators.shift_share.sample import Sample

FEWEST = 2  # effective clusters. The scores sum to zero, so one cluster alone has an error of zero


@dataclass(frozen=True, repr=False)
class TermResults(Results):
    df: np.ndarray  # type: ignore[assignment]  # each term has its own


def market_variance(scores: np.ndarray, product: np.ndarray, country: np.ndarray) -> np.ndarray:
    """The variance of scores, years by markets by terms, that are correlated within products and country-years."""
    pairs = intersection(product, country)
    # What countries add is a difference. Its negative part is left out, or the variance could come out near zero.
    values, vectors = np.linalg.eigh(np.sum([meat(year, country) - meat(year, pairs) for year in scores], axis=0))
    return meat(scores.sum(axis=0), product) + vectors * np.maximum(values, 0) @ vectors.T


def term_results(
    sample: Sample,
    params: pd.Series,
    own: np.ndarray,
    yearly: np.ndarray,
    clusters: np.ndarray,
    *,
    units: str = "products or country-years",
    without_common: str = "The recentred estimates do not use those shocks.",
) -> Results:
    """`own` is the variance from the markets' own parts, and `yearly` holds the scores of the common parts."""
    terms, cov = params.index, own + meat(yearly)
    if (clusters < FEWEST).any():
        raise EstimationError(
            f"The exposure behind {', '.join(terms[clusters < FEWEST])} amounts to fewer than {FEWEST} {units} "
            "of equal weight, which is too few for exposure-robust standard errors."
        )
    common = 1 - np.diag(own) / np.diag(cov)
    # Satterthwaite's degrees of freedom for a sum of two variances.
    df = 1 / ((1 - common) ** 2 / (clusters - 1) + common**2 / max(len(yearly) - 1, 1))
    notes = []
    if few := ", ".join(terms[clusters < FEW_CLUSTERS]):
        notes.append(
            f"The exposure behind {few} amounts to fewer than {FEW_CLUSTERS} {units} of equal "
            "weight, so these standard errors are imprecise. Use the intervals given, which do not take 1.96."
        )
    if shared := ", ".join(terms[common > 0.5]):
        notes.append(
            f"Most of the variance of {shared} comes from the {len(yearly)} yearly shocks that all markets share, so "
            f"these standard errors tend to be too small. {without_common}"
        )
    return TermResults(params, pd.DataFrame(cov, terms, terms), len(sample), df, sample.dropped, tuple(notes))
