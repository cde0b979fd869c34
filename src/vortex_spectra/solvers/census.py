"""Count the levels of a radial system without relying on its window.

The window is the semiclassical estimate of the radii at which the states live. All three solvers
take their meshes from it, so a well that it missed would be missed by all of them. For coefficients
from a user's functions or table, the Pruefer angle θ = arctan(V/U) is therefore integrated once
more. Its turns count the levels below an energy. It runs from the axis to far beyond the last kink
of the coefficients, on a mesh of its own, whose intervals in ln r are called cells.

p is the local wavenumber, with p² = ((E - vector)/N)² - m² - B² in the symbols of `system.py`. A
cell is *open* unless p² is so negative that it is a deep barrier.
"""

from collections.abc import Iterator

import numpy as np

from vortex_spectra.arrays import Array, deep_dips, subdivide
from vortex_spectra.errors import ConvergenceError
from vortex_spectra.solvers.coefficients import eigenvalues
from vortex_spectra.solvers.energies import edge_margins
from vortex_spectra.solvers.pruefer.phase import Mismatch
from vortex_spectra.solvers.starts import Mesh, Starts
from vortex_spectra.solvers.system import Levels, RadialSystem

#: The mesh starts at this times the system's shortest length.
FIRST_RADIUS = 1e-7
#: It ends at this times the longest.
LAST_RADIUS = 1e6
#: Its longest cell, in ln r.
CELL = 0.3
#: The samples that measure p in each cell.
SAMPLES = 6
#: A cell in which a state decays by more than this is a barrier, and needs no cutting.
BARRIER = 8.0
#: An open cell is cut into a part for each radian, but at most this many in one round.
MOST_PARTS = 30
#: These rounds of cutting resolve 800,000 radians in a cell.
ROUNDS = 4
#: No cell is cut once there are this many, which take about a second.
MOST_CELLS = 60_000
#: The levels are counted this far, relatively, below and above the highest one.
STAND_OFF = 1e-8
#: A level is noticed down to this fraction of the margin from the continuum, which is 1e-13 of E.
SHALLOWEST = 1e-7
#: A level is counted this many times its error to each side, in addition to STAND_OFF.
ERROR_MARGIN = 3
#: Each cell is cut into these numbers of steps in turn.
STEPS_IN_CELL = (2, 4, 8, 16, 32)
#: The steps for each radian, with a margin since p is only sampled.
STEPS_PER_RADIAN = 1.2


def confirm_count(system: RadialSystem, levels: Levels, scale: Array, top: float | None) -> None:
    """Require that the highest level n has n levels below it, and none above it up to `top`.

    Args:
        system: The radial system.
        levels: The levels that a solver found.
        scale: The energy to which each level's tolerance is relative.
        top: The energy up to which they are said to be complete, or None.

    Raises:
        ConvergenceError: The count differs, on ever finer meshes.
    """
    # The energies at which to count, and the least and the most levels that may lie below each.
    energies, least, most = [], [], []
    if len(levels.n):
        distance = ERROR_MARGIN * levels.error[-1] + STAND_OFF * scale[-1]
        energies += [levels.energy[-1] - distance, levels.energy[-1] + distance]
        least, most = [-np.inf, levels.n[-1] + 1], [levels.n[-1], np.inf]
    if top is not None:
        energies.append(top)
        least.append(-np.inf)
        most.append(levels.n[-1] + 1 if len(levels.n) else 0)
    if not energies:
        return
    probes = np.array(energies)
    for counts in _counts(system, probes):
        if ((counts >= least) & (counts <= most)).all():
            return
    wrong = int(np.argmax((counts < least) | (counts > most)))
    raise ConvergenceError(
        f"A count over all radii finds {counts[wrong]} levels below E = {probes[wrong]:.10g}, "
        f"where the solver found {int((levels.energy < probes[wrong]).sum())}, for "
        f"{system}. A well was missed."
    )


def has_shallow_level(system: RadialSystem) -> bool:
    """Tell whether a level lies between the upper continuum and the last that can be returned."""
    margin = edge_margins(system)[1]
    counts = _counts(system, system.gap.upper - margin * np.array([1, SHALLOWEST]))
    # Every mesh must show it, since a coarse one may err by more than the depth of such a level.
    return all(at_edge > at_margin for at_margin, at_edge in counts)


def _counts(system: RadialSystem, energies: Array) -> Iterator[Array]:
    """Yield the number of levels below each of some ascending energies, on ever finer meshes."""
    with np.errstate(all="ignore"):
        mesh = _mesh(system, energies[-1])
        B, m, _, _ = system.coefficients(np.exp([mesh[0][0], mesh[1][0]]))
        mixing_angles = np.arctan2(eigenvalues(B), m).T
        starts = Starts(system, (system.inner, system.outer), mesh, mixing_angles)
    for parts in STEPS_IN_CELL:
        with np.errstate(all="ignore"):
            mismatch = Mismatch(system, mesh, parts, starts, reference=energies[-1], stretch=1)
            counts = mismatch.count(energies)
        yield counts


def _mesh(system: RadialSystem, energy: float) -> Mesh:
    """Return a mesh over all radii, with a step for each radian wherever this energy can pass.

    The result has the nodes in ln r from each end to the middle.
    """
    first, last = np.log(np.multiply((FIRST_RADIUS, LAST_RADIUS), system.lengths))
    # A state with a small or negative power has weight at far smaller radii: as the power falls
    # from 0.1 to its limit of -½, the start moves inwards by up to twelve factors of e.
    first -= 20 * max(0.1 - system.inner.power, 0)
    first = np.log(system.inner.radius) if system.inner.is_wall else first
    last = np.log(system.outer.radius) if system.outer.is_wall else last
    even = np.linspace(first, last, int((last - first) / CELL) + 3)
    edges = np.union1d(even, np.log(system.breakpoints))
    for _ in range(ROUNDS):
        t = subdivide(edges, SAMPLES)
        B, m, vector, N = system.coefficients(np.exp(t))
        # (p r)² as [channel, sample], since p r is the wavenumber in ln r.
        p2 = np.exp(2 * t) * (((energy - vector) / N) ** 2 - m**2 - eigenvalues(B) ** 2)
        # A narrow well may lie between two samples.
        inner = p2[:, 1:-1]
        inner[deep_dips(-p2) & (inner < 0)] = 0
        cells = np.lib.stride_tricks.sliding_window_view(p2, SAMPLES + 1, axis=1)[:, ::SAMPLES]
        widths = np.diff(edges)
        # The most radians or decay lengths in each cell, and the least decay across it.
        fastest = np.sqrt(np.abs(cells).max(axis=(0, 2))) * widths
        slowest = np.sqrt(np.maximum(-cells.max(axis=(0, 2)), 0)) * widths
        # A cell beside an open one is cut too, since the state decays there.
        is_open = np.convolve(slowest < BARRIER * widths / CELL, np.ones(3), "same") > 0
        parts_for_phase = np.minimum(np.ceil(STEPS_PER_RADIAN * fastest + 1e-9), MOST_PARTS)
        parts = np.where(is_open, parts_for_phase, 1).astype(int)
        if parts.max() == 1 or len(edges) > MOST_CELLS:
            break
        edges = subdivide(edges, parts)
    middle = len(edges) // 2
    return edges[: middle + 1], edges[middle:][::-1]
