"""Run the stages of a study one after the other in this process, with no files in between.

`scan` and the command line use this. The workflow runs the same stages, those of `stages/`, as
separate jobs. A study is a validated dictionary with lists of parameters, and a case is one
combination of their values. For bound levels the stages are:

1. solve the backgrounds, which are the metrics;
2. find each case's levels with each solver, and filter out Galerkin's spurious states;
3. require the solvers to agree;
4. measure any observables, and add each level's shift from the level on the ideal cone.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

import pandas as pd

from vortex_spectra.levels.methods import SOLVERS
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
    scattering,
    shifts,
    waves,
)
from vortex_spectra.studies.stages.assemble import Tables
from vortex_spectra.studies.stages.batch import shoot

#: Given a stage's name and its case numbers, yields those numbers and advances the progress bar.
Track = Callable[[str, Iterable[int]], Iterator[int]]


class Outcome(NamedTuple):
    """One of a study's tables of results, with the tables of other stages that a user may need."""

    tables: Tables
    #: "background" has the solved backgrounds. A typed equation has instead "ends", the boundary
    #: conditions that were chosen.
    others: dict[str, pd.DataFrame]


def solve_table(
    study: Section, table: str, methods: Sequence[str], threshold: float = leakage.THRESHOLD
) -> Outcome:
    """Compute one of a study's tables.

    Args:
        study: A validated study.
        table: "levels", "phases" or "cross_section". It must be in `cases.tables(study)`.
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
    by_method = {x: equation.solve(study, track(x, numbers), x) for x in methods}
    tables, _, ends = equation.compute(study, **by_method)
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
    by_method = {}
    for method in methods:
        batch = track(method, numbers)
        if method == "galerkin":
            candidates = galerkin.compute(backgrounds, study, batch)
            by_method[method] = leakage.compute(candidates, threshold)
        else:
            by_method[method] = shoot(backgrounds, study, batch, SOLVERS[method])
    comparison, refusals = cross_validation.compute(study, **by_method)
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
    by_method = {x: waves.compute(backgrounds, study, track(x, numbers), x) for x in methods}
    tables, _ = scattering.compute(backgrounds, study, **by_method)
    return Outcome(tables, {"background": backgrounds})
