"""Table E.1 of "Venting Out" at full size, beside the paper's: python -m benchmarks.slump_monte_carlo [NAME=VALUE]

Run as a script, it would have numba import the coverage.py beside it.
"""

import sys
import time

from tradewake.analysis.structural.registry import read_parameters
from tradewake.analysis.structural.venting.monte_carlo import MODEL

if __name__ == "__main__":
    parameters = read_parameters(MODEL, sys.argv[1:])
    if "runs" not in parameters.model_fields_set:
        parameters = parameters.model_copy(update={"runs": 500})
    start = time.process_time()
    table = MODEL.solve(parameters, None, lambda step: print(step, file=sys.stderr)).exhibits[0].table
    print(table.write_csv(float_precision=3))
    print(f"{time.process_time() - start:.0f} s of CPU")
