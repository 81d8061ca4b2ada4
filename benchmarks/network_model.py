"""The network model at the paper's size: its time and memory.

Run `python -m benchmarks.network_model [NAME=VALUE ...]`. As a script, numba would import our coverage.py.
"""

import resource
import sys
import tempfile
import time
from pathlib import Path

from tradewake.analysis.solve import solve

PAPER = {"home_types": "13000", "foreign_types": "40000"}


def main() -> None:
    settings = PAPER | dict(word.split("=", 1) for word in sys.argv[1:])
    with tempfile.TemporaryDirectory() as out:
        solution = solve("network", Path(out), [f"{name}={value}" for name, value in settings.items()])
    for moment in solution.moments:
        print(f"{moment.name:42}{moment.model:14.5g}  {'' if moment.paper is None else moment.paper}")
    for name, value in solution.solver.items():
        print(f"{name:52}{value:.3g}")
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20  # KiB on Linux
    print(*solution.warnings, f"{time.process_time():.0f} s of CPU, {peak:.2f} GiB at the peak", sep="\n")


if __name__ == "__main__":
    main()
