"""Run a study in this process, through the stages that the workflow runs."""

import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import partial
from typing import Any

import pandas as pd

from vortex_spectra import checks
from vortex_spectra.backgrounds.base import Background
from vortex_spectra.backgrounds.kinds import INSTANCE, store
from vortex_spectra.errors import AccuracyWarning, InputError
from vortex_spectra.particles.kinds import particle_for
from vortex_spectra.solvers.levels import METHODS
from vortex_spectra.studies import cases
from vortex_spectra.studies.config.load import locate_files, validated
from vortex_spectra.studies.config.model import Calculation, Leakage, Study, require_modest
from vortex_spectra.studies.notices import notices
from vortex_spectra.studies.progress import progress_bar
from vortex_spectra.studies.stages import background as background_stage
from vortex_spectra.studies.stages import (
    cross_validation,
    galerkin,
    leakage,
    observables,
    pruefer,
    second_order,
    shifts,
)

STAGES = dict(zip(METHODS, (galerkin.compute, pruefer.compute, second_order.compute), strict=True))
HEADING = "The arguments of scan are not valid."


def scan(
    background: Background | Sequence[Background] | Mapping[str, Any],
    *,
    method: str = "pruefer",
    tol: float = 1e-10,
    **parameters: Any,
) -> pd.DataFrame:
    """Return the levels for every combination of the parameters, as a study's table.

    Args:
        background: A background, a list of them, or a study's `background` mapping, such as
            `{"kind": "vortex", "beta": [1, 4], "b": 0.8}`.
        method: A solver as in `spectrum`, or "all" to run the three and compare them.
        tol: The relative error to meet.
        parameters: `levels`, `observables`, and a value, a list or a study's range for each
            parameter of `spectrum`. With `yukawa` and no `omega` those of `chiral_spectrum`.

    Raises:
        InputError: An argument is bad, or no case has a solution.
        ConvergenceError: The solvers disagree.

    Warns:
        UserWarning: Some cases have no solution, or fewer levels or solvers than were asked for.
        AccuracyWarning: The user's own data is less accurate than `tol`.
    """
    methods = METHODS if checks.one_of("method", method, (*METHODS, "all")) == "all" else [method]
    study, given = _read_study(background, tol, parameters)
    count, strings = cases.case_count(study), cases.size(study["background"])
    total = count * (len(methods) + 1 + bool(study["observables"])) + (0 if given else strings)
    with progress_bar(total) as bar:

        def counted(stage: str, numbers: Iterable[int]) -> Iterator[int]:
            bar.set_description(stage, refresh=False)
            for number in numbers:
                yield number
                bar.update()

        if given:
            backgrounds = _table_of(given)
        else:
            numbers = counted("background", range(strings))
            backgrounds = background_stage.compute(study["background"], numbers)
        found = {x: STAGES[x](backgrounds, study, counted(x, range(count))) for x in methods}
        if "galerkin" in found:
            found["galerkin"] = leakage.compute(found["galerkin"], Leakage().threshold)
        comparison, refusals = cross_validation.compute(study, "energy", **found)
        measured = None
        if study["observables"]:
            measured = observables.compute(
                backgrounds, comparison, study, partial(counted, "states")
            )
        levels, unsolved = shifts.compute(
            backgrounds, comparison, refusals, study, partial(counted, "shifts"), measured
        )
    for topic, text in notices(levels, unsolved, refusals, measured, study).items():
        warnings.warn(text, AccuracyWarning if topic == "accuracy" else UserWarning, stacklevel=2)
    if len(given) > 1:
        levels["background"] = [cases.case(study, case)[0] for case in levels["case"]]
    return levels


def _read_study(
    background: Any, tol: float, parameters: dict[str, Any]
) -> tuple[cases.Section, list[Background]]:
    """Return the study, and the backgrounds if they were given ready made."""
    data = {"tol": tol} | {
        key: parameters.pop(key) for key in ("levels", "observables") if key in parameters
    }
    data[particle_for(parameters).section] = parameters
    if isinstance(background, Mapping):
        study = validated(Study, data | {"background": dict(background)}, HEADING).model_dump()
        locate_files(study["background"], [], "background")
        return study, []
    given = list(background) if isinstance(background, Iterable) else [background]
    if not given or not all(isinstance(x, Background) for x in given):
        raise InputError(
            "The first argument must be a background, a list of them or a mapping with a kind, "
            f"not {checks.brief(background)}."
        )
    study = {"background": {"background": list(range(len(given)))}}
    study |= validated(Calculation, data, HEADING).model_dump()
    require_modest(study)
    return study, given


def _table_of(backgrounds: list[Background]) -> pd.DataFrame:
    """Return the rows that the background stage would, each holding the background itself."""
    rows = []
    for number, background in enumerate(backgrounds):
        about = background.description()
        row = {"background": number, "failure": None} | about | store(about["kind"], background)
        rows.append(row | {INSTANCE: background})
    return pd.DataFrame(rows)
