"""`product_dynamics` on the paper's grid: how long each step takes, and its moments beside the paper's.

    OMP_NUM_THREADS=1 python -m benchmarks.product_dynamics [NAME=VALUE ...]

Run as a script, it would offer benchmarks/coverage.py to numba as the package of that name.
The clock is CPU time, and includes compiling the solver.
"""

import sys
import tempfile
import time
from pathlib import Path

from tradewake.analysis.solve import solve

REQUIRED_ACCURACY = -3.8


def main() -> None:
    def progress(step: str) -> None:
        print(f"{time.process_time():6.1f} s  {step}", flush=True)

    with tempfile.TemporaryDirectory() as folder:
        solution = solve("product_dynamics", Path(folder), sys.argv[1:], progress=progress)
    progress("Done")
    for moment in solution.moments:
        print(f"{moment.name:46}{moment.model:12.4g}", "" if moment.paper is None else f"{moment.paper:10g}")
    print(*solution.warnings, sep="\n")
    error = next(moment.model for moment in solution.moments if moment.name == "mean_log10_euler_error")
    if error > REQUIRED_ACCURACY:
        sys.exit(f"The mean log10 Euler error is {error:.2f}, worse than {REQUIRED_ACCURACY}.")


if __name__ == "__main__":
    main()
