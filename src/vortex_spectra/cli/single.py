"""The commands that solve one case: `levels` and `vortex`."""

import json
import sys
from argparse import Namespace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import vortex_spectra as vs
from vortex_spectra.studies import files

PICTURES = (".png", ".pdf", ".svg")
SAVED_ROWS = 2000
CONSTANTS = (
    *("beta", "epsilon", "winding", "a", "b", "c"),
    *("r_half", "tension", "error", "constraint_residual"),
)
FORMATS = {"n": "d", "shift": ".6e", "error": ".1e", "constraint_residual": ".1e"}


def levels(args: Namespace) -> int:
    _require_writable(args.plot, "--plot", PICTURES)
    if args.metric is None:
        background: vs.Background = _solve_vortex(args)
    elif any(getattr(args, name) is not None for name in ("beta", "epsilon", "b", "winding")):
        raise vs.InputError("Give either --metric or the couplings of a vortex, not both.")
    else:
        background = vs.read_metric(args.metric)
    names = ("omega", "mass", "j", "s", "levels", "branch", "method", "tol")
    if args.levels > 100:
        print(f"Solving for {args.levels:g} levels, which takes a while...", file=sys.stderr)
    found = vs.spectrum(background, **{name: getattr(args, name) for name in names})
    if args.format == "table":
        formatters: Any = {name: f"{{:{FORMATS.get(str(name), '#.11g')}}}".format for name in found}
        print(background, found.to_string(index=False, formatters=formatters), sep="\n\n")
    elif args.format == "csv":
        print(files.csv_text(found), end="")
    else:
        print(json.dumps(found.to_dict("records"), indent=1))
    _draw(args.plot, "ladder", found)
    return 0


def vortex(args: Namespace) -> int:
    _require_writable(args.plot, "--plot", PICTURES)
    _require_writable(args.save, "--save", (".csv", ".parquet"))
    string = _solve_vortex(args)
    constants = {name: getattr(string, name) for name in CONSTANTS}
    if args.format == "table":
        for name, value in constants.items():
            print(f"{name:20} {value:{FORMATS.get(name, '.11g')}}")
    elif args.format == "csv":
        print(files.csv_text(pd.DataFrame([constants])), end="")
    else:
        print(json.dumps(constants, indent=1))
    if args.save:
        r = string.state.grid.radius(np.linspace(0, 1, SAVED_ROWS))
        profiles = pd.DataFrame({"r": r} | {name: getattr(string, name)(r) for name in "NLXP"})
        if args.save.suffix.lower() == ".csv":
            files.write_text(args.save, files.csv_text(profiles))
        else:
            files.write_parquet(args.save, profiles, constants)
    _draw(args.plot, "profiles", string)
    return 0


def _solve_vortex(args: Namespace) -> vs.Vortex:
    if args.beta is None:
        raise vs.InputError("Name a string: --beta with --epsilon or --b, or else --metric FILE.")
    if (args.epsilon is None) == (args.b is None):
        raise vs.InputError("Give exactly one of --epsilon and --b, as each determines the other.")
    return vs.vortex(args.beta, args.epsilon, 1 if args.winding is None else args.winding, b=args.b)


def _require_writable(path: Path | None, option: str, suffixes: tuple[str, ...]) -> None:
    if path is None:
        return
    if path.suffix.lower() not in suffixes:
        raise vs.InputError(f"{option} {path}: the name must end in {' or '.join(suffixes)}.")
    if not path.parent.is_dir():
        raise vs.InputError(f"{option} {path}: there is no folder {path.parent}. Make it first.")


def _draw(path: Path | None, picture: str, subject: object) -> None:
    if path is not None:
        from vortex_spectra.studies.plotting import states, style

        with style.styled():
            style.save(getattr(states, picture)(subject), path)
