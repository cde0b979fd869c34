"""Run one calculation over one batch of cases."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from vortex_spectra.backgrounds.kinds import restore
from vortex_spectra.errors import ConvergenceError, InputError
from vortex_spectra.levels.every_j import candidates
from vortex_spectra.levels.solve import find_levels
from vortex_spectra.particles.base import Particle
from vortex_spectra.particles.oscillator import Oscillator
from vortex_spectra.solvers.levels import Solver
from vortex_spectra.solvers.system import Levels
from vortex_spectra.studies import cases
from vortex_spectra.studies.product import Section

#: The results of one case: an array for each level, or one value for all of them.
Results = dict[str, Any]


def makers(
    backgrounds: pd.DataFrame, study: Section, numbers: Iterable[int]
) -> Iterator[tuple[int, "partial[Particle]"]]:
    """Yield each case that has a background, with the call that makes its fermion."""
    solved = backgrounds[backgrounds["failure"].isna()]
    rows = {row["background"]: row for row in solved.to_dict("records")}
    kind, current = cases.particle_kind(study), None
    for number in numbers:
        index, chosen = cases.case(study, int(number))
        if index not in rows:
            continue
        if index != current:
            current, background = index, restore(rows[index])
        yield number, partial(kind.make, background, **cases.arguments(study, chosen))


def members(backgrounds: pd.DataFrame, study: Section, batch: Iterable[int]) -> Iterator[int]:
    """Yield the numbers of a batch's cases. With j = "all", one for each j that may bind."""
    if not cases.has_every_j(study):
        yield from batch
        return
    for whole in batch:
        for _, make in makers(backgrounds, study, [cases.number_with_j(whole, 0)]):
            found = candidates(cases.particle_kind(study), make.args[0], make.keywords)
            yield from (cases.number_with_j(whole, j) for j in found)


def particles(
    backgrounds: pd.DataFrame,
    study: Section,
    numbers: Iterable[int] | None = None,
) -> Iterator[tuple[int, Particle]]:
    """Yield each of these cases, or of all, that has a background and is well posed."""
    if numbers is None:
        numbers = members(backgrounds, study, range(cases.case_count(study)))
    for number, make in makers(backgrounds, study, numbers):
        with suppress(InputError):
            yield number, make()


def bare_cases(backgrounds: pd.DataFrame, study: Section) -> Iterator[tuple[int, Oscillator]]:
    """Yield those cases whose fermion is the paper's oscillator, with no further coupling."""
    for number, particle in particles(backgrounds, study):
        if isinstance(particle, Oscillator) and particle.system.gaussian:
            yield number, particle


def each_case(
    backgrounds: pd.DataFrame,
    study: Section,
    batch: Iterable[int],
    compute: Callable[[int, Particle], Results],
) -> pd.DataFrame:
    """Return a row for each entry of each case's columns, or one row with its `failure`."""
    solved, failures = [], {}
    for number, make in makers(backgrounds, study, batch):
        try:
            columns: Any = {"case": number} | compute(number, make())
        except (InputError, ConvergenceError) as error:
            failures[number] = str(error)
            continue
        solved.append({key: np.full(len(columns["n"]), x) for key, x in columns.items()})
    empty = {"case": np.empty(0, int)} | dict.fromkeys(("n", "energy", "error"), np.empty(0))
    parts = solved or [empty]
    table = pd.DataFrame({name: np.concatenate([x[name] for x in parts]) for name in parts[0]})
    failed = pd.DataFrame({"case": [*failures], "failure": [*failures.values()]})
    table = (
        pd.concat([table, failed], ignore_index=True) if failures else table.assign(failure=None)
    )
    # A failure has no label, so `n` may have gaps.
    return table.astype({"n": "Int64", "failure": "string"})


def shoot(
    backgrounds: pd.DataFrame,
    study: Section,
    batch: Iterable[int],
    method: str,
    solve: Solver[Levels],
) -> pd.DataFrame:
    """Return the levels of a solver that has nothing else to report."""

    def columns(_: int, particle: Particle) -> Results:
        n, energy, error = find_levels(particle, study["levels"], study["tol"], method, solve)[0]
        return {"n": n, "energy": particle.sign * energy, "error": error}

    return each_case(backgrounds, study, members(backgrounds, study, batch), columns)
