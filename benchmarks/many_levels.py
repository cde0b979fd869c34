"""400 levels against 40, for each solver: the time, and the memory of the whole process."""

import resource
import sys
import time
import timeit
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import product

from limits import report

import vortex_spectra as vs
from vortex_spectra.solvers.levels import METHODS

#: For each solver, without and with kz: the most for 400 levels over 40, and the most MB.
LIMITS = {
    "galerkin": [(155, 560), (100, 500)],
    "pruefer": [(72, 210), (66, 330)],
    "second_order": [(92, 180), (76, 330)],
}


def measure(case):
    method, kz = case
    call = partial(vs.spectrum, vs.vortex(1, 0.3), omega=0.5, kz=kz, method=method)
    few, many = (
        min(timeit.repeat(partial(call, levels=n), timer=time.process_time, number=1, repeat=times))
        for n, times in ((40, 3), (400, 1))
    )
    name = f"{method}, {'with kz' if kz else 'bare'}"
    growth, memory = LIMITS[method][1 if kz else 0]
    return [
        (f"{name}: 400 levels over 40", many / few, "<=", growth),
        (f"{name}: MB", resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e3, "<=", memory),
    ]


if __name__ == "__main__":
    with ProcessPoolExecutor(max_tasks_per_child=1) as pool:
        rows = pool.map(measure, product(METHODS, (None, 0.7)))
        sys.exit(report(row for pair in rows for row in pair))
