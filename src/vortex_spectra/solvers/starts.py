"""Where shooting starts: the solutions that each end admits, at the ends of a mesh.

Shooting integrates the radial system from its inner and its outer end to a matching point, so a
mesh has two *sides*. `Starts` evaluates the boundary conditions of `ends.py` at the first node of
each, as fundamental matrices, whose columns are the admitted solutions (U, V). `extended` moves
those first nodes nearer to the true ends.
"""

import numpy as np

from vortex_spectra.arrays import Array
from vortex_spectra.solvers.coefficients import Coefficients
from vortex_spectra.solvers.ends import End, Start
from vortex_spectra.solvers.system import RadialDomain, RadialSystem

#: The nodes in ln r from the inner and from the outer end, each up to the matching point. A wave
#: that is read at the outer end needs only the first.
Mesh = tuple[Array, ...]
#: A side is lengthened by at most this many coarse steps, however often the mesh is halved.
MOST_ADDED_STEPS = 32


class Starts:
    """The fundamental matrices with which shooting starts, at each end of a mesh.

    Args:
        system: The radial system.
        ends: The inner and the outer end.
        mesh: The nodes of each side.
        mixing_angles: The angles χ of `ends.py` with their whole turns, as [end, channel].
    """

    def __init__(
        self, system: RadialSystem, ends: tuple[End, End], mesh: Mesh, mixing_angles: Array
    ) -> None:
        self._arguments = system, ends, mesh, mixing_angles
        self.radii = np.exp([side[0] for side in mesh])
        self.coefficients = system.coefficients(self.radii)
        self._starters = [
            end.starter(self.radii[i], Coefficients(*(x[..., i] for x in self.coefficients)), chi)
            for i, (end, chi) in enumerate(zip(ends[: len(mesh)], mixing_angles, strict=False))
        ]

    def __reduce__(self) -> tuple[object, ...]:
        """Pickle the arguments alone, since the starters are closures."""
        return Starts, self._arguments

    def __call__(self, energies: Array) -> Start:
        """Return the matrices as [E, end, row, column], and their phases as [E, end]."""
        _, _, vector, N = self.coefficients
        starts = [x((energies - vector[i]) / N[i]) for i, x in enumerate(self._starters)]
        fundamentals = np.concatenate([start.fundamentals[:, None] for start in starts], axis=1)
        return Start(fundamentals, np.array([start.phases for start in starts]).T)


def extended(system: RadialDomain, mesh: Mesh, halvings: int) -> Mesh:
    """Return a mesh that starts farther out, by twice as many steps with each halving.

    A solver refines its mesh and lengthens it together. So the change of a level from one mesh
    to the next holds the error of starting at a finite radius, as well as that of the steps.
    A side that starts on a wall (`is_wall`) stays as it is.
    """
    if halvings < 1:
        return mesh
    sides = []
    for edges, end in zip(mesh, (system.inner, system.outer), strict=False):
        if end.is_wall:
            sides.append(edges)
            continue
        # The mean of the first two steps, since one alone may be a sliver. It is signed.
        step = max(edges[1:3] - edges[0], key=abs) / min(len(edges) - 1, 2)
        more = edges[0] - step * np.arange(min(2 ** (halvings - 1), MOST_ADDED_STEPS), 0, -1)
        sides.append(np.append(more, edges))
    return tuple(sides)
