"""Levels from the Pruefer phase, extrapolated over meshes that are halved in turn."""

import numpy as np

from vortex_spectra.arrays import Array
from vortex_spectra.errors import ConvergenceError
from vortex_spectra.solvers.ends import Ends, extended
from vortex_spectra.solvers.pruefer.phase import Mismatch, reference_energy, shooting_mesh
from vortex_spectra.solvers.pruefer.roots import find_roots, half_widths, residuals
from vortex_spectra.solvers.system import Levels, RadialSystem
from vortex_spectra.solvers.window import Window

#: The rounding of a whole chain of steps, as a share of `Window.magnitude`.
ROUNDING = 1e-14
MAX_HALVINGS = 8
#: At sixth order, halving the steps divides the error by this.
GAIN = 64
#: The coarsest mesh is solved to this share of the least distance between levels.
ROUGH = 1e-6
#: Up to this residual, in radians, the slope from the coarsest mesh still finds the root.
LINEAR = 1e-3


class Meshes:
    """The mismatch on the mesh that has been halved a given number of times."""

    def __init__(self, system: RadialSystem, window: Window) -> None:
        self.system, self.window, self.coarsest = system, window, shooting_mesh(system, window)
        self.scaling = reference_energy(window), window.stretch()
        self.ends = self._ends(self.coarsest)

    def __call__(self, halvings: int) -> Mismatch:
        mesh, ends = self.coarsest, self.ends
        if halvings > 1:
            mesh = extended(mesh[0], halvings - 1), extended(mesh[1], halvings - 1)
            ends = self._ends(mesh)
        return Mismatch(self.system, mesh, 2**halvings, ends, *self.scaling)

    def _ends(self, mesh: tuple[Array, Array]) -> Ends:
        radii = np.exp([mesh[0][0], mesh[1][0]])
        return Ends(self.system, radii, self.window.on_axis, self.window.tilts)


def solve(system: RadialSystem, window: Window, tol: float) -> Levels:
    meshes, bounds = Meshes(system, window), window.energies
    first, second = meshes(0), meshes(1)
    n = np.arange(window.count or 0)
    if bounds.open_below or bounds.open_above:
        n = _levels_in_gap(second, window)
        if not n.size:
            return Levels(n, np.empty(0), np.empty(0))
    width = min(tol, 1e-10) / 100
    marks = np.append(window.guess(n), bounds.ceiling)
    rough = max(ROUGH * ((marks[1:] - marks[:-1]) / window.scale(marks[:-1])).min(), width)
    coarse, slopes = find_roots(first, n, marks[:-1], window, rough)
    # The second mesh moves the roots so little that one step with the same slopes finds them.
    misses = residuals(second(coarse), n).diagonal()
    roots = coarse - misses / slopes
    if (far := ~((np.abs(misses) < LINEAR) & (slopes < 0))).any():
        roots[far] = find_roots(second, n[far], coarse[far], window, width)[0]
    changes = roots - coarse
    energy, error, todo = np.empty(len(n)), np.empty(len(n)), np.arange(len(n))
    for halvings in range(2, MAX_HALVINGS + 1):
        # Each change should be 1/GAIN of the last. A departure from that is error.
        expected = roots[todo] + changes[todo] / GAIN
        found = find_roots(meshes(halvings), n[todo], expected, window, width)[0]
        changes[todo], roots[todo] = found - roots[todo], found
        energy[todo] = found + changes[todo] / (GAIN - 1)
        error[todo] = 2 * np.abs(found - expected) + 8 / 3 * np.abs(changes[todo]) / GAIN
        error[todo] += 2 * half_widths(window, found, width) + ROUNDING * window.magnitude(found)
        todo = todo[error[todo] > tol * window.scale(found)]
        if not todo.size:
            return Levels(n, np.sort(energy), error)
    reached = (error / window.scale(energy))[todo[0]]
    raise ConvergenceError(f"level {n[todo[0]]} reached only {reached:.1e} on the finest mesh")


def _levels_in_gap(mismatch: Mismatch, window: Window) -> Array:
    """Count the levels a little inside the bounds, so that every mesh can bracket them."""
    return window.wanted(*mismatch.count(window.inner_bounds()))
