"""One solver's phases or cross-sections, for one batch of a scattering study."""

from collections.abc import Callable, Iterable, Iterator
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
from vortex_spectra.studies.stages.assemble import TIME_LOOPS
from vortex_spectra.studies.stages.batch import Case, load_cases
from vortex_spectra.studies.stages.case_table import leading
from vortex_spectra.studies.stages.rows import Columns, failure_columns

Solve = Callable[[Beam, Array], Columns]


def compute(
    backgrounds: pd.DataFrame, study: Section, batch: Iterable[int], method: str
) -> pd.DataFrame:
    """Return a row for each case, or with `angles` one for each angle, which `n` numbers."""
    solver, tol, angles = SOLVERS[method], study["tol"], np.array(study.get("angles", []))

    def phases(beam: Beam, energies: Array) -> Columns:
        found = find_phases(beam, energies, tol, solver)
        columns = {"n": 0, "core_phase": found.phase_shift - found.cone_phase}
        each = [beam.at_energy(x) for x in energies] if beam.needs_trial_energy else [beam]
        leads = np.resize([leading(x) for x in each], len(energies))
        about = {"leading": leads, TIME_LOOPS: beam.timelike_radius()}
        return found._asdict() | columns | about | beam.branch_column(energies)

    def directions(beam: Beam, energies: Array) -> Columns:
        found = cross_sections(beam, energies, angles, tol, solver)
        columns: Any = found.table(energies, angles).drop(columns="energy")
        n = np.tile(np.arange(len(angles)), len(energies))
        return (
            dict(columns)
            | {"n": n, TIME_LOOPS: beam.timelike_radius()}
            | beam.branch_column(energies.repeat(len(angles)))
        )

    # The energy varies fastest, and the cases that differ in it alone are solved together.
    count = product.length(cases.particle_lists(study)["energy"])
    frames = [pd.DataFrame(columns=["case", "n", "failure"])]
    for _, run in groupby(load_cases(backgrounds, study, batch), lambda case: case.number // count):
        frames += _together(list(run), directions if angles.size else phases, angles.size or 1)
    return pd.concat(frames).astype({"case": int, "n": "Int64", "failure": "string"})


def _together(run: list[Case], solve: Solve, rows: int) -> Iterator[pd.DataFrame]:
    """If the energies fail together, halve them until each failure has its own."""
    numbers = np.array([case.number for case in run])
    energies = np.array([case.arguments["energy"] for case in run])
    try:
        yield pd.DataFrame(
            {"case": numbers.repeat(rows)} | solve(cast(Beam, run[0].particle()), energies)
        )
    except (InputError, ConvergenceError) as error:
        if len(run) == 1:
            yield pd.DataFrame({"case": numbers} | failure_columns(error))
        else:
            yield from _together(run[: len(run) // 2], solve, rows)
            yield from _together(run[len(run) // 2 :], solve, rows)
