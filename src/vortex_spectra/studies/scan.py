"""The public call `scan`, which solves a model for every combination of its parameters.

Its arguments are arranged as a study, the dictionary that a configuration file would give. That is
validated by the same model, and solved in this process by the same stages as in the workflow.
"""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import pandas as pd

from vortex_spectra.backgrounds.base import Background
from vortex_spectra.errors import InputError, warn
from vortex_spectra.inputs import checks
from vortex_spectra.particles.kinds import particle_for
from vortex_spectra.studies import cases
from vortex_spectra.studies.config.load import locate_files, validated
from vortex_spectra.studies.config.model import Study
from vortex_spectra.studies.in_process import solve_table
from vortex_spectra.studies.notices import UNBOUND, summarise
from vortex_spectra.studies.product import Section

#: The first line of the error that lists what is wrong with the arguments.
HEADING = "The arguments of scan are not valid."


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
    # With `angles` a study has phases and then cross-sections, and the latter are meant.
    table = cases.tables(study)[-1]
    solvers = cases.methods(study)
    methods = solvers if checks.one_of("method", method, (*solvers, "all")) == "all" else [method]
    results, _, warnings = solve_table(study, table, methods).tables
    if results.empty:
        raise InputError(f"No case of the study has a solution. {UNBOUND}")
    for notice in summarise(results, warnings):
        warn(notice.message, notice.category)
    return results


def _read_study(background: Any, tol: float, parameters: dict[str, Any]) -> Section:
    """Arrange the arguments of `scan` as a study, and validate it."""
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
    # Any metric tables are looked for in the working directory.
    locate_files(study["background"], [], "background.path")
    return study
