"""The last step of every study: set the results beside the parameters of their cases.

A study is a validated dictionary with lists of parameters, and a case is one combination of their
values. A case is one radial problem or, with `j: all`, one for each angular momentum j. The key
columns identify a problem: the number `case`, and then also `j`. A problem is refused if its
background (the metric) or a solver has raised an error, which is then its reason.

`case_table` makes the columns of the inputs, and `assemble` joins the results to them.
"""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from vortex_spectra.backgrounds.base import STATE
from vortex_spectra.errors import ConvergenceError, InputError, Notice
from vortex_spectra.functions.user_function import label
from vortex_spectra.particles.coupled_particle import SYSTEMS
from vortex_spectra.particles.potentials import Potential
from vortex_spectra.studies import cases, product
from vortex_spectra.studies.notices import UNBOUND
from vortex_spectra.studies.product import Section
from vortex_spectra.studies.stages.rows import TIME_LOOPS, Key, failures, has_key, row_keys
from vortex_spectra.studies.tables import gaps

#: Columns of a background that say how it was solved, and not what it is.
SOLVER_DIAGNOSTICS = ("constraint_residual", "constraint_rms", "background_error")


class Tables(NamedTuple):
    """The three tables that a finished study consists of."""

    #: A row for each level or phase: its inputs, then the results, then the diagnostics.
    results: pd.DataFrame
    #: The inputs of each case without a solution, and its `reason`.
    unsolved: pd.DataFrame
    #: Each `Notice`, with the key of its problem. Its `size` is the error or radius that it quotes.
    warnings: pd.DataFrame


def case_table(backgrounds: pd.DataFrame, study: Section) -> pd.DataFrame:
    """Return a row for each case, with its number, its background's columns and its parameters.

    `backgrounds` is the table of the stage `background`, with a row for every background of the
    study.
    """
    lists = cases.particle_lists(study)
    numbers = np.arange(len(backgrounds) * product.size(lists))
    background_index, particle_index = np.divmod(numbers, product.size(lists))
    of_background = _background_columns(backgrounds, study).take(background_index)
    of_particle = {
        name: _as_column(values)[positions]
        for name, (values, positions) in product.expand(lists, particle_index).items()
    }
    if "j" not in lists and "particle" in lists and "angles" not in study:
        # Fermions and bosons in one study each have their own default j.
        of_particle["j"] = np.array([SYSTEMS[name].least_j for name in of_particle["particle"]])
    return pd.DataFrame({"case": numbers, **of_background.reset_index(drop=True), **of_particle})


def assemble(
    study: Section,
    inputs: pd.DataFrame,
    results: pd.DataFrame,
    refusals: pd.DataFrame,
    notices: Iterable[tuple[Key, Notice]],
) -> Tables:
    """Join the results to their inputs, and account for every case that has none.

    Args:
        study: The study.
        inputs: A row for each case, with its number, its parameters and the `failure` of its
            background, if that has one.
        results: The key columns, and the results and diagnostics in their final order.
        refusals: The key, the `reason` and the `failure_type` of each refusal, and the `solver` if
            it was a solver's. The first reason for a problem is the one that is reported.
        notices: The warnings about the results.

    Raises:
        InputError: Every case was refused. Its `__cause__` is the error of the first. A case that
            has no level is not refused, so the results may be empty.
    """
    key = cases.key_columns(study)
    if "j" in key:
        inputs = _row_for_each_j(inputs, pd.concat([results[key], refusals[key]]))
    is_solved = has_key(inputs, results, key)
    causes = _causes(inputs, refusals, key)
    # A problem that has neither a result nor a failure was solved, and binds no level.
    reasons = [causes.get(problem, (UNBOUND, ""))[0] for problem in row_keys(inputs, key)]
    if results.empty and UNBOUND not in reasons:
        raise no_solution_error(*causes[row_keys(inputs, key)[0]])

    reason_of_row = pd.Series(reasons, dtype="string").mask(is_solved)
    inputs = inputs.drop(columns=["failure", "failure_type"], errors="ignore")
    parameters = [name for name in inputs if name in (*key, *cases.all_lists(study))]
    unsolved = inputs[parameters].assign(reason=reason_of_row)[~is_solved].reset_index(drop=True)
    if TIME_LOOPS in results and results[TIME_LOOPS].isna().all():
        results = results.drop(columns=TIME_LOOPS)
    table = inputs.merge(results, on=key)
    if len(unsolved):
        # Note beside each result where a neighbouring case is unsolved, so that curves break there.
        varied = [name for name in cases.varied(study) if name in inputs]
        neighbours = gaps.describe(_as_requested(inputs, study), reason_of_row, varied)
        table = table.merge(inputs[key].assign(**{gaps.COLUMN: neighbours}), on=key)

    missing_solvers = refusals[has_key(refusals, results, key)]
    return Tables(table, unsolved, _warnings(study, unsolved, missing_solvers, notices))


def no_solution_error(reason: str, failure_type: str) -> InputError:
    """Return the error for a study whose every case was refused, given why the first one was."""
    error = InputError(f"No case of the study has a solution. {reason}")
    cause = ConvergenceError if failure_type == "ConvergenceError" else InputError
    error.__cause__ = cause(reason)
    return error


def _row_for_each_j(inputs: pd.DataFrame, problems: pd.DataFrame) -> pd.DataFrame:
    """Expand `j: all`: repeat each case's row for every j that it has in `problems`.

    A case that has none keeps one row, with j = NaN.
    """
    problems = problems.drop_duplicates().sort_values(["case", "j"])
    return inputs.drop(columns="j").merge(problems, "left", "case")[inputs.columns]


def _causes(
    inputs: pd.DataFrame, refusals: pd.DataFrame, key: list[str]
) -> dict[tuple[Any, ...], tuple[str, str]]:
    """Return the reason and the failure type of each problem's first failure, by its key."""
    causes: dict[tuple[Any, ...], tuple[str, str]] = {}
    for failed in (failures(inputs, key), refusals):
        described = zip(failed["reason"], failed["failure_type"].fillna(""), strict=True)
        for problem, cause in zip(row_keys(failed, key), described, strict=True):
            causes.setdefault(problem, cause)
    return causes


def _as_requested(inputs: pd.DataFrame, study: Section) -> pd.DataFrame:
    """Return the inputs with NaN wherever a value was computed, and not requested.

    This matters if a study has several named backgrounds: b is a parameter of a cone, but a result
    for a vortex. Neighbouring cases are found from the parameters, and a result must not pass for
    one.
    """
    background = study.get("background")
    if background is None or not product.is_named(background):
        return inputs
    inputs = inputs.copy()
    for key in product.background_lists(background).keys() - {product.BACKGROUND}:
        owners = [name for name, section in background.items() if key in section]
        inputs[key] = inputs[key].where(inputs[product.BACKGROUND].isin(owners))
    return inputs


def _warnings(
    study: Section,
    unsolved: pd.DataFrame,
    missing_solvers: pd.DataFrame,
    notices: Iterable[tuple[Key, Notice]],
) -> pd.DataFrame:
    """Return the study's table of warnings.

    Args:
        study: The study.
        unsolved: The problems without a result, each with its `reason`.
        missing_solvers: The refusals of problems that another solver has solved.
        notices: Further warnings, each with the key of its problem.
    """
    key = cases.key_columns(study)
    if not study["levels"] or cases.has_every_j(study):
        # Where all levels or all j are asked for, a problem that binds nothing needs no warning.
        unsolved = unsolved[unsolved["reason"] != UNBOUND]
    rows = [
        (*labels, *Notice(topic, reason))
        for topic, table in (("unsolved", unsolved), ("missing_solver", missing_solvers))
        for *labels, reason in table[[*key, "reason"]].itertuples(index=False)
    ]
    rows += [(*labels.values(), *notice) for labels, notice in notices]
    types = {"case": "int64", "topic": "string", "message": "string", "size": "float64"}
    return pd.DataFrame(rows, columns=[*key, *Notice._fields]).astype(types)


def _background_columns(backgrounds: pd.DataFrame, study: Section) -> pd.DataFrame:
    """Return the columns that describe each background, without its stored numerical solution.

    The column `background` holds its name, or its place in a list of `Background` objects. It is
    dropped if there is neither. A function is replaced by its label.
    """
    internal = [x for x in backgrounds.columns if x.startswith(STATE) or x in SOLVER_DIAGNOSTICS]
    table = backgrounds.drop(columns=internal)
    if product.BACKGROUND_NAME in table:
        table[product.BACKGROUND] = table.pop(product.BACKGROUND_NAME)
    elif product.BACKGROUND not in cases.varied(study):
        del table[product.BACKGROUND]
    for name in table.columns[table.dtypes == "object"]:
        table[name] = [label(x, {}) if callable(x) else x for x in table[name]]
    return table


def _as_column(values: list[Any]) -> np.ndarray:
    """Return a parameter's values as an array. Functions become labels, numbered if alike."""
    if not any(callable(value) for value in values):
        return np.array(values)
    labels = [repr(value) if isinstance(value, Potential) else label(value, {}) for value in values]
    are_distinct = len(set(labels)) == len(labels)
    return np.array(labels if are_distinct else [f"{text} {i}" for i, text in enumerate(labels)])
