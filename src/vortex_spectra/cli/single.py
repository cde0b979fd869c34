"""The commands that print one table: `levels`, `chiral`, `phases` and `vortex`.

`levels` gives bound levels, `chiral` those of a fermion that gets its mass from the string's Higgs
field, and `phases` scattering phase shifts or cross-sections. All three run `table`, which turns
the flags into a study and solves it in this process. `vortex` solves only the string.
"""

import json
import math
from argparse import Namespace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from vortex_spectra.backgrounds.kinds import KINDS, restore
from vortex_spectra.cli.flags import background_from, study_from
from vortex_spectra.errors import ConvergenceError, InputError, warn
from vortex_spectra.io.csv import csv_text, write_csv
from vortex_spectra.io.parquet import write_parquet
from vortex_spectra.levels.tables import LEVEL_COLUMNS
from vortex_spectra.reports.digits import bound, format_as
from vortex_spectra.studies import cases, product
from vortex_spectra.studies.in_process import Outcome, solve_table
from vortex_spectra.studies.notices import summarise
from vortex_spectra.studies.product import Section
from vortex_spectra.studies.stages.scattering import CROSS_SECTION_COLUMNS, PHASE_COLUMNS
from vortex_spectra.studies.stages.solutions import wavefunctions
from vortex_spectra.studies.tables import columns
from vortex_spectra.studies.tables.errors import resolved, shift_error

#: The rows of a saved string, enough for `read_metric` to recover its levels to ten digits.
SAVED_ROWS = 2000
#: What `vortex` prints. Far out N = a and L = b r + c, and at r_half the Higgs field is half its
#: vacuum value.
CONSTANTS = ("a", "b", "c", "r_half", "tension", "error", "constraint_residual")
#: A result is printed to one digit more than the default tolerance secures, with trailing zeros.
RESULT_FORMAT = "#.11g"
PARAMETER_FORMAT = ".11g"
#: The columns that have a format of their own.
FORMATS = {
    "n": "d",
    "angle": ".10g",
    "shift": ".6e",
    "error": ".1e",
    "constraint_residual": ".1e",
    "spin": ".6f",
}


def table(args: Namespace) -> int:
    """Print a particle's levels, phases or cross-sections, and write any files asked for."""
    study = study_from(args)
    # If angles are given, the cross-sections follow the phases, and are the table to print.
    name = cases.tables(study)[-1]
    outcome = _solve(study, name, args.method)
    results, _unsolved, warnings = outcome.tables
    for notice in summarise(results, warnings):
        warn(notice.message, notice.category)

    shown, is_scan = _main_columns(cases.of_table(study, name), name)
    if name == "phases" and not is_scan:
        # As in `phase_shifts`, the partial waves of one energy stand together.
        results = pd.concat(rows for _, rows in results.groupby("energy", sort=False))
    if args.format == "table":
        backgrounds = outcome.others["background"]
        heading = f"{results['case'].nunique()} cases" if is_scan else restore(backgrounds.iloc[0])
        print(heading, *_as_text(results.filter(shown)), sep="\n\n")
    else:
        _print_data(results if is_scan else results.filter(shown), args.format)

    if results.empty and (args.plot or study["wavefunctions"]):
        raise InputError("No level is bound, so there is nothing to draw or to save.")
    if args.plot:
        _draw(results, args.plot)
    if study["wavefunctions"]:
        _write_states(wavefunctions(outcome.others["background"], results, study), study, args)
    return 0


def vortex(args: Namespace) -> int:
    """Print the constants of a string, and save or draw its profiles if asked."""
    section = background_from(args)
    if product.size(section) > 1:
        raise InputError("This command solves one string, and takes no list or range.")
    parameters = product.combination(section, 0)
    string: Any = KINDS[parameters.pop("kind")].build(**parameters)
    couplings = [name for name in string.description() if name not in ("kind", "resolve")]
    constants = {name: getattr(string, name) for name in (*couplings, *CONSTANTS)}
    if args.format == "table":
        for name, value in constants.items():
            print(f"{name:20} {format_as(value, FORMATS.get(name, PARAMETER_FORMAT))}")
    elif args.format == "csv":
        print(csv_text(pd.DataFrame([constants])), end="")
    else:
        print(json.dumps(constants, indent=1))
    if args.save:
        r = string.state.grid.radius(np.linspace(0, 1, SAVED_ROWS))
        profiles = {name: getattr(string, name)(r) for name in "NLXP"}
        profiles |= {name: string.profiles[name](r) for name in string.further_profiles}
        _save(args.save, pd.DataFrame({"r": r} | profiles), constants)
    if args.plot:
        _draw(string, args.plot)
    return 0


def _solve(study: Section, name: str, method: str) -> Outcome:
    """Compute the study's table `name` by one method, or by all.

    If no case is solved, this raises the type of error that the first case did, since the exit
    status depends on that type.
    """
    try:
        return solve_table(study, name, cases.methods(study) if method == "all" else [method])
    except InputError as error:
        cause = error.__cause__
        if not isinstance(cause, InputError | ConvergenceError):
            raise
        if cases.case_count(study) == 1:
            raise cause from None
        raise type(cause)(str(error)) from None


def _main_columns(study: Section, name: str) -> tuple[list[str], bool]:
    """Return the columns to print for the table `name`, and whether the command is a scan.

    A scan varies a parameter other than those that label the rows anyway, such as j and the energy
    of phase shifts.
    """
    if name == "levels":
        labels = ["j"] if cases.has_every_j(study) else []
        observables = [x + end for x in study["observables"] for end in ("", "_error")]
        results = [*LEVEL_COLUMNS, *observables]
    elif name == "phases":
        labels, results = ["energy", "j"], [*PHASE_COLUMNS, "branch"]
    else:
        labels, results = ["energy"], [*CROSS_SECTION_COLUMNS, "b", "branch"]
    scanned = [x for x in cases.varied(study) if x not in labels]
    return list(dict.fromkeys([*scanned, *labels, *results])), bool(scanned)


def _print_data(results: pd.DataFrame, form: str) -> None:
    """Print a table as csv or json, with every digit."""
    if form == "csv":
        print(csv_text(results), end="")
        return

    def as_json(value: Any) -> Any:
        # JSON has no NaN, and no infinity.
        is_valid = isinstance(value, str) or (pd.notna(value) and math.isfinite(value))
        return value if is_valid else None

    rows = [{name: as_json(x) for name, x in row.items()} for row in results.to_dict("records")]
    print(json.dumps(rows, indent=1))


def _as_text(results: pd.DataFrame) -> list[str]:
    """Return a table for a person to read, and a note if a shift is known only as an upper limit.

    A shift is a level's relative distance from the same level on the ideal cone.
    """
    if results.empty:
        return ["No level is bound."]
    cells = pd.DataFrame(
        {name: [format_as(x, _format_of(name)) for x in results[name]] for name in results.columns}
    )
    notes = []
    if "shift" in results and (is_limit := ~resolved(results) & results["shift"].notna()).any():
        limits = results["shift"].abs() + shift_error(results)
        cells.loc[is_limit, "shift"] = limits[is_limit].map(bound)
        notes = ["A shift marked < is below its error: only that bound on its size is known."]
    return [cells.to_string(index=False), *notes]


def _format_of(name: str) -> str:
    """Return the format in which a column is printed."""
    if name in columns.parameters():
        return PARAMETER_FORMAT
    return FORMATS.get("error" if name.endswith("error") else name, RESULT_FORMAT)


def _save(path: Path, rows: pd.DataFrame, parameters: dict[str, Any]) -> None:
    """Write a table as CSV or Parquet, by the suffix. Only Parquet keeps the `parameters`."""
    if path.suffix.lower() == ".csv":
        write_csv(path, rows)
    else:
        write_parquet(path, rows, parameters)


# Matplotlib is slow to load and most commands draw nothing, so these two import it themselves.


def _draw(subject: Any, path: Path) -> None:
    """Save the default figure of a table or of a string."""
    from vortex_spectra.plotting.plot import plot
    from vortex_spectra.plotting.style import save

    save(plot(subject), path)


def _write_states(states: pd.DataFrame, study: Section, args: Namespace) -> None:
    """Save the states and draw their densities, as far as the flags ask."""
    if args.wavefunctions:
        rows = states.drop(columns="case") if cases.case_count(study) == 1 else states
        _save(args.wavefunctions, rows, {"study": study})
    if args.densities:
        from vortex_spectra.plotting.states import densities
        from vortex_spectra.plotting.style import save

        save(densities(states, study), args.densities)
