"""Run the stages of a study one after the other in this process, with no files in between.

The workflow runs the same stages as separate jobs. Levels go from the backgrounds through each
solver to the comparison of the solvers, and then to the observables and the shifts from the cone.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

import pandas as pd

from vortex_spectra.progress import ticking_bar
from vortex_spectra.studies import cases, product
from vortex_spectra.studies.product import Section
from vortex_spectra.studies.stages import (
    background,
    cross_validation,
    equation,
    galerkin,
    leakage,
    observables,
    pruefer,
    scattering,
    second_order,
    shifts,
    waves,
)
from vortex_spectra.studies.stages.assemble import Tables

LEVEL_SOLVERS = {
    "galerkin": galerkin.compute,
    "pruefer": pruefer.compute,
    "second_order": second_order.compute,
}

#: Takes the name of a stage and the numbers that it works through, and advances the progress bar.
Track = Callable[[str, Iterable[int]], Iterator[int]]


class Outcome(NamedTuple):
    """One of a study's tables of results, with the tables of other stages that a user may need."""

    tables: Tables
    #: By the stems of their files: `background` on a background, and `ends` for an equation.
    others: dict[str, pd.DataFrame]


def solve_table(
    study: Section, table: str, methods: Sequence[str], threshold: float = leakage.THRESHOLD
) -> Outcome:
    """Compute one of a study's tables.

    Args:
        study: A validated study.
        table: One of `cases.tables(study)`.
        methods: The solvers to run, which must agree.
        threshold: The leakage above which a Galerkin state is rejected, as in `stages/leakage.py`.

    Raises:
        ConvergenceError: The solvers disagree.
        InputError: No case has a solution.
    """
    study = cases.of_table(study, table)
    with ticking_bar(table, _step_count(study, table, methods)) as bar:

        def track(stage: str, numbers: Iterable[int]) -> Iterator[int]:
            bar.set_description(stage, refresh=False)
            for number in numbers:
                yield number
                bar.update()

        if cases.is_equation(study):
            return _equation(study, methods, track)
        numbers = track("background", range(product.background_count(study["background"])))
        backgrounds = background.compute(study["background"], numbers)
        if table == "levels":
            return _levels(backgrounds, study, methods, threshold, track)
        return _scattering(backgrounds, study, methods, track)


def _step_count(study: Section, table: str, methods: Sequence[str]) -> int:
    """Return the steps of the progress bar: each background, and each case in each stage."""
    if cases.is_equation(study):
        return len(methods) * cases.case_count(study)
    # Each solver goes once through the cases, and so do the shifts and the observables.
    stages = len(methods) + int(table == "levels") + int(bool(study["observables"]))
    return product.background_count(study["background"]) + stages * cases.case_count(study)


def _equation(study: Section, methods: Sequence[str], track: Track) -> Outcome:
    """Run the stages for an equation that the user has written out."""
    numbers = range(cases.case_count(study))
    answers = {x: equation.solve(study, track(x, numbers), x) for x in methods}
    tables, _, ends = equation.compute(study, **answers)
    return Outcome(tables, {"ends": ends})


def _levels(
    backgrounds: pd.DataFrame,
    study: Section,
    methods: Sequence[str],
    threshold: float,
    track: Track,
) -> Outcome:
    """Run the stages for bound levels, on backgrounds that are already solved."""
    numbers = range(cases.case_count(study))
    answers = {x: LEVEL_SOLVERS[x](backgrounds, study, track(x, numbers)) for x in methods}
    if "galerkin" in answers:
        answers["galerkin"] = leakage.compute(answers["galerkin"], threshold)
    comparison, refusals = cross_validation.compute(study, **answers)
    measured = None
    if study["observables"]:
        measured = observables.compute(backgrounds, comparison, study, partial(track, "states"))
    progress = partial(track, "shifts")
    tables = shifts.compute(backgrounds, comparison, refusals, study, progress, measured)
    return Outcome(tables, {"background": backgrounds})


def _scattering(
    backgrounds: pd.DataFrame, study: Section, methods: Sequence[str], track: Track
) -> Outcome:
    """Run the stages for phase shifts or cross-sections, on backgrounds that are already solved."""
    numbers = range(cases.case_count(study))
    answers = {x: waves.compute(backgrounds, study, track(x, numbers), x) for x in methods}
    tables, _ = scattering.compute(backgrounds, study, **answers)
    return Outcome(tables, {"background": backgrounds})
