"""The commands that need no workflow: `levels`, `chiral`, `phases` and `vortex`."""

import json
import math
import sys
from argparse import Namespace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import vortex_spectra as vs
from vortex_spectra.cli.arguments import (
    background_from,
    background_section,
    has_several,
    particle_arguments,
)
from vortex_spectra.cli.parser import HIDDEN, LISTS
from vortex_spectra.functions.user_function import FORMULA
from vortex_spectra.inputs import checks
from vortex_spectra.inputs.parameters import checked
from vortex_spectra.io.csv import csv_text
from vortex_spectra.io.files import write_text
from vortex_spectra.io.parquet import write_parquet
from vortex_spectra.levels.every_j import ALL
from vortex_spectra.levels.methods import solve
from vortex_spectra.levels.tables import state_columns
from vortex_spectra.studies import columns
from vortex_spectra.studies.tables.inputs import main_columns
from vortex_spectra.studies.tables.shifts import resolved, shift_error

PICTURES = (".png", ".pdf", ".svg")
DATA = (".csv", ".parquet")
SAVED_ROWS = 2000
CONSTANTS = ("a", "b", "c", "r_half", "tension", "error", "constraint_residual")
PARAMETERS = columns.parameters()
FORMATS = {
    "n": "d",
    "angle": ".10g",
    "shift": ".6e",
    "error": ".1e",
    "constraint_residual": ".1e",
    "spin": ".6f",
}


def levels(args: Namespace) -> int:
    """Print a particle's levels. All that can be refused without the string is checked first."""
    kind = args.species
    for option, suffixes in (("plot", PICTURES), ("densities", PICTURES), ("wavefunctions", DATA)):
        _require_writable(args, option, suffixes)
    given = particle_arguments(kind, args)
    single = {name: x for name, x in given.items() if x != ALL and not has_several({name: x})}
    # A formula may name the background, and so waits for it.
    numbers = {name: x for name, x in single.items() if not (isinstance(x, dict) and FORMULA in x)}
    kind.require_compatible(single | checked(kind.parameters, numbers))
    count = checks.level_count("levels", args.levels)
    checks.tolerance("tol", args.tol)
    section, solution = background_section(args), None
    if (single != given or has_several(section)) and (args.wavefunctions or args.densities):
        raise vs.InputError("--wavefunctions and --densities need a single --j, and no range.")
    names = [x for word in args.observables for x in word.split(",")]
    if has_several(given) or has_several(section):
        found = _print_scan(section, given | {"levels": count, "observables": names}, args)
    else:
        background = background_from(section)
        if count is not None and count > 100:
            print(f"Solving for {count} levels, which takes a while...", file=sys.stderr)
        options = {"levels": count, "method": args.method, "tol": args.tol, "observables": names}
        call: Any = vs.spectrum if kind.has_cone else vs.chiral_spectrum
        found = call(background, **given, **options)
        if args.wavefunctions or args.densities:
            solution = solve(kind.make(background, **given), count, args.method, args.tol)
        _print_table(background, found, args.format)
    if found.empty and (args.plot or args.densities or args.wavefunctions):
        raise vs.InputError("No level is bound, so there is nothing to draw or to save.")
    if args.plot:
        _save_figure(vs.plot(found, y=None if "shift" in found else "energy"), args.plot)
    if solution and (args.wavefunctions or args.densities):
        states = pd.DataFrame(state_columns(solution))
        _save(args.wavefunctions, states, given)
        if args.densities:
            from vortex_spectra.plotting.states import densities

            _save_figure(densities(states), args.densities)
    return 0


def phases(args: Namespace) -> int:
    """Print a beam's phase shifts, or with --angles its cross-section."""
    _require_writable(args, "plot", PICTURES)
    given = particle_arguments(args.species, args)
    args.species.require_compatible(given)
    if args.angles and args.j:
        raise vs.InputError("The cross-section at --angles sums over j. Leave --j out.")
    given = {name: x for name, x in given.items() if name not in HIDDEN}
    if args.angles:
        given["angles"] = args.angles
    section = background_section(args)
    if has_several(section) or has_several({k: x for k, x in given.items() if k not in LISTS}):
        found = _print_scan(section, given, args)
    else:
        background = background_from(section)
        call: Any = vs.cross_section if args.angles else vs.phase_shifts
        found = call(background, **given, method=args.method, tol=args.tol)
        _print_table(background, found, args.format)
    if args.plot:
        _save_figure(vs.plot(found), args.plot)
    return 0


def _print_scan(section: dict[str, Any], given: dict[str, Any], args: Namespace) -> pd.DataFrame:
    """A data format gets all of the table, and a reader only what varies and the results."""
    found = vs.scan(section, **given, method=args.method, tol=args.tol)
    shown = found[main_columns(found)] if args.format == "table" else found
    _print_table(f"{found['case'].nunique()} cases", shown, args.format)
    return found


def _print_table(heading: object, found: pd.DataFrame, form: str) -> None:
    if form == "csv":
        print(csv_text(found), end="")
    elif form == "json":
        # JSON has no NaN, and no infinity.
        rows = [
            {
                k: x if isinstance(x, str) or (pd.notna(x) and math.isfinite(x)) else None
                for k, x in row.items()
            }
            for row in found.to_dict("records")
        ]
        print(json.dumps(rows, indent=1))
    else:
        cells = pd.DataFrame({x: [_cell(x, value) for value in found[x]] for x in found.columns})
        note = []
        if "shift" in found and not resolved(found.dropna(subset="shift")).all():
            lost = ~resolved(found) & found["shift"].notna()
            bounds = found["shift"].abs() + shift_error(found)
            cells.loc[lost, "shift"] = bounds[lost].map(lambda size: f"< {1.05 * size:.1e}")
            note = ["A shift marked < is below its error: only that bound on its size is known."]
        print(
            heading,
            cells.to_string(index=False) if len(found) else "No level is bound.",
            *note,
            sep="\n\n",
        )


def _cell(name: str, value: Any, default: str = "#.11g") -> str:
    if isinstance(value, str):
        return value
    if name in PARAMETERS:
        return f"{value:.11g}"
    return format(value, FORMATS.get("error" if "error" in name else name, default))


def vortex(args: Namespace) -> int:
    """Print the constants of a string, and save or draw its profiles if asked."""
    _require_writable(args, "plot", PICTURES)
    _require_writable(args, "save", DATA)
    if args.resolve not in (None, "both"):
        raise vs.InputError("--resolve serves the levels. This command gives the whole string.")
    string: Any = background_from(background_section(args))
    couplings = [name for name in string.description() if name not in ("kind", "resolve")]
    constants = {name: getattr(string, name) for name in (*couplings, *CONSTANTS)}
    if args.format == "table":
        for name, value in constants.items():
            print(f"{name:20} {_cell(name, value, '.11g')}")
    elif args.format == "csv":
        print(csv_text(pd.DataFrame([constants])), end="")
    else:
        print(json.dumps(constants, indent=1))
    r = string.state.grid.radius(np.linspace(0, 1, SAVED_ROWS))
    saved = {name: getattr(string, name)(r) for name in "NLXP"}
    saved |= {name: string.profiles[name](r) for name in string.further_profiles}
    _save(args.save, pd.DataFrame({"r": r} | saved), constants)
    if args.plot:
        _save_figure(vs.plot(string), args.plot)
    return 0


def _require_writable(args: Namespace, option: str, suffixes: tuple[str, ...]) -> None:
    path = getattr(args, option)
    if path is None:
        return
    if path.suffix.lower() not in suffixes:
        raise vs.InputError(f"--{option} {path}: the name must end in {' or '.join(suffixes)}.")
    if not path.parent.is_dir():
        raise vs.InputError(f"--{option} {path}: there is no folder {path.parent}. Make it first.")


def _save(path: Path | None, table: pd.DataFrame, parameters: dict[str, Any]) -> None:
    if path is not None and path.suffix.lower() == ".csv":
        write_text(path, csv_text(table))
    elif path is not None:
        write_parquet(path, table, parameters)


def _save_figure(figure: Any, path: Path) -> None:
    # Matplotlib is slow to load, and most commands draw nothing.
    from vortex_spectra.plotting.style import save

    save(figure, path)
