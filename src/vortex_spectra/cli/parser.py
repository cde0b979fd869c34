"""The flags and the help of each command.

Values stay text, for `flags.py` to make a study of. So that the help comes quickly, this module
imports only the declarations of the parameters, and neither pandas nor SciPy.
"""

import argparse
import os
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

#: The suffixes of the files that a command can draw, and of those in which it can save numbers.
PICTURES = (".png", ".pdf", ".svg")
DATA = (".csv", ".parquet")
#: How the help shows the value of a parameter, by its domain. A number is X.
METAVARS = {"text": "TEXT", "potential": "FORMULA", "profile": "X|FORMULA", "array": "LIST"}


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
    """Read the arguments, or exit with the status 2.

    A flag that no command declares may be a parameter of a formula, such as --vector-depth. Its
    value goes into the mapping `undeclared` of the result.
    """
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
        is_flag = word.startswith("--") or word == "-h"
        if previous.partition("=")[0] in list_flags and not is_flag:
            words[-1] += ("," if "=" in previous else "=") + word
        elif word.startswith("-") and not is_flag and re.fullmatch(r"--[^=]+", previous):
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

    def command(name: str, summary: str, example: str, function: str) -> argparse.ArgumentParser:
        """Add a command. The `function` that runs it is given as MODULE.NAME, in this folder."""
        description = f"{summary[0].upper()}{summary[1:]}."
        epilog = f"example:\n  vortex-spectra {name} {example}"
        added = commands.add_parser(name, help=summary, description=description, epilog=epilog)
        added.set_defaults(function=function)
        return added

    for particle in SECTIONS.values():
        table = command(*particle.command, function="single.table")
        table.set_defaults(particle_class=particle)
        _add_background(table, list(KINDS.values()))
        _add_particle(table, particle)
        if particle.is_bound:
            _add_levels(table, particle)
        else:
            _add_phases(table)

    vortex = command(
        "vortex",
        "solve a self-gravitating string, print its constants and save its profiles",
        "--beta 1 --b 0.82 --save string.csv",
        function="single.vortex",
    )
    # `resolve` chooses in which of N and L a particle feels the core, and here there is none.
    _add_background(vortex, [x for x in KINDS.values() if "epsilon" in x.parameters], "resolve")
    output = _add_output(vortex, "the profiles")
    _add_file(output, "--save", "save r, N, L, X, P and any other profile", DATA)

    reproduce = command(
        "reproduce",
        "reproduce the paper, with a verdict on each of its claims",
        "--directory paper --cores 2",
        function="study_file.reproduce",
    )
    run = command(
        "run",
        "run your own studies",
        "study.yaml --directory out --cores 2",
        function="study_file.run",
    )
    judge = command(
        "judge",
        "solve your own studies and judge their claims at once, without the workflow",
        "paper.yaml --directory out",
        function="judge.judge",
    )
    for added in (run, judge):
        added.add_argument("study", type=Path, metavar="FILE", help="YAML with the key 'studies'")
    for added in (reproduce, run, judge):
        _add_study_options(added)
    for added in (reproduce, run):
        _add_workflow_options(added)
    return parser


def _add_background(parser: argparse.ArgumentParser, kinds: list[Kind], *omitted: str) -> None:
    """Add a flag for each parameter of these kinds of background, except the `omitted` ones."""
    group = parser.add_argument_group("the background", "Each flag names the kinds that take it.")
    group.add_argument("--kind", choices=[x.name for x in kinds], help="(default: vortex)")
    # Kinds that share a parameter share its flag, with the help of the first.
    declared: dict[str, Parameter] = {}
    for kind in kinds:
        declared |= {k: x for k, x in kind.parameters.items() if k not in (*declared, *omitted)}
    for name, parameter in declared.items():
        owners = ", ".join(kind.name for kind in kinds if name in kind.parameters)
        _add_parameter(
            group, name, replace(parameter, help=f"{parameter.help} [{owners}]", default=None)
        )
    parser.set_defaults(background_parameters=declared)
    if "path" in declared:
        words = "short for --kind table --path FILE"
        group.add_argument("--metric", dest="path", metavar="FILE", help=words)


def _add_parameter(group: Any, name: str, parameter: Parameter) -> None:
    """Add a parameter's flag. If left out it is None, and the study then supplies the default."""
    default = parameter.default
    shown = f"{default:g}" if isinstance(default, float) else default
    group.add_argument(
        flag_of(name),
        required=default is REQUIRED,
        metavar=METAVARS.get(parameter.domain, "X"),
        help=parameter.help + ("" if default in (None, REQUIRED) else f" (default: {shown})"),
    )


def _add_particle(parser: argparse.ArgumentParser, particle: type[Particle]) -> None:
    """Add a flag for each parameter of a particle, and for each term of its potentials."""
    free = "A parameter of a formula is a flag too: --vector-depth for --vector, --slope for --L."
    several = "Any number may be a list or a range, in quotes: '{from: 0, to: pi/2, count: 5}'."
    group = parser.add_argument_group("the particle", f"{free}\n{several}")
    for name, parameter in with_terms(particle.parameters).items():
        if particle.is_bound or name not in WAVE_LISTS:
            _add_parameter(group, name, parameter)


def _add_phases(parser: argparse.ArgumentParser) -> None:
    """Add the flags that only `phases` has."""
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


def _add_levels(parser: argparse.ArgumentParser, particle: type[Particle]) -> None:
    """Add the flags that only the commands for bound levels have."""
    group = parser.add_argument_group("the solver")
    words = _with_default("how many, or all below a continuum")
    group.add_argument("--levels", default=str(particle.default_levels or "all"), help=words)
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
    _add_file(output, "--wavefunctions", "save U, V and the density", DATA)
    _add_file(output, "--densities", "draw the densities", PICTURES)


def _add_output(parser: argparse.ArgumentParser, picture: str) -> Any:
    """Add --format and --plot, which draws the `picture`. Return their group, for more flags."""
    group = parser.add_argument_group("output")
    group.add_argument(
        "--format",
        choices=("table", "csv", "json"),
        default="table",
        help=_with_default("csv and json keep every digit"),
    )
    _add_file(group, "--plot", f"draw {picture}", PICTURES)
    return group


def _add_file(group: Any, flag: str, action: str, suffixes: tuple[str, ...]) -> None:
    """Add a flag that names a file to write. A bad name is refused before anything is solved."""
    choices = f"{', '.join(suffixes[:-1])} or {suffixes[-1]}"

    def writable(text: str) -> Path:
        path = Path(text)
        if path.suffix.lower() not in suffixes:
            raise argparse.ArgumentTypeError(f"the name {path} must end in {choices}.")
        # Path.is_dir would raise for a name that is too long.
        if not os.path.isdir(path.parent):  # noqa: PTH112
            raise argparse.ArgumentTypeError(f"there is no folder {path.parent}. Make it first.")
        return path

    group.add_argument(flag, type=writable, metavar="FILE", help=f"{action} as {choices}")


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


def _add_workflow_options(parser: argparse.ArgumentParser) -> None:
    def cores(text: str) -> str:
        if not re.fullmatch(r"all|[1-9][0-9]{0,5}", text):
            raise argparse.ArgumentTypeError(f"give a positive whole number or all, not {text!r}.")
        return text

    words = _with_default("cores to use")
    parser.add_argument("--cores", type=cores, default="all", metavar="N", help=words)
    parser.add_argument(
        "--resume", action="store_true", help="unlock the folder of a killed run, and finish it"
    )


def _with_default(words: str) -> str:
    return f"{words} (default: %(default)s)"
