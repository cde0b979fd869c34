"""The solver stage of a scattering study: one solver's phase shifts or cross-sections for a batch.

A case is one numbered combination of the study's parameters, the energy among them. A `Beam` is the
scattered particle on its background, the metric. The solvers are vectorised over the energy, so the
cases that differ only in that are solved together.
"""

from collections.abc import Callable, Iterable, Iterator
from functools import cache
from itertools import groupby
from typing import Any, cast

import numpy as np
import pandas as pd

from vortex_spectra.arrays import Array
from vortex_spectra.errors import ConvergenceError, InputError
from vortex_spectra.particles.beam import Beam
from vortex_spectra.scattering.amplitude import cross_sections
from vortex_spectra.scattering.calls import SOLVERS
from vortex_spectra.scattering.phases import find_phases
from vortex_spectra.studies import cases, product
from vortex_spectra.studies.product import Section
from vortex_spectra.studies.stages.batch import Case, leading, load_cases
from vortex_spectra.studies.stages.rows import TIME_LOOPS, Columns, failure_columns

#: Solves one beam at an array of energies, and returns the columns of all its rows.
Solve = Callable[[Beam, Array], Columns]


def compute(
    backgrounds: pd.DataFrame, study: Section, batch: Iterable[int], method: str
) -> pd.DataFrame:
    """Return a row with the phase shift of each case, or a `failure`.

    If the study has `angles`, each case instead has a row with the cross-section at each angle. `n`
    numbers those rows, and is 0 for a phase.

    Args:
        backgrounds: The study's solved metrics, from the stage `background`.
        study: Its validated configuration.
        batch: The numbers of the cases.
        method: The name of the solver.
    """
    solver, tol, angles = SOLVERS[method], study["tol"], np.array(study.get("angles", []))

    def phases(beam: Beam, energies: Array) -> Columns:
        solved = find_phases(beam, energies, tol, solver)
        columns = {"n": 0, "core_phase": solved.phase_shift - solved.cone_phase}
        # On a spinning string, the component that leads on the axis depends on the energy.
        # On any other, `at_energy` returns the same beam, so the cache saves the repetition.
        leading_of = cache(leading)
        leads = np.array([leading_of(beam.at_energy(energy)) for energy in energies])
        diagnostics = {"leading": leads, TIME_LOOPS: beam.timelike_radius()}
        return solved._asdict() | columns | diagnostics | beam.branch_column(energies)

    def cross_section(beam: Beam, energies: Array) -> Columns:
        solved = cross_sections(beam, energies, angles, tol, solver)
        columns: Any = solved.table(energies, angles).drop(columns="energy")
        n = np.tile(np.arange(len(angles)), len(energies))
        return (
            dict(columns)
            | {"n": n, "phase_error": solved.phase_error.repeat(len(angles))}
            | {TIME_LOOPS: beam.timelike_radius()}
            | beam.branch_column(energies.repeat(len(angles)))
        )

    solve = cross_section if angles.size else phases
    # The energy varies fastest, so the cases that differ in it alone have consecutive numbers.
    energy_count = product.length(cases.particle_lists(study)["energy"])
    frames = [pd.DataFrame(columns=["case", "n", "failure"])]
    batch_cases = load_cases(backgrounds, study, batch)
    for _, group in groupby(batch_cases, lambda case: case.number // energy_count):
        frames += _solve_together(list(group), solve, angles.size or 1)
    return pd.concat(frames).astype({"case": int, "n": "Int64", "failure": "string"})


def _solve_together(group: list[Case], solve: Solve, rows_per_case: int) -> Iterator[pd.DataFrame]:
    """Yield the rows of a group of cases that differ only in energy, from one call of `solve`.

    If that call fails, each half of the group is tried apart, until the failing cases are isolated.
    """
    numbers = np.array([case.number for case in group])
    energies = np.array([case.arguments["energy"] for case in group])
    try:
        yield pd.DataFrame(
            {"case": numbers.repeat(rows_per_case)}
            | solve(cast(Beam, group[0].particle()), energies)
        )
    except (InputError, ConvergenceError) as error:
        if len(group) == 1:
            yield pd.DataFrame({"case": numbers} | failure_columns(error))
        else:
            yield from _solve_together(group[: len(group) // 2], solve, rows_per_case)
            yield from _solve_together(group[len(group) // 2 :], solve, rows_per_case)
