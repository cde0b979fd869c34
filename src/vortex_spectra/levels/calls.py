"""The public calls: the levels of a particle on a background, and the state of one level."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from vortex_spectra.backgrounds.base import Background
from vortex_spectra.errors import AccuracyWarning, ConvergenceError, InputError, data_limit, warn
from vortex_spectra.inputs import checks
from vortex_spectra.inputs.hints import named_arguments
from vortex_spectra.inputs.limits import MAX_LEVELS
from vortex_spectra.inputs.parameters import DEFAULT_J, DEFAULT_S, given_arguments
from vortex_spectra.io.record import with_record
from vortex_spectra.levels.every_j import ALL, candidates
from vortex_spectra.levels.solution import Solution
from vortex_spectra.levels.solve import find_levels
from vortex_spectra.levels.wavefunction import WaveFunction
from vortex_spectra.observables.measure import observe
from vortex_spectra.observables.names import checked_names
from vortex_spectra.particles.argument_docs import ARGUMENTS, with_arguments
from vortex_spectra.particles.base import Particle
from vortex_spectra.particles.chiral import Chiral
from vortex_spectra.particles.oscillator import Oscillator
from vortex_spectra.particles.potentials import PotentialLike, free_names
from vortex_spectra.particles.stationary import warn_of_time_loops
from vortex_spectra.solvers.energies import binds_without_end
from vortex_spectra.solvers.galerkin import solver as galerkin
from vortex_spectra.solvers.levels import allowed_difference
from vortex_spectra.solvers.pruefer import solver as pruefer
from vortex_spectra.solvers.second_order import solver as second_order
from vortex_spectra.solvers.states import clusters
from vortex_spectra.solvers.system import Levels

SOLVERS = {"galerkin": galerkin.solve, "pruefer": pruefer.solve, "second_order": second_order.solve}


@named_arguments
@with_arguments(ARGUMENTS)
def spectrum(
    background: Background,
    *,
    omega: float,
    mass: float = 1.0,
    j: float | str = DEFAULT_J,
    s: int = DEFAULT_S,
    levels: int | None = 3,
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
    observables: Sequence[str] = (),
    axis: str | None = None,
    particle: str = "fermion",
    xi: float = 0.0,
    mass_squared: PotentialLike | None = None,
    rotation: float | PotentialLike = 0.0,
    dislocation: float | PotentialLike = 0.0,
) -> pd.DataFrame:
    """Return the bound levels of a Dirac fermion or a boson on a background.

    With only `omega` given, this is the paper's Dirac oscillator, Eqs. (25) to (27). Each further
    argument adds a coupling. The levels are those of one angular momentum j.

    Args:
        j: The total angular momentum. For a fermion it is half an odd integer, by default 1/2. For
            a boson it is a whole number, by default 0. Below a continuum, "all" takes every j that
            binds, and adds the column `j`.
        levels: How many levels, counted from the gap. None asks for all below the continuum.

    Returns:
        A DataFrame with a row for each level, and these columns.

        - `n`: the label, which is 0 for the level nearest to the other branch.
        - `energy`: E, for the coordinate time.
        - `energy_normalized`: E/a, as measured far from the string.
        - `cone_energy`: E on the ideal cone with the same a and b, or NaN if it has no such level.
        - `shift`: 1 - E/cone_energy, the fraction by which the level lies below the cone's. The
          offset c adds to it, so even a state that stays outside the core has a shift.
        - `error`: a bound on the absolute error of `energy`, with what the background adds.
        - `spin`: with `kz`, the mean of s.
        - `cone_energy_normalized`: cone_energy/a.

    Raises:
        InputError: An argument is bad, or the problem has no well-defined bound states.
        ConvergenceError: The solver missed `tol`, or does not apply to this case.

    Warns:
        AccuracyWarning: Your own metric or potential is less accurate than `tol`.
        UserWarning: Fewer levels than you asked for lie clear of the continuum.

    Example:
        >>> levels = vs.spectrum(vs.minkowski(), omega=0.5)  # E² = M² + 4Mωn
        >>> (levels.energy**2).round(8).tolist()
        [1.0, 3.0, 5.0]
    """
    return _spectrum(Oscillator, locals())


@named_arguments
@with_arguments(ARGUMENTS)
def chiral_spectrum(
    background: Background,
    *,
    yukawa: float,
    j: float | str = 0.0,
    charge: float = 0.0,
    levels: int | None = None,
    method: str = "pruefer",
    tol: float = 1e-10,
    observables: Sequence[str] = (),
) -> pd.DataFrame:
    """Return the masses μ ≥ 0 of the modes of a chiral fermion that are bound to a string.

    A mode runs along the string with E² = μ² + kz². This is the coupling of Jackiw and Rossi, Nucl.
    Phys. B 190 (1981) 681.

    Args:
        background: A solved string, such as a `vortex`.
        yukawa: The particle's mass far from the string, all of which comes from the Higgs field.
        j: The mean angular momentum of its right- and left-handed parts. j + winding/2 must be half
            an odd integer. "all" takes every j that binds.
        charge: The mean charge of those two parts, in units of the Higgs charge.
        levels: How many modes. By default, all below the continuum.

    Returns:
        A DataFrame with a row for each mode. Its columns are the label `n`, the mass μ as `energy`,
        μ/a as `energy_normalized`, and a bound on the absolute error of μ as `error`.

    Raises:
        InputError: An argument is bad, or the problem has no well-defined bound states.
        ConvergenceError: The solver missed `tol`, or does not apply to this case.

    Warns:
        UserWarning: Fewer modes than you asked for lie clear of the continuum.

    Example:
        >>> vs.chiral_spectrum(vs.vortex(1, 0.3), yukawa=4, levels=2).energy.round(4).tolist()
        [0.0, 2.8767]
    """
    return _spectrum(Chiral, locals())


@named_arguments
@with_arguments(ARGUMENTS)
def wavefunction(
    background: Background,
    *,
    omega: float,
    mass: float = 1.0,
    j: float = DEFAULT_J,
    s: int = DEFAULT_S,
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
    return _state(_make(Chiral, locals()), n, method, tol)


def _make(kind: type[Particle], arguments: dict[str, Any]) -> Particle:
    """Return the particle that a call's arguments describe."""
    return kind.make(arguments["background"], **given_arguments(kind.parameters, arguments))


def _spectrum(kind: type[Particle], arguments: dict[str, Any]) -> pd.DataFrame:
    """Return the table of `spectrum` or `chiral_spectrum`, given all of that call's arguments."""
    options = [arguments[name] for name in ("levels", "method", "tol", "observables")]
    return solve_and_tabulate(
        kind, arguments["background"], given_arguments(kind.parameters, arguments), *options
    )[0]


def solve_and_tabulate(
    kind: type[Particle],
    background: Background,
    given: dict[str, Any],
    levels: int | None,
    method: str,
    tol: float,
    observables: Sequence[str],
) -> tuple[pd.DataFrame, Solution | None]:
    """Return the table that the user gets, and its solution unless it has one for each j."""
    if not (isinstance(given.get("j"), str) and given["j"] == ALL):
        particle = kind.make(background, **given)
        names = checked_names(observables, kind, free_names(particle))
        solution = solve(particle, levels, method, tol)
        shortfall = _shortfall(solution)
        if shortfall:
            solution.confirm()
            warn(shortfall)
        warn_of_time_loops(solution.timelike_radius)
        return tabulate(solution, names), solution
    tables, radii = {}, []
    for j in candidates(kind, background, given):
        particle = kind.make(background, **given | {"j": j})
        names = checked_names(observables, kind, free_names(particle))
        solution = solve(particle, levels, method, tol)
        tables[j] = tabulate(solution, names, j=j)
        radii.append(solution.timelike_radius)
    warn_of_time_loops(np.fmax.reduce(radii))
    bound = [table for table in tables.values() if len(table)]
    return with_record(pd.concat(bound or [tables[j]], ignore_index=True), kind.table, ["j"]), None


def solve(particle: Particle, levels: int | None, method: str, tol: float) -> Solution:
    """Check the options, and find a particle's levels with the chosen solver."""
    count = checks.level_count("levels", levels)
    tol, method = checks.tolerance("tol", tol), checks.one_of("method", method, (*SOLVERS, ALL))
    if method == ALL:
        return _by_all_solvers(particle, count, tol)
    found, window = find_levels(particle, count, tol, method, SOLVERS[method])
    return Solution(particle, found, count, tol, window)


def _by_all_solvers(particle: Particle, count: int | None, tol: float) -> Solution:
    """Return the default solver's levels, once each other solver that applies has met them."""
    solution = solve(particle, count, "pruefer", tol)
    n, energy, _ = solution.levels
    for method in ("galerkin", "second_order"):
        try:
            other = solve(particle, count, method, tol).levels
        except ConvergenceError as refusal:
            warn(f"A solver is missing from the comparison. {refusal}")
            continue
        own, others = (allowed_difference(x.energy, x.error, tol) for x in (solution.levels, other))
        if not np.array_equal(other.n, n) or (np.abs(other.energy - energy) > own + others).any():
            raise ConvergenceError(
                f"The solvers disagree for {particle}: pruefer has {energy.tolist()}, and {method} "
                f"has {other.energy.tolist()}."
            )
    return solution


def tabulate(solution: Solution, observables: Sequence[str] = (), **labels: float) -> pd.DataFrame:
    """Return the columns of one solution, and warn of any that fall short."""
    particle, (columns, _, worst) = solution.particle, solution.describe()
    if worst > solution.tol:
        text = data_limit(particle.background.user_data, particle.sampled, worst, solution.tol)
        warn(text, AccuracyWarning)
    if observables:
        measured, undefined = observe(solution, list(observables))
        columns |= measured
        for text in undefined:
            warn(text)
    columns |= {name: np.full(len(columns["n"]), value) for name, value in labels.items()}
    if particle.has_cone:
        columns["cone_energy_normalized"] = columns["cone_energy"] / particle.background.a
    return with_record(pd.DataFrame(columns, copy=False), particle.table, arrays=columns)


def _shortfall(solution: Solution) -> str:
    """Say why the levels are not the first `count`, if they are not."""
    particle, n, count = solution.particle, solution.levels.n, solution.count
    reasons = []
    if len(n) and n[0]:
        reasons.append(f"The levels below n = {n[0]} have sunk into the other branch's continuum.")
    if count is not None and len(n) < count:
        reasons.append(f"Only {len(n)} of the {count} levels asked for are returned.")
        reasons.append(_near_the_continuum(particle))
    return " ".join(reasons)


def _near_the_continuum(particle: Particle) -> str:
    """Say what is known of the levels that no solver looks for."""
    system = particle.system
    if not system.gap.is_open:
        return "There is no gap between the two continua, and so no bound level."
    edge = f"the continuum, which starts at E = {particle.sign * system.gap.upper:.10g}"
    if binds_without_end(system):
        return f"Infinitely many exist, but the rest lie within 1e-6 of {edge}."
    text = f"No other level lies more than 1e-6 below {edge}. A shallower level is not sought."
    if "wall" not in particle.parameters:
        return text
    # A level 1e-8 below the edge decays over some ten thousand Compton lengths.
    wall = 1e5 * system.lengths[1]
    return (
        f"{text} To find one, give a distant wall, such as wall={wall:.0e}: a level that stays "
        "inside the gap is bound."
    )


def _absence(solution: Solution) -> str:
    """Say which levels were found, for one that is not among them."""
    n = solution.levels.n
    found = f"The levels found are n = {n[0]} to {n[-1]}." if len(n) else "No level was found."
    return f"{_near_the_continuum(solution.particle)} {found}"


def _state(particle: Particle, n: int, method: str, tol: float) -> WaveFunction:
    """Solve for level n together with all that are nearly degenerate with it.

    Each member of such a cluster then comes from the very same calculation, whichever is
    asked for, and so they are orthogonal across calls.
    """
    n = checks.whole("n", n, 0, MAX_LEVELS - 1)
    for count in range(n + 2 - particle.needs_trial_energy, MAX_LEVELS + 3, 2):
        solution = solve(particle, min(count, MAX_LEVELS), method, tol)
        labels = solution.levels.n
        if n not in labels:
            solution.confirm()
            raise InputError(f"Found no level n = {n} for {particle}. {_absence(solution)}")
        if particle.needs_trial_energy:
            warn_of_time_loops(solution.timelike_radius)
            energy = particle.sign * solution.levels.energy[n]
            return _state(particle.at_energy(energy), n, method, tol)
        groups = clusters(solution.window, solution.levels.energy)
        group = next(group for group in groups if n in labels[group])
        if group[-1] < count - 1:
            break
    if len(group) > 1:
        solution = solve(particle, int(group[-1]) + 1, method, tol)
    members = Levels(*(column[group] for column in solution.levels))
    # The levels above these were solved only to look for a tie, and may reach past a cutoff.
    lowest = Levels(*(column[: group[-1] + 1] for column in solution.levels))
    solution = Solution(particle, lowest, len(lowest.n), tol, solution.window)
    solution.confirm()
    return WaveFunction(solution, members, int(np.argmax(members.n == n)))
