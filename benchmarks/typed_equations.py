"""A newly typed Schrödinger equation against pyslise, as ratios of CPU time within one run.

The equation is -u'' + (3/4r² + r² + 2 exp(-r²)) u = E u. Our time includes parsing it, and all that
pyslise is given by hand: the ends of the interval and the slope at its start.
"""

import math
import sys
import time
import timeit
from itertools import pairwise

import numpy as np
from limits import report
from pyslise import Pyslise

import vortex_spectra as vs

TOLERANCE = 1e-10
#: pyslise starts here, with u = r^1.5.
START = 1e-4
#: It ends this far beyond the turning point of the highest level.
MARGIN = 4.2
#: On the long interval of many levels pyslise silently drops some. So each band gets its own.
BANDS = {40: [0, 40], 400: [0, 100, 200, 400], 2000: [*range(0, 2001, 100)]}
#: For each number of levels, the repetitions and the highest ratio of our time to pyslise's. At 40
#: levels, reading the equation and finding its interval and mesh alone take as long as pyslise.
LIMITS = {40: (20, 3), 400: (5, 1), 2000: (2, 1)}


def potential(r):
    return 0.75 / (r * r) + r * r + 2 * math.exp(-r * r)


def by_pyslise(count):
    """Return the lowest `count` levels from pyslise."""
    levels = []
    for first, last in pairwise(BANDS[count]):
        problem = Pyslise(potential, START, math.sqrt(4 * last + 4) + MARGIN, tolerance=TOLERANCE)
        levels += problem.eigenvaluesByIndex(first, last, (1.0, 1.5 / START), (0.0, 1.0))
    return np.array([energy for _, energy in levels])


def by_us(count):
    """Return the same from `vs.eigenvalues`."""
    equation = "-u'' + (0.75/r^2 + r^2 + 2*exp(-r^2))*u = E*u"
    return vs.eigenvalues(equation, levels=count, tol=TOLERANCE)["E"].to_numpy()


def measure(count):
    """Check that the two agree, and return a row for `report` with the ratio of the best times."""
    repetitions, limit = LIMITS[count]
    np.testing.assert_allclose(by_us(count), by_pyslise(count), rtol=TOLERANCE)
    times = [
        [
            timeit.timeit(lambda f=f: f(count), timer=time.process_time, number=1)
            for f in (by_us, by_pyslise)
        ]
        for _ in range(repetitions)
    ]
    ours, theirs = 1e3 * np.min(times, axis=0)
    name = f"{count} typed levels over pyslise ({ours:.1f} ms and {theirs:.1f} ms)"
    return name, ours / theirs, "<=", limit


if __name__ == "__main__":
    sys.exit(report(map(measure, LIMITS)))
