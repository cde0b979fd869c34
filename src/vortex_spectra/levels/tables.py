"""Turn one `Solution` into the columns and the warnings that a user gets.

Direct calls and studies share this last step. Much of it words why fewer levels came than were
asked for. The *edge* is the energy at which the continuum starts. No solver returns a level within
a relative 1e-6 of it, which is `EDGE_MARGIN` of `solvers/energies.py`.
"""

from typing import NamedTuple

import numpy as np

from vortex_spectra.arrays import Array
from vortex_spectra.errors import Notice, data_limit
from vortex_spectra.inputs.limits import ROWS_PER_STATE
from vortex_spectra.levels.solution import Solution
from vortex_spectra.levels.wavefunction import WaveFunction
from vortex_spectra.particles.base import Particle
from vortex_spectra.particles.stationary import time_loops
from vortex_spectra.solvers.census import has_shallow_level
from vortex_spectra.solvers.energies import binds_without_end

#: The columns of a table of levels, in order. pandas prints a wide table without its middle
#: columns, so the normalised energies stand there, and E, the cone's E and the shift stay in view.
LEVEL_COLUMNS = (
    "n",
    "energy",
    "energy_normalized",
    "cone_energy_normalized",
    "cone_energy",
    "shift",
    "spin",
    "error",
)


class LevelColumns(NamedTuple):
    """The levels of one particle as a user gets them."""

    #: Those of `LEVEL_COLUMNS` that apply to the particle, each of shape [level].
    columns: dict[str, Array]
    #: The absolute error of each shift. It is empty for a particle without a cone.
    shift_error: Array
    #: The radius out to which a state meets closed timelike curves, or NaN.
    timelike_radius: float
    #: The warnings, which the caller issues or stores.
    notices: list[Notice]


def level_columns(solution: Solution, every_j: bool = False) -> LevelColumns:
    """Complete a solver's levels with their inherited errors, the cone's levels and the warnings.

    Args:
        solution: The levels, with the solver's own errors.
        every_j: Whether this is one j of j = "all", where it is no surprise that few levels exist.

    Raises:
        ConvergenceError: A level is missing, or its error exceeds the tolerance.
        InputError: A level depends on a user's function where that is not known.
    """
    particle = solution.particle
    columns, shift_error, relative_error, cone_refusal = solution.describe()
    if particle.has_cone:
        columns["cone_energy_normalized"] = columns["cone_energy"] / particle.background.a
    notices = []
    if shortfall := _shortfall(solution, None if every_j else solution.count):
        notices.append(Notice("shortfall", shortfall))
    if cone_refusal:
        message = (
            f"cone_energy and shift are NaN where the cone gives no counterpart. {cone_refusal}"
        )
        notices.append(Notice("cone", message))
    if "spin" in columns and np.isnan(columns["spin"]).any():
        message = "spin is NaN where a level is degenerate, so that its state is not unique."
        notices.append(Notice("spin", message))
    radius = solution.timelike_radius
    if np.isfinite(radius):
        notices.append(Notice("time_loops", time_loops(radius, particle), radius))
    if relative_error > solution.tol:
        sources = particle.background.user_data, particle.sampled
        message = data_limit(*sources, relative_error, solution.tol)
        notices.append(Notice("accuracy", message, relative_error))
    ordered = {name: columns[name] for name in LEVEL_COLUMNS if name in columns}
    return LevelColumns(ordered, shift_error, radius, notices)


def _shortfall(solution: Solution, expected: int | None) -> str:
    """Explain why the levels are not n = 0 to `expected` - 1, or return "" if they are."""
    n, reasons = solution.levels.n, []
    if solution.has_sunk_levels:
        reasons.append(f"The levels below n = {n[0]} have sunk into the other branch's continuum.")
    if expected is not None and len(n) < expected:
        reasons.append(f"Only {len(n)} of the {expected} levels asked for are returned.")
        reasons.append(near_the_continuum(solution.particle))
    elif solution.claims_no_more_levels:
        reasons += filter(None, [_hidden_by_the_edge(solution.particle)])
    return " ".join(reasons)


def near_the_continuum(particle: Particle) -> str:
    """Return sentences that explain why no level was returned above the last one."""
    system = particle.at_continuum().system
    if not system.gap.exists:
        return "There is no gap between the two continua, and so no bound level."
    if np.isinf(system.gap.upper):
        return "Closed timelike curves fill the space inside the wall, and allow no higher level."
    if hidden := _hidden_by_the_edge(particle):
        return hidden
    if binds_without_end(system):
        return f"Infinitely many exist, but the rest lie within 1e-6 of {_edge(particle)}."
    return (
        f"No other level lies more than 1e-6 below {_edge(particle)}. A shallower level is not "
        f"sought.{_distant_wall(particle)}"
    )


def _hidden_by_the_edge(particle: Particle) -> str:
    """Return a sentence on a level or a fall to the centre at the very edge, or else ""."""
    system = particle.at_continuum().system
    if not (system.gap.exists and np.isfinite(system.gap.upper)):
        return ""
    if system.falls_to_centre:
        return f"Near {_edge(particle)}, the particle falls to the centre and so has no level."
    if binds_without_end(system) or not has_shallow_level(system):
        return ""
    return (
        f"A level lies within 1e-6 of {_edge(particle)}, which is too near to be returned."
        f"{_distant_wall(particle)}"
    )


def _edge(particle: Particle) -> str:
    """Name the edge of the continuum for a message, with the physical sign of its energy."""
    return f"the continuum, which starts at E = {particle.sign * particle.system.gap.upper:.10g}"


def _distant_wall(particle: Particle) -> str:
    """Return the advice on finding a shallow level, if the particle can have a wall."""
    if "wall" not in particle.parameters:
        return ""
    # A level 1e-8 below the edge decays over some ten thousand Compton lengths.
    _, longest_length = particle.system.lengths
    wall = 1e5 * longest_length
    return (
        f" To find such a level, give a distant wall, such as wall={wall:.0e}: one that stays "
        "inside the gap is bound."
    )


def state_columns(solution: Solution) -> dict[str, Array]:
    """Return the table of states: `n`, `r`, the components U and V, and `density`.

    Each level has ROWS_PER_STATE rows, on radii that span its state.
    """
    levels = solution.levels
    if not len(levels.n):
        return {name: np.empty(0) for name in ("n", "r", "density")}
    parts = solution.chunks(len(levels.n))
    rows = [
        WaveFunction(part, part.levels, index)._columns()
        for part in parts
        for index in range(len(part.levels.n))
    ]
    columns = {name: np.concatenate([row[name] for row in rows]) for name in rows[0]}
    return {"n": np.repeat(levels.n, ROWS_PER_STATE)} | columns
