"""Many levels, for each solver: the time, and the memory of the whole process."""

import resource
import sys
import time
import timeit
from concurrent.futures import ProcessPoolExecutor
from functools import partial

from limits import report, yardstick

import vortex_spectra as vs

#: For a solver, kz and a number of levels: the most yardsticks, and the most MB.
LIMITS = {
    ("galerkin", None, 400): (2000, 560),
    ("galerkin", 0.7, 400): (9600, 500),
    ("pruefer", 0.7, 400): (4000, 330),
    ("pruefer", None, 2000): (7200, 300),
    ("second_order", None, 400): (2000, 200),
    ("second_order", 0.7, 400): (7000, 330),
}


def measure(case):
    (method, kz, count), (longest, memory) = case, LIMITS[case]
    call = partial(vs.spectrum, vs.vortex(1, 0.3), omega=0.5, kz=kz, method=method)
    call(levels=3)
    timed = partial(timeit.timeit, timer=time.process_time)
    before, ours, after = (
        timed(yardstick, number=100),
        timed(partial(call, levels=count), number=1),
        timed(yardstick, number=100),
    )
    name = f"{count} levels by {method}{', with kz' if kz else ''}"
    return [
        (f"{name}: yardsticks", 200 * ours / (before + after), "<=", longest),
        (f"{name}: MB", resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e3, "<=", memory),
    ]


if __name__ == "__main__":
    with ProcessPoolExecutor(max_tasks_per_child=1) as pool:
        sys.exit(report(row for pair in pool.map(measure, LIMITS) for row in pair))
