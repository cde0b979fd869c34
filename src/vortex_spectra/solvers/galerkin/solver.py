"""The Galerkin solver: it picks Laguerre functions where they suit, and else finite elements.

The *window* is the semiclassical estimate of which levels are wanted and where they live, with the
squared local wavenumber p². A *breakpoint* is a kink or a jump of a coefficient. `localisation`
measures where the states of either basis live, so that a study's leakage filter can reject those
that lean on the end of the radial interval.
"""

import numpy as np

from vortex_spectra.arrays import Array
from vortex_spectra.inputs.limits import MAX_BASIS_SIZE
from vortex_spectra.solvers import trial_energy
from vortex_spectra.solvers.galerkin import elements, laguerre
from vortex_spectra.solvers.galerkin.elements import Elements
from vortex_spectra.solvers.galerkin.mesh import inner_breakpoints
from vortex_spectra.solvers.galerkin.pencil import TAIL_START, Pencil
from vortex_spectra.solvers.interface import Solver
from vortex_spectra.solvers.system import Levels, RadialSystem
from vortex_spectra.solvers.window import Window

#: Past this many Laguerre functions, and two for each level, finite elements are the cheaper basis.
LAGUERRE_SIZE = 220
#: With more breakpoints than this, as from a long table, elements that follow each would be too
#: many.
MOST_BREAKPOINTS = 60
#: A dip in p² of this fraction of its peak parts two wells.
BARRIER = 1e-3


def solve(system: RadialSystem, window: Window, tol: float) -> Levels:
    """Return the window's levels, to the relative error `tol`."""
    return converge(system, window, tol)[0]


def converge(system: RadialSystem, window: Window, tol: float) -> tuple[Levels, Pencil | Elements]:
    """Return the levels, and the basis that gave them, which the leakage filter will examine.

    Laguerre functions are tried if the states have a Gaussian tail and one well. If they do not
    converge at a moderate size, or do not apply, finite elements are used.
    """
    breakpoint_count = system.breakpoints.size and inner_breakpoints(system, window).size
    if system.gaussian and not 0 < breakpoint_count <= MOST_BREAKPOINTS and _has_one_well(window):
        # With many breakpoints elements are costly, so the Laguerre basis may grow further.
        most = (
            MAX_BASIS_SIZE // 3 if breakpoint_count else max(LAGUERRE_SIZE, 2 * (window.count or 0))
        )
        converged = laguerre.converge(system, window, tol, most)
        if converged:
            return converged
    return elements.converge(system, window, tol)


def _has_one_well(window: Window) -> bool:
    """Tell whether no barrier divides the classically allowed region.

    A Laguerre basis may converge on the states of one well, and never see those of another.
    """
    # p² of the first channel, at its largest over the window's energies.
    p2 = window.p2[0]
    # `rims` is p² with every dip between two peaks filled in. A dip with a rim below -peak lies
    # deep in the forbidden region, and is ignored.
    rims = np.minimum(np.maximum.accumulate(p2), np.maximum.accumulate(p2[::-1])[::-1])
    peak = abs(p2.max())
    return not ((rims - p2 > BARRIER * peak) & (rims > -peak)).any()


def localisation(pencil: Pencil | Elements, states: Array, samples: int = 1) -> dict[str, Array]:
    """Measure the density ρ = (U² + V²)/N of some states on 0 < r < r_max, as in Supplement I C.

    Args:
        pencil: The diagonalised basis.
        states: The indices of some of its states.
        samples: In a Laguerre basis, ρ is also evaluated on this many even steps up to r_max.

    Returns:
        Four measures, each as [state]. The tail probability is the fraction of ∫ρ dr in the last
        tenth of the interval, and the boundary ratio is ρ(r_max)/max ρ. The other two are the mean
        radius, and the radius at which ρ peaks.
    """
    r_max = pencil.r_max
    density = pencil.density(states)
    probability = np.where(pencil.r < r_max, density * pencil.dr, 0.0)
    total = probability.sum(axis=1)
    radii = pencil.r
    if isinstance(pencil, Pencil):
        even = r_max * np.arange(1, samples + 1) / samples
        radii, density = np.append(radii, even), np.hstack([density, pencil.density(states, even)])
    return {
        "tail_probability": probability[:, pencil.r > TAIL_START * r_max].sum(axis=1) / total,
        "boundary_ratio": density[:, -1] / density.max(axis=1),
        "mean_radius": probability @ pencil.r / total,
        "peak_radius": radii[density.argmax(axis=1)],
    }


SOLVER = Solver("galerkin", solve, trial_energy.solve)
