"""The public calls for scattering: they check their arguments, solve, and return a DataFrame.

`with_arguments` adds the descriptions of the shared arguments to each docstring. `**confining`
takes the keywords of a bound state, such as omega, only to refuse them with a reason. If an energy
lies below the gap, a table also gets the column `branch`.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from vortex_spectra.arrays import Array
from vortex_spectra.backgrounds.base import Background
from vortex_spectra.errors import InputError
from vortex_spectra.inputs import checks
from vortex_spectra.inputs.hints import unknown
from vortex_spectra.inputs.parameters import given_arguments
from vortex_spectra.inputs.quantities import strip_units
from vortex_spectra.io.record import with_record
from vortex_spectra.particles.argument_docs import OF_SCATTERING, with_arguments
from vortex_spectra.particles.beam import Beam
from vortex_spectra.particles.potentials import PotentialLike
from vortex_spectra.particles.stationary import warn_of_time_loops
from vortex_spectra.progress import progress_bar
from vortex_spectra.scattering.amplitude import cross_sections
from vortex_spectra.scattering.phases import find_phases, warn_if_limited
from vortex_spectra.scattering.totals import totals
from vortex_spectra.solvers.interface import WaveSolver
from vortex_spectra.solvers.pruefer import phase as pruefer
from vortex_spectra.solvers.second_order import matching as second_order

SOLVERS = {solver.name: solver for solver in (pruefer.WAVE_SOLVER, second_order.WAVE_SOLVER)}


@with_arguments(OF_SCATTERING)
def phase_shifts(
    background: Background,
    *,
    energy: ArrayLike,
    j: ArrayLike | None = None,
    mass: float = 1.0,
    s: int | None = None,
    charge: float = 0.0,
    yukawa: float = 0.0,
    flux: float = 0.0,
    scalar: PotentialLike | None = None,
    vector: PotentialLike | None = None,
    tensor: PotentialLike | None = None,
    inner_wall: float | None = None,
    wall_kind: str = "bag",
    method: str = "pruefer",
    tol: float = 1e-10,
    axis: str | None = None,
    particle: str = "fermion",
    xi: float = 0.0,
    mass_squared: PotentialLike | None = None,
    rotation: float | PotentialLike = 0.0,
    dislocation: float | PotentialLike = 0.0,
    **confining: Any,
) -> pd.DataFrame:
    """Return the phase shifts of a free particle that meets the string.

    A phase keeps its multiples of π. So it is continuous in E, and a resonance is a rise by π.

    Args:
        j: The total angular momentum: a number or a list. For a fermion it is half an odd integer,
            by default 1/2. For a boson it is a whole number, by default 0.

    Returns:
        A DataFrame with a row for each `energy` and `j`, and these columns in radians.

        - `phase_shift`: the whole phase, which is zero in flat space.
        - `cone_phase`: that of the ideal cone with a thin flux line, and no potential.
        - `core_phase`: their difference.
        - `error`: the estimated absolute error of the phases.

    Raises:
        InputError: An argument is bad, no free wave exists, or a potential falls too slowly.
        ConvergenceError: The solver missed `tol`.

    Warns:
        AccuracyWarning: The background or a potential limits the phases to an error above `tol`.

    Example:
        >>> waves = vs.phase_shifts(vs.minkowski(), energy=2, j=[-0.5, 1.5], flux=0.2)
        >>> (waves.phase_shift / np.pi).round(8).tolist()
        [-0.1, 0.1]
    """
    beam, energies, tol, solver = _prepare(locals() | {"j": _j_values(j)[0]})
    tables = []
    for value in progress_bar(_j_values(j), "Partial waves"):
        wave = beam if value is None else beam.changed({"j": value})
        wave.require_well_posed()
        phases = find_phases(wave, energies, tol, solver)
        columns = {
            "phase_shift": phases.phase_shift,
            "cone_phase": phases.cone_phase,
            "core_phase": phases.phase_shift - phases.cone_phase,
            "error": phases.error,
        }
        tables.append(pd.DataFrame({"energy": energies, "j": wave.j} | columns))
    table = pd.concat(tables).sort_index(kind="stable").reset_index(drop=True)
    warn_if_limited(table["error"].to_numpy(), tol)
    branch = beam.branch_column(table["energy"].to_numpy())
    return with_record(table.assign(**branch), "phases", ["energy", "j"])


@with_arguments(OF_SCATTERING)
def cross_section(
    background: Background,
    *,
    energy: ArrayLike,
    angles: ArrayLike,
    mass: float = 1.0,
    s: int | None = None,
    charge: float = 0.0,
    yukawa: float = 0.0,
    flux: float = 0.0,
    scalar: PotentialLike | None = None,
    vector: PotentialLike | None = None,
    tensor: PotentialLike | None = None,
    inner_wall: float | None = None,
    wall_kind: str = "bag",
    method: str = "pruefer",
    tol: float = 1e-10,
    axis: str | None = None,
    particle: str = "fermion",
    xi: float = 0.0,
    mass_squared: PotentialLike | None = None,
    rotation: float | PotentialLike = 0.0,
    dislocation: float | PotentialLike = 0.0,
    **confining: Any,
) -> pd.DataFrame:
    """Return the differential cross-section dσ/dθ, per length of string.

    Args:
        angles: The coordinate angles θ from the forward direction, in radians: a number or a list.

    Returns:
        A DataFrame with a row for each `energy` and `angle`. It has the `cross_section`, the ideal
        cone's as `cone_cross_section`, the estimated `error` of both, and the cone's slope `b`.
        Both cross-sections are infinite at θ = ±π (1/b - 1).

    Raises:
        InputError: An argument is bad, no free wave exists, or a potential falls too slowly.
        ConvergenceError: The solver missed `tol`.

    Warns:
        AccuracyWarning: The background or a potential limits the phases to an error above `tol`.

    Example:
        >>> back = vs.cross_section(vs.minkowski(), energy=1.25, angles=np.pi, flux=0.5)
        >>> print(round(2 * np.pi * 0.75 * back.cross_section[0], 8))  # 1/(2πp) at half a quantum
        1.0
    """
    beam, energies, tol, solver = _prepare(locals())
    directions = _listed("angles", angles, checks.angle)
    sections = cross_sections(beam, energies, directions, tol, solver)
    warn_if_limited(sections.phase_error, tol)
    table = sections.table(energies, directions)
    branch = beam.branch_column(table["energy"].to_numpy())
    return with_record(table.assign(b=background.b, **branch), "cross_section", ["energy", "angle"])


@with_arguments(OF_SCATTERING)
def total_cross_section(
    background: Background,
    *,
    energy: ArrayLike,
    mass: float = 1.0,
    s: int | None = None,
    charge: float = 0.0,
    yukawa: float = 0.0,
    flux: float = 0.0,
    scalar: PotentialLike | None = None,
    vector: PotentialLike | None = None,
    tensor: PotentialLike | None = None,
    inner_wall: float | None = None,
    wall_kind: str = "bag",
    method: str = "pruefer",
    tol: float = 1e-10,
    axis: str | None = None,
    particle: str = "fermion",
    xi: float = 0.0,
    mass_squared: PotentialLike | None = None,
    rotation: float | PotentialLike = 0.0,
    dislocation: float | PotentialLike = 0.0,
    **confining: Any,
) -> pd.DataFrame:
    """Return the cross-sections over all angles, per length of string.

    Args:
        energy: The energy E of the beam: a number or a list. It must lie outside the gap.

    Returns:
        A DataFrame with a row for each `energy`, and three cross-sections. Each has a second column
        for its error, such as `core_error`.

        - `total`: ∫ dσ/dθ dθ. It is infinite unless b = 1 and the whole flux is a whole number.
        - `transport`: ∫ (1 - cos θ) dσ/dθ dθ. It is infinite unless b = 1.
        - `core`: what the core scatters out of the ideal cone's wave. It is always finite.

    Raises:
        InputError: An argument is bad, no free wave exists, or a potential falls too slowly.
        ConvergenceError: The solver missed `tol`.

    Warns:
        AccuracyWarning: The background or a potential limits the phases to an error above `tol`.

    Example:
        >>> row = vs.total_cross_section(vs.minkowski(), energy=1.25, flux=0.5).iloc[0]
        >>> print(row.total, round(0.75 * row.transport, 8))  # 2 sin²(πΦ)/p
        inf 2.0
    """
    beam, energies, tol, solver = _prepare(locals())
    columns, phase_error = totals(beam, energies, tol, solver)
    warn_if_limited(phase_error, tol)
    table = pd.DataFrame({"energy": energies} | columns | beam.branch_column(energies))
    return with_record(table, "totals", ["energy"])


def _prepare(arguments: dict[str, Any]) -> tuple[Beam, Array, float, WaveSolver]:
    """Check the arguments of a public call, and return its beam, energies, tol and solver.

    `arguments` holds the call's `locals()`. Its entry `confining` has any further keywords. Those
    of a bound state, such as omega, go on to `Beam.make`, which says why they leave no free wave.
    """
    energies = _listed("energy", arguments["energy"], checks.coupling)
    if stray := sorted(arguments["confining"].keys() - Beam.excluded.keys()):
        known = [key for key in Beam.parameters if key in arguments]
        raise InputError(f"Scattering has the {unknown('argument', stray[0], known)}.")
    parameters = given_arguments(Beam.parameters, arguments)
    tol = checks.tolerance("tol", arguments["tol"])
    solver = SOLVERS[checks.one_of("method", arguments["method"], SOLVERS)]
    parameters |= arguments["confining"] | {"energy": energies.min()}
    beam = Beam.make(arguments["background"], **parameters)
    warn_of_time_loops(beam.timelike_radius())
    return beam, energies, tol, solver


def _j_values(j: ArrayLike | None) -> list[float | None]:
    """Return the values of j as a list, in which None stands for the particle's default."""
    return [None] if j is None else _listed("j", j, checks.half_integer).tolist()


def _listed(name: str, argument: Any, check: Callable[[str, Any], float]) -> Array:
    """Return a number or a list of numbers as an array, with each number checked."""
    argument = strip_units(name, argument, "rad" if name == "angles" else "")
    values = np.array([check(name, x) for x in np.array(argument, dtype=object, ndmin=1)])
    if not values.size:
        raise InputError(f"{name} is an empty list.")
    return values
