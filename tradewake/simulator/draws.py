"""What all parts of the simulator share."""

import zlib

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]

HOME = "CHL"
YEARS = range(2002, 2014)  # a study of fewer years has the last ones
CRISIS = 2009
WINSORIZE = 0.01


def stream(seed: int, name: str) -> np.random.Generator:
    """Each part draws from its own stream, so a new part changes no other."""
    return np.random.default_rng([seed, zlib.crc32(name.encode())])
