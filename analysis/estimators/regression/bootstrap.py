"""The cluster bootstrap."""

from collections import Counter
from collections.abc import Callable, Iterator
from typing import TypeVar

import numpy as np

from tradewake.analysis.estimators.results import EstimationError

Estimate = TypeVar("Estimate")


def cluster_counts(clusters: int, draws: int, seed: int) -> Iterator[np.ndarray]:
    """For each draw with replacement, how often it holds each cluster."""
    generator = np.random.default_rng(seed)
    for _ in range(draws):
        yield np.bincount(generator.integers(clusters, size=clusters), minlength=clusters)


def cluster_bootstrap(
    estimate: Callable[[np.ndarray], Estimate], clusters: int, draws: int, seed: int
) -> tuple[dict[int, Estimate], Counter[str]]:
    """What `estimate` makes of each draw's `cluster_counts`, by the draw's number, and why the other draws failed."""
    estimates, failures = {}, Counter[str]()
    for draw, counts in enumerate(cluster_counts(clusters, draws, seed)):
        try:
            estimates[draw] = estimate(counts)
        except EstimationError as error:
            failures[str(error)] += 1
    return estimates, failures


def check_draws(draws: int) -> None:
    if draws < 0 or draws == 1:
        raise EstimationError("draws must be at least 2, or 0 to skip the bootstrap.")
