"""How the cost grows: with one more argument, and with ten times the size. All in CPU time."""

import sys
import time
import timeit
import warnings
from contextlib import redirect_stdout
from functools import partial
from io import StringIO
from pathlib import Path
from tempfile import TemporaryDirectory

import matplotlib.pyplot as plt
import numpy as np
from limits import report

import vortex_spectra as vs
from vortex_spectra.cli import main

STRING = vs.vortex(beta=1, epsilon=0.3)
CONE = vs.cone(b=0.8)
#: A call is repeated until it has taken this many seconds, and its best time counts.
SECONDS = 0.6
#: The most that ten times the size may cost, for a method of linear and of quadratic cost. Each
#: leaves room for noise, and for arrays that no longer fit the processor's cache.
LINEAR = 15
QUADRATIC = 150
RADIAL_EQUATION = "R'' + R'/r + (E^2 - 1 - 1.5/r^2 - 0.3*r^2 - 0.2*r)*R = 0"


def seconds(call):
    times = []
    while sum(times) < SECONDS:
        times.append(timeit.timeit(call, timer=time.process_time, number=1))
    return min(times)


def compared(name, first, second, limit):
    """Return a row of the report: the time of the second call over that of the first."""
    before, after = seconds(first), seconds(second)
    return f"{name} ({1e3 * before:.3g} and {1e3 * after:.4g} ms)", after / before, "<=", limit


def run_command(words, *numbers):
    with redirect_stdout(StringIO()):
        if main([*words.split(), *map(str, numbers)]):
            raise RuntimeError(f"The command failed: {words}")


def with_one_more_argument():
    for count in (100, 400):
        for place, background, rotation in (("cone", CONE, 0.1), ("string", STRING, "0.3*(1 - P)")):
            static = partial(vs.spectrum, background, omega=0.5, levels=count)
            spinning = partial(static, rotation=rotation)
            yield compared(f"{count} levels on the {place}: rotation", static, spinning, 5)
    alone = partial(vs.spectrum, STRING, omega=0.5, levels=300)
    yield compared("300 levels: one derivative", alone, partial(alone, observables="dE_dflux"), 5)

    def bare_calls():
        return [vs.spectrum(STRING, omega=0.5) for _ in range(100)]

    totals = partial(vs.total_cross_section, STRING, charge=0.5, energy=np.linspace(1.2, 5, 20))
    yield compared("100 bare calls: total cross-sections at 20 energies", bare_calls, totals, 1.4)
    for count in (100, 300):
        landau = partial(vs.spectrum, STRING, omega=0, field=1)

        def both_spins(landau=landau, count=count):
            return [landau(s=s, levels=count // 2) for s in (1, -1)]

        moving = partial(landau, kz=0.5, levels=count)
        yield compared(f"{count} Landau levels: kz", both_spins, moving, 4)


def with_ten_times_the_size(folder):
    def levels(**arguments):
        return lambda count: partial(vs.spectrum, STRING, omega=0.7, levels=count, **arguments)

    def beam(call, **arguments):
        return lambda count: partial(call, STRING, energy=np.linspace(1.3, 3, count), **arguments)

    def scan(count):
        return partial(vs.scan, STRING, omega=np.geomspace(0.02, 5, count))

    def on_a_scan(call, *arguments):
        return lambda count: partial(call, scan(count)(), *arguments)

    def overlap(n):
        states = (vs.wavefunction(STRING, omega=0.7, n=n, j=j) for j in (0.5, 1.5))
        return vs.matrix_element(*states, "r")

    def figure(table):
        plt.close(vs.plot(table))

    def typed(count):
        return partial(vs.eigenvalues, RADIAL_EQUATION, levels=count)

    def metric_table(rows):
        r, path = np.linspace(0, 25, rows), folder / f"{rows}.txt"
        np.savetxt(path, np.column_stack([r, STRING.N(r), STRING.L(r)]), header="r N L")
        return partial(vs.read_metric, path)

    def rippled_metric(waves):
        lapse = f"1 + 0.01*exp(-r^2)*cos({waves}*r)"
        return partial(vs.from_functions, N=lapse, L="0.8*r + 0.2*tanh(r)")

    def vortex(winding):
        return partial(vs.vortex, beta=2, epsilon=0.05, winding=winding)

    def total(energy):
        return partial(vs.total_cross_section, STRING, energy=energy)

    def chiral(yukawa):
        return partial(vs.chiral_spectrum, STRING, yukawa=yukawa, levels=None)

    def density(count):
        return partial(vs.wavefunction(STRING, omega=0.7).density, np.linspace(0, 9, count))

    def waves(count):
        return partial(vs.phase_shifts, STRING, energy=2, j=np.arange(count) + 0.5)

    def angles(count):
        return partial(vs.cross_section, STRING, energy=2, angles=np.linspace(1, 3, count))

    def levels_command(count):
        return partial(run_command, "levels --beta 2 --epsilon 0.2 --omega 0.7 --levels", count)

    def phases_command(count):
        energies = np.linspace(1.3, 3, count)
        return partial(run_command, "phases --beta 2 --epsilon 0.2 --energy", *energies)

    sizes = {
        "levels": (levels(), 30, QUADRATIC),
        "levels of a boson": (levels(particle="boson"), 30, QUADRATIC),
        "levels with kz and a trap": (levels(kz=0.4), 20, QUADRATIC),
        "levels with rotation": (levels(rotation="0.2*(1 - P)"), 30, QUADRATIC),
        "levels with an entropy": (levels(observables="entropy"), 15, QUADRATIC),
        "levels by all solvers": (levels(method="all"), 15, QUADRATIC),
        "levels of a typed equation": (typed, 30, QUADRATIC),
        "nodes of two states": (lambda n: partial(overlap, n), 20, QUADRATIC),
        "energies of phase_shifts": (beam(vs.phase_shifts), 100, LINEAR),
        "energies of cross_section": (beam(vs.cross_section, angles=[1, 2]), 20, LINEAR),
        "energies of total_cross_section": (beam(vs.total_cross_section), 20, LINEAR),
        "partial waves of phase_shifts": (waves, 5, QUADRATIC),
        "angles of cross_section": (angles, 1000, LINEAR),
        "as the energy of a total": (total, 2, QUADRATIC),
        "as the yukawa of all chiral levels": (chiral, 5, QUADRATIC),
        "radii of a density": (density, 3000, LINEAR),
        "rows of a metric table": (metric_table, 500, QUADRATIC),
        "ripples of a metric's formula": (rippled_metric, 10, LINEAR),
        "as the winding of a vortex": (vortex, 1, QUADRATIC),
        "levels of the command levels": (levels_command, 30, QUADRATIC),
        "energies of the command phases": (phases_command, 30, LINEAR),
        "cases of a scan": (scan, 30, LINEAR),
        "cases in a figure": (on_a_scan(figure), 30, LINEAR),
        "cases in a LaTeX table": (on_a_scan(vs.latex), 30, LINEAR),
        "cases that are judged": (on_a_scan(vs.judge, [{"formula": "1 + n*omega"}]), 30, LINEAR),
    }
    for name, (call_of_size, usual, limit) in sizes.items():
        small, large = call_of_size(usual), call_of_size(10 * usual)
        yield compared(f"{usual} and {10 * usual} {name}", small, large, limit)


if __name__ == "__main__":
    # A thin spinning line warns of its closed timelike curves at every call.
    warnings.simplefilter("ignore", UserWarning)
    with TemporaryDirectory() as folder:
        sys.exit(report([*with_one_more_argument(), *with_ten_times_the_size(Path(folder))]))
