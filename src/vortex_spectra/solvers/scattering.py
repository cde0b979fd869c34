"""What a solver must give for scattering: the regular solution at the outer end of the system."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from vortex_spectra.arrays import Array
from vortex_spectra.solvers.system import RadialSystem
from vortex_spectra.solvers.window import Window

#: Takes energies, and returns the angle of (U, stretch × V) with its whole turns. The stretch is
#: `Window.stretch`.
Angles = Callable[[Array], Array]


class WaveSolver(NamedTuple):
    """One method of finding that angle, from which a phase shift follows."""

    name: str
    #: Yields the angles on ever finer meshes, each with half the steps' length of the one before.
    meshes: Callable[[RadialSystem, Window], Iterator[Angles]]
    #: Takes the last phases and their last two changes, and returns the best phases and errors.
    best: Callable[[Array, Array, Array], tuple[Array, Array]]
