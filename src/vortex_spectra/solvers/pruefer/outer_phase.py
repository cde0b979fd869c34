"""The Pruefer phase of the regular solution, propagated to the outer end."""

from collections.abc import Iterator
from functools import partial

from vortex_spectra.arrays import Array
from vortex_spectra.solvers.pruefer.magnus import GAIN, extrapolated
from vortex_spectra.solvers.pruefer.phase import Mismatch, shooting_mesh
from vortex_spectra.solvers.scattering import Angles, WaveSolver
from vortex_spectra.solvers.starts import extended
from vortex_spectra.solvers.system import RadialSystem
from vortex_spectra.solvers.window import Window

#: How often the coarsest mesh is halved.
HALVINGS = range(1, 9)


def _meshes(system: RadialSystem, window: Window) -> Iterator[Angles]:
    """Yield θ_L at the outer end as a function of E, on ever finer meshes."""
    coarsest, scaling = shooting_mesh(system, window)[:1], (window.energies.floor, window.stretch())
    for halvings in HALVINGS:
        mesh = extended(system, coarsest, halvings)
        yield partial(
            _angles, Mismatch(system, mesh, 2**halvings, window.starts(system, mesh), *scaling)
        )


def _angles(phases: Mismatch, energies: Array) -> Array:
    return phases(energies)[:, 0]


def _best(phases: Array, change: Array, change_before: Array) -> tuple[Array, Array]:
    """Extrapolate the phases to steps of zero length, as the levels are."""
    return extrapolated(phases, change, phases - change + change_before / GAIN)


SOLVER = WaveSolver("pruefer", _meshes, _best)
