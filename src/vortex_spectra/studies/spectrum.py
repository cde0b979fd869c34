"""The public calls `spectrum` and `chiral_spectrum`, which find the levels for one set of values.

They call the functions that a study calls for each of its cases: choose the values of the angular
momentum j, run the solvers and compare them, tabulate the levels, and measure the observables. But
nothing is stored, and an error or a warning goes straight to the caller.

A background is a metric with the lapse N(r) and the circumferential radius L(r). Far out it is a
cone, N = a and L = b r + c. The ideal cone has that a and b everywhere, and c = 0.
"""

from collections.abc import Sequence
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from vortex_spectra.arrays import Array
from vortex_spectra.backgrounds.base import Background
from vortex_spectra.errors import Notice, distinct_notices, warn
from vortex_spectra.inputs.hints import named_arguments
from vortex_spectra.inputs.parameters import given_arguments
from vortex_spectra.io.record import with_coverage, with_record
from vortex_spectra.levels.every_j import j_choices
from vortex_spectra.levels.methods import solve
from vortex_spectra.levels.solution import Solution
from vortex_spectra.levels.tables import level_columns
from vortex_spectra.observables.measure import observe
from vortex_spectra.observables.names import checked_names
from vortex_spectra.particles.argument_docs import ARGUMENTS, with_arguments
from vortex_spectra.particles.base import Particle
from vortex_spectra.particles.chiral import Chiral
from vortex_spectra.particles.oscillator import Oscillator
from vortex_spectra.particles.potentials import PotentialLike, free_names
from vortex_spectra.progress import ticking_bar


@named_arguments
@with_arguments(ARGUMENTS)
def spectrum(
    background: Background,
    *,
    omega: float,
    mass: float = 1.0,
    j: float | str | None = None,
    s: int | None = None,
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
        - `cone_energy_normalized`: cone_energy/a.
        - `cone_energy`: E on the ideal cone with the same a and b, or NaN if it has no such level.
        - `shift`: 1 - E/cone_energy, the fraction by which the level lies below the cone's. The
          offset c adds to it, so even a state that stays outside the core has a shift.
        - `spin`: with `kz`, the mean of s.
        - `error`: the estimated absolute error of `energy`, with what the background adds.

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
        μ/a as `energy_normalized`, and the estimated absolute error of μ as `error`.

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


def _tabulate(
    solution: Solution, j_choice: dict[str, float], observables: list[str]
) -> tuple[dict[str, Array], list[Notice]]:
    """Return the columns and the warnings for the levels of one j.

    Args:
        solution: The levels, with the particle that has them.
        j_choice: {"j": value} under j = "all", which adds a first column `j`. Otherwise empty.
        observables: The names of the further columns to measure.
    """
    levels = level_columns(solution, every_j=bool(j_choice))
    labels = {name: np.full(len(solution.levels.n), j) for name, j in j_choice.items()}
    measured, undefined = observe(solution, observables) if observables else ({}, [])
    notices = [*levels.notices, *(Notice("undefined", message) for message in undefined)]
    return labels | levels.columns | measured, notices


def _spectrum(particle_class: type[Particle], call: dict[str, Any]) -> pd.DataFrame:
    """Return the table of `spectrum` or `chiral_spectrum`.

    Args:
        particle_class: `Oscillator` or `Chiral`.
        call: All arguments of the public call, by name.
    """
    background, arguments = call["background"], given_arguments(particle_class.parameters, call)
    choices = j_choices(particle_class, background, arguments)
    parts, notices = [], []
    # The two steps for each j are the solver, and the columns that follow from its levels.
    with ticking_bar("levels", 2 * len(choices)) as bar:
        for j_choice in choices:
            particle = particle_class.make(background, **arguments | j_choice)
            observables = checked_names(call["observables"], particle_class, free_names(particle))
            solution = solve(particle, call["levels"], call["method"], call["tol"])
            bar.update()
            part, part_notices = _tabulate(solution, j_choice, observables)
            parts.append(part)
            notices += part_notices
            bar.update()
    for notice in distinct_notices(notices):
        warn(notice.message, notice.category)
    columns = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
    table = pd.DataFrame(columns, copy=False)
    table = with_record(table, particle_class.table, ["j"], arrays=columns)
    return with_coverage(table, solution.count, single_case=_case_record(particle, arguments))


def _case_record(particle: Particle, arguments: dict[str, Any]) -> dict[str, Any]:
    """Return the settings of a call that its table keeps in `attrs`, for `judge` to read.

    They are the text arguments that differ from their defaults, the finite numerical arguments, and
    four derived numbers: j, the energy `edge` at which the continuum starts, the lapse `a` far out,
    and the slope of L on the axis.
    """
    texts = {name: x for name, x in arguments.items() if isinstance(x, str)}
    changed_texts = {name: x for name, x in texts.items() if x != particle.parameters[name].default}
    numbers: dict[str, Any] = {name: x for name, x in arguments.items() if isinstance(x, Real)}
    background, edge = particle.background, particle.sign * particle.system.gap.upper
    numbers |= {"j": getattr(particle, "j", np.nan), "edge": edge}
    numbers |= {"a": background.a, "axis_slope": background.axis_slope}
    return changed_texts | {name: float(x) for name, x in numbers.items() if np.isfinite(float(x))}
