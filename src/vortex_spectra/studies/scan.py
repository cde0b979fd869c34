"""Run a study in this process, through the stages that the workflow runs."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

import pandas as pd

from vortex_spectra.backgrounds.base import Background
from vortex_spectra.errors import AccuracyWarning, InputError, warn
from vortex_spectra.inputs import checks
from vortex_spectra.particles.kinds import particle_for
from vortex_spectra.scattering.calls import SOLVERS as WAVE_SOLVERS
from vortex_spectra.solvers.levels import METHODS
from vortex_spectra.studies import cases, product
from vortex_spectra.studies.config.load import locate_files, validated
from vortex_spectra.studies.config.model import Leakage, Study
from vortex_spectra.studies.notices import notices
from vortex_spectra.studies.product import Section
from vortex_spectra.studies.progress import progress_bar
from vortex_spectra.studies.stages import background as background_stage
from vortex_spectra.studies.stages import (
    cross_validation,
    galerkin,
    leakage,
    observables,
    pruefer,
    scattering,
    second_order,
    shifts,
    waves,
)

STAGES = dict(zip(METHODS, (galerkin.compute, pruefer.compute, second_order.compute), strict=True))
HEADING = "The arguments of scan are not valid."

#: Takes the name of a stage and the numbers that it works through, and shows its progress.
Counted = Callable[[str, Iterable[int]], Iterator[int]]


class Outcome(NamedTuple):
    results: pd.DataFrame
    unsolved: pd.DataFrame
    refusals: pd.DataFrame
    observables: pd.DataFrame | None = None


def scan(
    background: Background | Sequence[Background] | Mapping[Any, Any],
    *,
    method: str = "pruefer",
    tol: float = 1e-10,
    **parameters: Any,
) -> pd.DataFrame:
    """Return the levels, phases or cross-sections for every combination of the parameters.

    Args:
        background: A background, a list of them, or a mapping with a `kind` and lists of its
            parameters, such as ``{"kind": "vortex", "beta": [1, 4], "b": 0.8}``. Several may be
            given as a mapping from names to any of these. The column `background` then holds the
            name.
        method: "pruefer", "galerkin" or "second_order", or "all" to run each that applies and
            require that they agree.
        tol: The error to meet: relative for a level, and in radians for a phase.
        parameters: The arguments of `spectrum`. Each physical parameter takes a value, a list, or a
            range such as ``{"from": 0.1, "to": 10, "count": 20, "scale": "log"}``. With `yukawa`
            and no `omega` they are the arguments of `chiral_spectrum`. With `energy` they are those
            of `phase_shifts`, and with `angles` as well those of `cross_section`.

    Returns:
        A DataFrame with a row for each case and level, and a column for each parameter and each
        result.

    Raises:
        InputError: An argument is bad, or no case has a solution.
        ConvergenceError: The solvers disagree.

    Warns:
        UserWarning: Some cases have no solution, or fewer levels or solvers than were asked for.
        AccuracyWarning: The user's own data is less accurate than `tol`.

    Example:
        >>> cones = {"blunt": vs.cone(b=0.8), "sharp": vs.cone(b=0.5)}
        >>> table = vs.scan(cones, omega=[1, 2], s=-1, levels=1)
        >>> (table.energy**2).round(8).tolist()
        [5.5, 10.0, 7.0, 13.0]
    """
    study = _read_study(background, tol, parameters)
    table = cases.tables(study)[-1]
    study = cases.of_table(study, table)
    solvers = METHODS if table == "levels" else tuple(WAVE_SOLVERS)
    methods = solvers if checks.one_of("method", method, (*solvers, "all")) == "all" else [method]
    passes = len(methods) + int(table == "levels") + int(bool(study["observables"]))
    count = product.background_count(study["background"])
    with progress_bar(count + passes * cases.case_count(study)) as bar:

        def counted(stage: str, numbers: Iterable[int]) -> Iterator[int]:
            bar.set_description(stage, refresh=False)
            for number in numbers:
                yield number
                bar.update()

        numbers = counted("background", range(count))
        backgrounds = background_stage.compute(study["background"], numbers)
        solve = _levels if table == "levels" else _waves
        outcome = solve(backgrounds, study, methods, counted)
    for topic, text in notices(*outcome, study, table=table).items():
        warn(text, AccuracyWarning if topic == "accuracy" else UserWarning)
    return outcome.results


def _levels(
    backgrounds: pd.DataFrame, study: Section, methods: Sequence[str], counted: Counted
) -> Outcome:
    numbers = range(cases.case_count(study))
    found = {x: STAGES[x](backgrounds, study, counted(x, numbers)) for x in methods}
    if "galerkin" in found:
        found["galerkin"] = leakage.compute(found["galerkin"], Leakage().threshold)
    comparison, refusals = cross_validation.compute(study, "energy", **found)
    measured = None
    if study["observables"]:
        measured = observables.compute(backgrounds, comparison, study, partial(counted, "states"))
    levels, unsolved = shifts.compute(
        backgrounds, comparison, refusals, study, partial(counted, "shifts"), measured
    )
    return Outcome(levels, unsolved, refusals, measured)


def _waves(
    backgrounds: pd.DataFrame, study: Section, methods: Sequence[str], counted: Counted
) -> Outcome:
    numbers = range(cases.case_count(study))
    found = {x: waves.compute(backgrounds, study, counted(x, numbers), x) for x in methods}
    return Outcome(*scattering.compute(backgrounds, study, **found))


def _read_study(background: Any, tol: float, parameters: dict[str, Any]) -> Section:
    if parameters.get("angles") is not None and "j" in parameters:
        raise InputError("The cross-section at angles sums over j. Leave j out.")
    data: Section = {"tol": tol}
    data |= {key: parameters.pop(key) for key in ("levels", "observables") if key in parameters}
    data[particle_for(parameters).section] = parameters
    if isinstance(background, Mapping):
        data["background"] = dict(background)
    else:
        data["background"] = list(background) if isinstance(background, Iterable) else [background]
        if not data["background"] or not all(isinstance(x, Background) for x in data["background"]):
            raise InputError(
                "The first argument must be a background, a list of them or a mapping with a kind, "
                f"not {checks.brief(background)}."
            )
    study: Section = validated(Study, data, HEADING).model_dump()
    locate_files(study["background"], [], "background")
    return study
