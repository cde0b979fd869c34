"""The public calls for the state of one level. Those for levels are in `studies/spectrum.py`."""

from typing import Any

import numpy as np

from vortex_spectra.backgrounds.base import Background
from vortex_spectra.errors import InputError
from vortex_spectra.inputs import checks
from vortex_spectra.inputs.hints import named_arguments
from vortex_spectra.inputs.limits import MAX_LEVELS
from vortex_spectra.inputs.parameters import given_arguments
from vortex_spectra.levels.methods import solve
from vortex_spectra.levels.solution import Solution
from vortex_spectra.levels.tables import near_the_continuum
from vortex_spectra.levels.wavefunction import WaveFunction
from vortex_spectra.particles.argument_docs import ARGUMENTS, with_arguments
from vortex_spectra.particles.base import Particle
from vortex_spectra.particles.chiral import Chiral
from vortex_spectra.particles.oscillator import Oscillator
from vortex_spectra.particles.potentials import PotentialLike
from vortex_spectra.particles.stationary import warn_of_time_loops
from vortex_spectra.progress import ticking_bar
from vortex_spectra.solvers.states import clusters


@named_arguments
@with_arguments(ARGUMENTS)
def wavefunction(
    background: Background,
    *,
    omega: float,
    mass: float = 1.0,
    j: float | None = None,
    s: int | None = None,
    n: int = 0,
    branch: str = "positive",
    method: str = "pruefer",
    tol: float = 1e-10,
    charge: float = 0.0,
    yukawa: float = 0.0,
    flux: float = 0.0,
    field: float = 0.0,
    kz: float | None = None,
    scalar: PotentialLike | None = None,
    vector: PotentialLike | None = None,
    tensor: PotentialLike | None = None,
    wall: float | None = None,
    inner_wall: float | None = None,
    wall_kind: str = "bag",
    axis: str | None = None,
    particle: str = "fermion",
    xi: float = 0.0,
    mass_squared: PotentialLike | None = None,
    rotation: float | PotentialLike = 0.0,
    dislocation: float | PotentialLike = 0.0,
) -> WaveFunction:
    """Return the normalised state of one level of a Dirac fermion or a boson.

    Args:
        n: The level's label, as in the table of `spectrum`.

    Returns:
        A `WaveFunction`.

    Raises:
        InputError: An argument is bad, or no level n was found.
        ConvergenceError: The solver missed `tol`, or does not apply to this case.

    Example:
        >>> state = vs.wavefunction(vs.minkowski(), omega=0.5)  # U ∝ √r exp(-Mωr²/2)
        >>> round(state.mean_radius**2 / np.pi, 6)
        0.5
    """
    with ticking_bar("state", 1):
        return _state(_make(Oscillator, locals()), n, method, tol)


@named_arguments
@with_arguments(ARGUMENTS)
def chiral_wavefunction(
    background: Background,
    *,
    yukawa: float,
    j: float = 0.0,
    charge: float = 0.0,
    n: int = 0,
    method: str = "pruefer",
    tol: float = 1e-10,
) -> WaveFunction:
    """Return the normalised state of one mode of a chiral fermion.

    Args:
        background: A solved string, such as a `vortex`.
        yukawa: The particle's mass far from the string, all of which comes from the Higgs field.
        j: The mean angular momentum of its right- and left-handed parts. j + winding/2 must be half
            an odd integer.
        charge: The mean charge of those two parts, in units of the Higgs charge.
        n: The mode's label, as in the table of `chiral_spectrum`.

    Returns:
        A `WaveFunction`.

    Raises:
        InputError: An argument is bad, or no level n was found.
        ConvergenceError: The solver missed `tol`, or does not apply to this case.

    Example:
        >>> vs.chiral_wavefunction(vs.vortex(1, 0.3), yukawa=4).U([1, 2, 3]).shape
        (2, 3)
    """
    with ticking_bar("state", 1):
        return _state(_make(Chiral, locals()), n, method, tol)


def _make(particle_class: type[Particle], arguments: dict[str, Any]) -> Particle:
    """Return the particle of this class that the `locals()` of a public call describe."""
    return particle_class.make(
        arguments["background"], **given_arguments(particle_class.parameters, arguments)
    )


def _missing_level(solution: Solution, n: int) -> InputError:
    """Return the error for a label n that a solution lacks, with the labels that it has."""
    labels, particle = solution.levels.n, solution.particle
    available = "No level was found."
    if len(labels):
        available = f"The levels found are n = {labels[0]} to {labels[-1]}."
    return InputError(
        f"Found no level n = {n} for {particle}. {near_the_continuum(particle)} {available}"
    )


def _energy_with_label(particle: Particle, n: int, method: str, tol: float) -> float:
    """Return the energy of the lowest level with the label n, for coefficients that depend on E.

    Labels may then repeat or skip, so more levels are solved until n turns up or has been passed.
    """
    count = n + 1
    while True:
        solution = solve(particle, count, method, tol)
        labels = solution.levels.n
        solution.checked_cutoff_errors()
        if n in labels:
            warn_of_time_loops(solution.timelike_radius, particle)
            return float(particle.sign * solution.levels.energy[np.argmax(labels == n)])
        if len(labels) < count or labels[-1] > n + 1 or count == MAX_LEVELS:
            raise _missing_level(solution, n)
        count = min(count + 2, MAX_LEVELS)


def _state(particle: Particle, n: int, method: str, tol: float) -> WaveFunction:
    """Return the state of level n, solved together with all levels that are nearly degenerate.

    Each member of such a cluster then comes from the very same calculation, whichever is asked for.
    So their states are orthogonal across calls. `checked_cutoff_errors` raises if a user's
    function or table could hide a level, or is not known where a state lives.
    """
    n = checks.whole("n", n, 0, MAX_LEVELS - 1)
    if particle.needs_trial_energy:
        particle = particle.at_energy(_energy_with_label(particle, n, method, tol))
    # Solve two more levels at a time, until the cluster of level n ends below the last of them.
    for count in range(n + 2, MAX_LEVELS + 3, 2):
        solution = solve(particle, min(count, MAX_LEVELS), method, tol)
        labels = solution.levels.n
        if n not in labels:
            solution.checked_cutoff_errors()
            raise _missing_level(solution, n)
        groups = clusters(solution.window, solution.levels.energy)
        group = next(group for group in groups if n in labels[group])
        if group[-1] < count - 1:
            break
    if len(group) > 1:
        # The count then depends on the cluster alone, and not on which member is wanted.
        solution = solve(particle, int(group[-1]) + 1, method, tol)
    members = solution.levels.take(group)
    # The levels above these were solved only to look for a tie, and may reach past a cutoff.
    lowest = solution.levels.take(slice(group[-1] + 1))
    solution = Solution(particle, lowest, len(lowest.n), tol, solution.window)
    solution.checked_cutoff_errors()
    return WaveFunction(solution, members, int(np.argmax(members.n == n)))
