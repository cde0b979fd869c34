"""The flags and the help of each command.

Values stay text, for `flags.py` to make a study of. So that the help comes quickly, this module
imports only the declarations of the parameters, and neither pandas nor SciPy.
"""

import argparse
import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NoReturn

from vortex_spectra import __version__
from vortex_spectra.backgrounds.base import Kind
from vortex_spectra.backgrounds.kinds import KINDS
from vortex_spectra.inputs.parameters import REQUIRED, Parameter
from vortex_spectra.particles.base import Particle
from vortex_spectra.particles.beam import Beam
from vortex_spectra.particles.kinds import SECTIONS
from vortex_spectra.particles.potentials import with_terms
from vortex_spectra.solvers.levels import METHODS

#: The flags of `phases` that take several numbers, with their help.
WAVE_LISTS = {
    "energy": "the energies, outside the gap",
    "j": "the angular momenta (default: 1/2)",
    "angles": "print the cross-section at these angles, in radians, and not the phases",
}


class _Once(argparse.Action):
    """Store a flag's value. A second value would silently replace the first, and is refused."""

    def __call__(self, parser: Any, namespace: Any, value: Any, flag: str | None = None) -> None:
        if self.dest in parser.seen:
            parser.error(_twice(str(flag)))
        parser.seen.add(self.dest)
        setattr(namespace, self.dest, value)


def _twice(flag: str) -> str:
    """Return the message for a flag that is repeated."""
    return f"{flag} is given twice. Give it once: a sum as one formula, or a list as '[1, 2]'"


class _Parser(argparse.ArgumentParser):
    """A parser that takes each flag once and unabbreviated, and reports a fault in two lines."""

    def __init__(self, **options: Any) -> None:
        formatter = argparse.RawDescriptionHelpFormatter
        super().__init__(allow_abbrev=False, formatter_class=formatter, **options)
        #: The flags that have been read.
        self.seen: set[str] = set()
        self.register("action", None, _Once)

    def error(self, message: str) -> NoReturn:
        self.exit(2, f"vortex-spectra: error: {message}\nSee '{self.prog} --help'.\n")


def flag_of(name: str) -> str:
    """Return the flag of a parameter."""
    return f"--{name.replace('_', '-')}"


def parse(argv: Sequence[str]) -> argparse.Namespace:
    """Read the arguments. A flag that no command declares goes into `undeclared`, for a formula."""
    parser = build_parser()
    args, rest = parser.parse_known_args(_attach_values(argv))
    parts = [part for word in rest for part in word.split("=", 1)]
    flags, values = parts[::2], parts[1::2]
    are_pairs = len(flags) == len(values) and all(flag.startswith("--") for flag in flags)
    if rest and not ("background_parameters" in args and are_pairs):
        parser.error(f"unrecognized arguments: {' '.join(rest)}")
    args.undeclared = {}
    for flag, value in zip(flags, values, strict=True):
        name = flag[2:].replace("-", "_")
        if name in args.undeclared:
            parser.error(_twice(flag))
        args.undeclared[name] = value
    return args


def _attach_values(argv: Sequence[str]) -> list[str]:
    """Write `--j -1/2` as `--j=-1/2`, since argparse would take such a value for an option.

    The several values of a flag in `WAVE_LISTS` are joined by commas.
    """
    list_flags = [flag_of(name) for name in WAVE_LISTS] if Beam.command.name in argv[:1] else []
    words: list[str] = []
    for word in argv:
        previous = words[-1] if words else ""
        if previous.partition("=")[0] in list_flags and not word.startswith(("--", "-h")):
            words[-1] += ("," if "=" in previous else "=") + word
        elif re.match(r"-(?!-|h$)", word) and re.fullmatch(r"--[^=]+", previous):
            words[-1] += f"={word}"
        else:
            words.append(word)
    return words


def build_parser() -> argparse.ArgumentParser:
    """Return the parser of all the commands."""
    parser = _Parser(
        prog="vortex-spectra",
        description="Levels and phase shifts of fermions and bosons on a real cosmic string.",
        epilog="Lengths are in units of 1/(e eta), and energies in units of e eta.",
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, summary: str, example: str) -> argparse.ArgumentParser:
        description = f"{summary[0].upper()}{summary[1:]}."
        epilog = f"example:\n  vortex-spectra {name} {example}"
        return commands.add_parser(name, help=summary, description=description, epilog=epilog)

    for kind in SECTIONS.values():
        spectrum = command(*kind.command)
        spectrum.set_defaults(species=kind)
        _add_background(spectrum, list(KINDS.values()))
        _add_particle(spectrum, kind)
        if kind.is_bound:
            _add_levels(spectrum, kind)
        else:
            _add_phases(spectrum)

    vortex = command(
        "vortex",
        "solve a self-gravitating string, print its constants and save its profiles",
        "--beta 1 --b 0.82 --save string.csv",
    )
    _add_background(vortex, [x for x in KINDS.values() if "epsilon" in x.parameters])
    _add_output(vortex, "the profiles").add_argument(
        "--save",
        type=Path,
        metavar="FILE",
        help="save r, N, L, X, P and any other profile as .csv or .parquet",
    )

    _add_workflow(
        command(
            "reproduce",
            "reproduce the paper, with a verdict on each of its claims",
            "--directory paper --cores 2",
        )
    )
    run = command("run", "run your own studies", "study.yaml --directory out --cores 2")
    judge = command(
        "judge",
        "solve your own studies and judge their claims at once, without the workflow",
        "paper.yaml --directory out",
    )
    for own in (run, judge):
        own.add_argument("study", type=Path, metavar="FILE", help="YAML with the key 'studies'")
    _add_workflow(run)
    _add_study_options(judge)
    return parser


def _add_background(parser: argparse.ArgumentParser, kinds: list[Kind]) -> None:
    """Add a flag for each parameter of these kinds. Kinds that share a name share its flag."""
    group = parser.add_argument_group("the background", "Each flag names the kinds that take it.")
    group.add_argument("--kind", choices=[x.name for x in kinds], help="(default: vortex)")
    declared = {name: x for kind in reversed(kinds) for name, x in kind.parameters.items()}
    for name in dict.fromkeys(name for kind in kinds for name in kind.parameters):
        owners = ", ".join(kind.name for kind in kinds if name in kind.parameters)
        parameter = replace(declared[name], help=f"{declared[name].help} [{owners}]", default=None)
        _add_parameter(group, name, parameter, required=False)
    parser.set_defaults(background_parameters=declared)
    if "path" in declared:
        group.add_argument("--metric", metavar="FILE", help="short for --kind table --path FILE")


def _add_parameter(group: Any, name: str, parameter: Parameter, required: bool) -> None:
    """Add a parameter's flag. If left out it is None, and the study then supplies the default."""
    default = parameter.default
    shown = f"{default:g}" if isinstance(default, float) else default
    group.add_argument(
        flag_of(name),
        required=required,
        metavar={
            "text": "TEXT",
            "potential": "FORMULA",
            "profile": "X|FORMULA",
            "array": "LIST",
        }.get(parameter.domain, "X"),
        help=parameter.help + ("" if default in (None, REQUIRED) else f" (default: {shown})"),
    )


def _add_particle(parser: argparse.ArgumentParser, kind: type[Particle]) -> None:
    free = "A parameter of a formula is a flag too: --vector-depth for --vector, --slope for --L."
    several = "Any number may be a list or a range, in quotes: '{from: 0, to: pi/2, count: 5}'."
    group = parser.add_argument_group("the particle", f"{free}\n{several}")
    for name, parameter in with_terms(kind.parameters).items():
        if kind.is_bound or name not in WAVE_LISTS:
            _add_parameter(group, name, parameter, required=parameter.default is REQUIRED)


def _add_phases(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("the waves")
    for name, words in WAVE_LISTS.items():
        group.add_argument(
            f"--{name}",
            action="append",
            required=name == "energy",
            metavar="X ...",
            help=words,
        )
    # These are taken only so that the study can say why a free wave cannot have them.
    for name in Beam.excluded:
        group.add_argument(flag_of(name), help=argparse.SUPPRESS)
    words = _with_default("the error to meet, in radians")
    group.add_argument("--tol", default="1e-10", help=words)
    methods = [x for x in METHODS if x != "galerkin"]
    group.add_argument(
        "--method", choices=methods, default="pruefer", help=_with_default("the solver")
    )
    _add_output(parser, "the table")


def _add_levels(parser: argparse.ArgumentParser, kind: type[Particle]) -> None:
    group = parser.add_argument_group("the solver")
    words = _with_default("how many, or all below a continuum")
    group.add_argument("--levels", default=str(kind.default_levels or "all"), help=words)
    group.add_argument("--tol", default="1e-10", help=_with_default("the relative error to meet"))
    group.add_argument(
        "--method", choices=(*METHODS, "all"), default="pruefer", help=_with_default("the solver")
    )
    output = _add_output(parser, "the levels")
    output.add_argument(
        "--observables",
        nargs="+",
        action="extend",
        default=[],
        metavar="NAME",
        help="add columns: mean_radius, rms_radius, entropy, or a derivative such as dE_dflux",
    )
    output.add_argument(
        "--wavefunctions",
        type=Path,
        metavar="FILE",
        help="save U, V and the density as .csv or .parquet",
    )
    output.add_argument(
        "--densities", type=Path, metavar="FILE", help="draw the densities as .png, .pdf or .svg"
    )


def _add_output(parser: argparse.ArgumentParser, picture: str) -> Any:
    """Add --format and --plot, which draws the `picture`. Return their group, for more flags."""
    group = parser.add_argument_group("output")
    group.add_argument(
        "--format",
        choices=("table", "csv", "json"),
        default="table",
        help=_with_default("csv and json keep every digit"),
    )
    group.add_argument(
        "--plot", type=Path, metavar="FILE", help=f"draw {picture} as .png, .pdf or .svg"
    )
    return group


def _add_study_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--directory",
        type=Path,
        default=Path(),
        metavar="DIR",
        help="write into DIR/results (default: the current folder)",
    )
    parser.add_argument(
        "--config",
        nargs="+",
        action="extend",
        default=[],
        metavar="KEY=VALUE",
        help="override the configuration, as in batch_size=100",
    )


def _add_workflow(parser: argparse.ArgumentParser) -> None:
    _add_study_options(parser)
    parser.add_argument("--cores", default="all", metavar="N", help=_with_default("cores to use"))
    parser.add_argument(
        "--resume", action="store_true", help="unlock the folder of a killed run, and finish it"
    )


def _with_default(words: str) -> str:
    return f"{words} (default: %(default)s)"
