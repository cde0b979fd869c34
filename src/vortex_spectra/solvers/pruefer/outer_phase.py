"""The Pruefer phase of the regular solution, carried to the outer end."""

from vortex_spectra.arrays import Array
from vortex_spectra.solvers.pruefer.magnus import GAIN, extrapolated
from vortex_spectra.solvers.pruefer.phase import Mismatch, shooting_mesh
from vortex_spectra.solvers.scattering import Angles, WaveSolver
from vortex_spectra.solvers.starts import extended
from vortex_spectra.solvers.system import RadialSystem
from vortex_spectra.solvers.window import Window


def _on_mesh(system: RadialSystem, window: Window, halvings: int) -> Angles:
    mesh = extended(system, shooting_mesh(system, window)[:1], halvings)
    starts, reference = window.starts(system, mesh), window.energies.floor
    phases = Mismatch(system, mesh, 2**halvings, starts, reference, window.stretch())
    return lambda energies: phases(energies)[:, 0]


def _best(found: Array, change: Array, change_before: Array) -> tuple[Array, Array]:
    return extrapolated(found, change, found - change + change_before / GAIN)


SOLVER = WaveSolver("pruefer", _on_mesh, range(1, 9), _best)
