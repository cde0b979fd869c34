"""The two stages of a study of a typed equation, a radial eigenvalue problem given as text.

`solve` runs one method, Pruefer shooting or spectral elements, on a batch of cases. A case is one
numbered combination of the equation's parameters. `compute` then requires the methods to agree, and
makes the study's tables. Both call the functions behind `vs.eigenvalues`, but pass the spectra on
as tables, so that each stage can be a job of the workflow. A method *refuses* a case if it raises
an InputError or a ConvergenceError.
"""

import json
from collections.abc import Iterable, Mapping
from functools import partial, reduce
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from vortex_spectra.errors import ConvergenceError, Notice
from vortex_spectra.io.record import with_coverage
from vortex_spectra.levels.agreement import MOST_LISTED
from vortex_spectra.studies import cases, product
from vortex_spectra.studies.product import Section
from vortex_spectra.studies.stages.assemble import Tables, assemble, no_solution_error
from vortex_spectra.studies.stages.rows import Columns, gather, refusals_of
from vortex_spectra.sturm_liouville.calls import describe_shortfall, level_table
from vortex_spectra.sturm_liouville.problem import read_problem
from vortex_spectra.sturm_liouville.solve import Spectrum, confirmed, solve_case

#: What the table `ends` records about each end of the radial interval, beside its exponents.
END_COLUMNS = ["side", "position", "kind", "exponents_vary", "condition"]


class EquationTables(NamedTuple):
    """The final tables of a study of a typed equation."""

    tables: Tables
    #: Each `case` that a `solver` refused, with its `reason`.
    refusals: pd.DataFrame
    #: Two rows for each case: the kind of each end, its exponents and the condition there.
    ends: pd.DataFrame


def solve(study: Section, batch: Iterable[int], method: str) -> pd.DataFrame:
    """Return one method's levels for a batch of cases.

    Returns:
        A row for each level: `case`, `n`, the eigenvalue as `energy`, `error`, `complete` if the
            case is known to have no further level, and the description of its two `ends` as JSON.
            A case without a level has one row with no `n`. So does a case that the method refused,
            with the reason as `failure`.
    """
    problem, lists = read_problem(**study["equation"]), cases.all_lists(study)

    def solve_one(number: int) -> Columns:
        values = product.combination(lists, number)
        spectrum = solve_case(problem, values, study["levels"], method, study["tol"])
        levels = {"n": spectrum.n, "energy": spectrum.eigenvalues, "error": spectrum.errors}
        if not len(spectrum.n):
            levels = dict.fromkeys(levels, np.array([np.nan]))
        return levels | {"complete": spectrum.complete, "ends": json.dumps(spectrum.ends)}

    return gather((({"case": number}, partial(solve_one, number)) for number in batch), ["case"])


def compute(study: Section, **method_tables: pd.DataFrame) -> EquationTables:
    """Require the methods to agree, and return the study's tables.

    `method_tables` has the table from `solve` under each method's name. A case that one method
    refused has the other's levels, with a warning.

    Raises:
        ConvergenceError: The methods disagree. The message names the cases.
        InputError: Every case was refused.
    """
    problem = read_problem(**study["equation"])
    by_method = {method: _spectra(table) for method, table in method_tables.items()}
    spectra = _agreed(study, by_method)
    all_values = problem.cases()
    solved_values = [all_values[number] for number in spectra]
    # `assemble` wants a row for each case, whose `failure` is that of its background: here none.
    inputs = pd.DataFrame([{"case": i} | x | {"failure": None} for i, x in enumerate(all_values)])
    refusals = refusals_of(method_tables, ["case"])
    if not spectra:
        raise no_solution_error(*refusals.iloc[0][["reason", "failure_type"]])
    table = level_table(problem, solved_values, list(spectra.values()), study["levels"])

    level_counts = [len(spectrum.n) for spectrum in spectra.values()]
    results = table[["n", problem.eigenvalue, "error"]].assign(
        case=np.repeat(list(spectra), level_counts).astype(int)
    )
    of_methods = {
        f"{problem.eigenvalue}_{method}": _eigenvalues(solved, spectra)
        for method, solved in by_method.items()
    }
    results = results.assign(solvers=np.isfinite([*of_methods.values()]).sum(axis=0), **of_methods)

    # A case that one method found empty is reported as having no level, not as the other's refusal.
    empty_cases = [number for number, spectrum in spectra.items() if not len(spectrum.n)]
    reported_refusals = refusals[~refusals["case"].isin(empty_cases)]
    notices = [
        ({"case": number}, Notice("shortfall", f"{text}."))
        for number, spectrum in spectra.items()
        if len(spectrum.n) and (text := describe_shortfall(problem, spectrum, study["levels"]))
    ]
    tables = assemble(study, inputs, results, reported_refusals, notices)
    # Keep the table's record, and add to it which levels were sought, for judging claims later.
    tables.results.attrs = table.attrs
    with_coverage(tables.results, study["levels"], tables.unsolved)
    return EquationTables(tables, refusals, _ends(spectra))


def _spectra(table: pd.DataFrame) -> dict[int, Spectrum]:
    """Turn a table from `solve` back into a `Spectrum` for each case that was not refused."""
    spectra = {}
    for _, rows in table[table["failure"].isna()].groupby("case"):
        levels, first = rows.dropna(subset="n"), rows.iloc[0]
        spectra[int(first["case"])] = Spectrum(
            levels["n"].to_numpy(int),
            levels["energy"].to_numpy(),
            levels["error"].to_numpy(),
            bool(first["complete"]),
            json.loads(first["ends"]),
        )
    return spectra


def _agreed(study: Section, by_method: Mapping[str, dict[int, Spectrum]]) -> dict[int, Spectrum]:
    """Return the first method's spectrum of each solved case, once any other has confirmed it.

    `by_method` holds each method's spectra by case number. The result is sorted by that number.
    """
    spectra, disputes = {}, []
    for number in sorted(set().union(*by_method.values())):
        try:
            spectra[number] = reduce(
                confirmed, [x[number] for x in by_method.values() if number in x]
            )
        except ConvergenceError as error:
            disputes.append(f"case {number} ({cases.describe(study, number)}): {error}")
    if disputes:
        heading = f"The solvers disagree on {len(disputes)} case(s):"
        raise ConvergenceError("\n  ".join([heading, *disputes[:MOST_LISTED]]))
    return spectra


def _eigenvalues(of_method: dict[int, Spectrum], spectra: dict[int, Spectrum]) -> np.ndarray:
    """Return one method's value for each confirmed level, or NaN where it refused the case."""
    parts = [
        of_method[number].eigenvalues if number in of_method else np.full(len(spectrum.n), np.nan)
        for number, spectrum in spectra.items()
    ]
    return np.concatenate([np.empty(0), *parts])


def _ends(spectra: dict[int, Spectrum]) -> pd.DataFrame:
    """Return a row for each end of each case, with the two Frobenius exponents there."""
    rows: list[dict[str, Any]] = []
    for number, spectrum in spectra.items():
        for end in spectrum.ends:
            smaller, larger = end["exponents"] or (np.nan, np.nan)
            exponents = {"smaller_exponent": smaller, "larger_exponent": larger}
            rows.append({"case": number} | {name: end[name] for name in END_COLUMNS} | exponents)
    return pd.DataFrame(rows, columns=["case", *END_COLUMNS, "smaller_exponent", "larger_exponent"])
