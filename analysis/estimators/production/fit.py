"""What a method finds in one sample."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np


@dataclass(frozen=True)
class MethodFit:
    elasticities: np.ndarray  # (terms,)
    productivity: np.ndarray  # (rows,): omega + epsilon
    residuals: np.ndarray  # (rows used,): epsilon, or those of a linear estimator's equation
    omega: np.ndarray | None = None  # (rows,)
    solution: np.ndarray | None = None  # in the solver's own coordinates: where bootstrap draws start
    roots: np.ndarray | None = None  # (roots, terms), the chosen one first
    influence: np.ndarray | None = None  # (rows used, terms), of a linear estimator
    parameters: int = 0  # of a linear estimator, for its degrees of freedom
    diagnostics: Mapping[str, float] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()
