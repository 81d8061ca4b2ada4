"""Reasons to doubt an estimate, as warnings."""

import numpy as np

from tradewake.analysis.estimators.regression.covariance import FEW_CLUSTERS
from tradewake.analysis.estimators.spillovers.bootstrap import BothSteps
from tradewake.analysis.estimators.spillovers.results import elasticities, markups
from tradewake.analysis.estimators.spillovers.sample import Sample

FEW_IN_PART = 10  # clusters in an industry, or on one side of a group


def doubts_about_fit(sample: Sample, fit: BothSteps) -> list[str]:
    notes = []
    if sample.spec.max_lag is None and len(sample.depths) < len(sample.all_depths):
        notes.append(
            f"The instruments stop at lag {sample.safe_depth}, where the paper takes all lags, because there are few "
            "countries and industries. max_lag overrides this."
        )
    if abs(fit.step_two.theta[0]) >= 1:
        notes.append("Persistence is not between -1 and 1, as system GMM assumes. There is no long-run effect.")
    if rivals := ", ".join(dict.fromkeys(f"{rho:.2f}" for rho in fit.step_two.rivals)):
        notes.append(
            "The criterion has more than one minimum, a sign of weak instruments. This is the lowest that was found; "
            f"persistence is {rivals} at the others."
        )
    inputs = elasticities(sample, fit)[:, :3]
    if (odd := ((inputs < 0) | (inputs > 1)).sum(axis=1) > 0).any():
        notes.append(f"An elasticity is not between 0 and 1 in industry {_industries(sample, odd)}.")
    if (odd := fit.step_one.expected_shock > 2).any():
        notes.append(
            f"Very small material shares more than halve the elasticity of materials in industry "
            f"{_industries(sample, odd)}. Look for outliers."
        )
    if sample.spec.industry_output and (markups(sample, fit) < 1).any():
        notes.append("A markup is below 1, which CES demand rules out.")
    return notes


def clusters_by_industry(sample: Sample) -> np.ndarray:
    industry, clusters = sample.cell_industry[sample.cell[sample.in_levels]], sample.cluster.max() + 1
    return np.bincount(np.unique(industry * clusters + sample.cluster[sample.in_levels]) // clusters)


def doubts_about_std_errors(sample: Sample, clusters: int, draws: int, failed: int, usable: bool) -> list[str]:
    notes = []
    if clusters < FEW_CLUSTERS:
        notes.append(
            f"There are only {clusters} clusters of {sample.spec.cluster}, so the standard errors and tests are "
            f"imprecise. Use the intervals given, which take t with {clusters - 1} degrees of freedom, not 1.96."
        )
    if sample.depths.max() > sample.safe_depth:
        notes.append(
            f"Lags beyond {sample.safe_depth} are many instruments for so few countries and industries, and can make "
            "the standard errors far too large."
        )
    if failed:
        outcome = (
            "Standard errors and tests rest on the others."
            if usable
            else "Too few are left for standard errors or tests."
        )
        notes.append(f"{failed} of {draws} bootstrap draws did not converge or did not identify the model. {outcome}")
    if group := sample.spec.group:
        member = sample.panel.lag(group)[sample.in_levels]
        fewest = min(np.unique(sample.cluster[sample.in_levels][member == side]).size for side in (0, 1))
        if fewest < FEW_IN_PART:
            notes.append(
                f"Standard errors can be far too small, because one side of {group} has few clusters: {fewest}."
            )
    within = clusters_by_industry(sample)
    if (within == 1).any():
        notes.append(
            "Elasticities have no standard errors where the industry is a single cluster: "
            f"{_industries(sample, within == 1)}. Cluster by firm for those."
        )
    if (few := (within > 1) & (within < FEW_IN_PART)).any():
        notes.append(
            f"Elasticities' standard errors tend to be too small where the industry has under {FEW_IN_PART} clusters: "
            f"{_industries(sample, few)}."
        )
    return notes


def _industries(sample: Sample, chosen: np.ndarray) -> str:
    return ", ".join(map(str, sample.industries.filter(chosen)))
