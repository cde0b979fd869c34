"""What a solver must provide: `Solver` for levels, and `WaveSolver` for scattering.

The code above `solvers/` knows a solver only as one of these two records. `system.py` defines the
radial system and its components U and V, and `window.py` the estimate of where the states live.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from vortex_spectra.arrays import Array
from vortex_spectra.solvers.energy_dependent import EnergyDependentSystem
from vortex_spectra.solvers.system import Levels, RadialSystem
from vortex_spectra.solvers.window import Window

#: Takes a trial energy, a number of levels and a tolerance. Returns the levels of the static system
#: that an `EnergyDependentSystem` becomes at that trial energy.
StaticSolver = Callable[[float, int | None, float], Levels]
#: Takes energies, and returns for each the angle of (U, stretch × V) at the outer end, with its
#: whole turns. (U, V) is the regular solution, and the factor on V is `Window.stretch`.
Angles = Callable[[Array], Array]


class Solver(NamedTuple):
    """One method of finding levels."""

    name: str
    #: Takes a system, a window and `tol`. Returns the levels that the window asks for, each with an
    #: error of at most `tol` times `window.scale(E)`. Otherwise it raises a ConvergenceError with
    #: the cause, or a WindowError to ask for a wider window.
    solve: Callable[[RadialSystem, Window, float], Levels]
    #: Takes a system whose coefficients hold E, a number of levels (None for all), `tol`, and a
    #: solver of its static systems. Returns the lowest levels.
    solve_energy_dependent: Callable[
        [EnergyDependentSystem, int | None, float, StaticSolver], Levels
    ]


class WaveSolver(NamedTuple):
    """One method of finding the `Angles` of a wave, from which its phase shift follows."""

    name: str
    #: Yields the angles on ever finer meshes, each with half the steps' length of the one before.
    meshes: Callable[[RadialSystem, Window], Iterator[Angles]]
    #: Takes the phases on the last mesh, their last change and the change before that. Returns the
    #: best estimate of the phases, and its error.
    best: Callable[[Array, Array, Array], tuple[Array, Array]]
