"""Build the particles of a study's cases, and run a solver on each.

A study is a validated dictionary with lists of parameters. A case is one numbered combination of
their values, and a batch is a run of case numbers. A case is one radial problem or, with `j: all`,
one for each angular momentum j that binds. A particle holds a problem's parameters and its
background, the metric.

A stage is one step of a study, such as one solver's run. `shoot` is the whole stage for either
shooting solver. The other functions are shared by several stages.
`backgrounds` is always the table of the stage `background`, with a row for each solved metric.
"""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import partial
from typing import NamedTuple, NoReturn

import pandas as pd

from vortex_spectra.backgrounds.base import Background
from vortex_spectra.backgrounds.kinds import restore
from vortex_spectra.errors import InputError
from vortex_spectra.levels.every_j import j_choices
from vortex_spectra.levels.solve import find_levels
from vortex_spectra.particles.base import Particle
from vortex_spectra.particles.oscillator import Oscillator
from vortex_spectra.solvers.interface import Solver
from vortex_spectra.studies import cases
from vortex_spectra.studies.product import Section
from vortex_spectra.studies.stages.rows import Columns, Key, gather


class Case(NamedTuple):
    """One combination of a study's parameters, on its solved background."""

    number: int
    particle_class: type[Particle]
    background: Background
    #: The keyword arguments of the particle, such as omega and j.
    arguments: Section

    def particle(self, **j_choice: float) -> Particle:
        """Return the case's particle. Under `j: all`, pass the value of j.

        Raises:
            InputError: The problem is ill-posed, as in a fall to the centre.
        """
        return self.particle_class.make(self.background, **self.arguments | j_choice)


def load_cases(backgrounds: pd.DataFrame, study: Section, numbers: Iterable[int]) -> Iterator[Case]:
    """Yield the cases of these numbers, except those whose background failed to solve.

    `assemble` later reports those as unsolved.
    """
    solved = backgrounds[backgrounds["failure"].isna()]
    rows = {row["background"]: row for row in solved.to_dict("records")}
    particle_class, restored_index = cases.particle_kind(study), None
    for number in numbers:
        index, values = cases.case(study, int(number))
        if index not in rows:
            continue
        if index != restored_index:
            restored_index, background = index, restore(rows[index])
        yield Case(number, particle_class, background, cases.arguments(study, values))


def particles(backgrounds: pd.DataFrame, study: Section) -> Iterator[tuple[int, Particle]]:
    """Yield each well-posed particle of a study, with the number of its case."""
    for key, build in _problems(backgrounds, study, range(cases.case_count(study))):
        with suppress(InputError):
            yield key["case"], build()


def bare_cases(backgrounds: pd.DataFrame, study: Section) -> Iterator[tuple[int, Oscillator]]:
    """Yield the case number and particle of each oscillator that has no further coupling."""
    for number, particle in particles(backgrounds, study):
        # `gaussian` is set only for that oscillator, whose states decay as a pure Gaussian.
        if isinstance(particle, Oscillator) and particle.system.gaussian:
            yield number, particle


def solve_batch(
    backgrounds: pd.DataFrame,
    study: Section,
    batch: Iterable[int],
    solve: Callable[[Particle], Columns],
) -> pd.DataFrame:
    """Apply `solve` to each particle of a batch, and gather the columns that it returns in a table.

    A problem that raises an error gets one row, with the message as `failure`.
    """

    def task(build: Callable[[], Particle]) -> Columns:
        return solve(build())

    tasks = ((key, partial(task, build)) for key, build in _problems(backgrounds, study, batch))
    return gather(tasks, cases.key_columns(study))


def shoot(
    backgrounds: pd.DataFrame, study: Section, batch: Iterable[int], solver: Solver
) -> pd.DataFrame:
    """Find the levels of a batch of cases with a shooting solver.

    The caller imports the solver, so that a job of the workflow does not rerun when another is
    edited.

    Returns:
        A row with the key, `n`, `energy` and `error` for each level, or one with a `failure`.
    """

    def solve(particle: Particle) -> Columns:
        count, tol = study["levels"], study["tol"]
        n, energy, error = find_levels(particle, count, tol, solver).levels
        return {"n": n, "energy": particle.sign * energy, "error": error}

    return solve_batch(backgrounds, study, batch, solve)


def leading(particle: Particle) -> str:
    """Return the column `leading`: the component, upper U or lower V, that dominates on the axis.

    There is a letter for each pair (U, V), of which a coupled system has two. If the particle can
    also be put on the ideal cone, its letters there follow a slash, as in "U/U". With an inner wall
    the result is "wall".
    """
    if particle.system.inner.is_wall:
        return "wall"
    particles = [particle]
    if particle.has_counterpart:
        # A potential that is written in the background's functions may be undefined on the cone.
        with suppress(InputError):
            particles.append(particle.on_cone())
    return "/".join(x.system.leading for x in particles)


def _problems(
    backgrounds: pd.DataFrame, study: Section, numbers: Iterable[int]
) -> Iterator[tuple[Key, Callable[[], Particle]]]:
    """Yield the key of each radial problem, and a function that builds its particle.

    The building is deferred so that `gather` can record an error as that problem's failure. A case
    whose values of j cannot be listed yields a function that raises the cause.
    """
    for case in load_cases(backgrounds, study, numbers):
        try:
            choices = j_choices(case.particle_class, case.background, case.arguments)
        except InputError as refusal:
            yield {"case": case.number}, partial(_refuse, refusal)
        else:
            for j_choice in choices:
                yield {"case": case.number} | j_choice, partial(case.particle, **j_choice)


def _refuse(refusal: InputError) -> NoReturn:
    raise refusal
