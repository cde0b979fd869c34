"""The arguments and the help of each command."""

import argparse
import re
from pathlib import Path
from typing import Any, NoReturn

from vortex_spectra import __version__, checks
from vortex_spectra.backgrounds.strings.kind import VORTEX
from vortex_spectra.errors import InputError
from vortex_spectra.fermions.base import Fermion
from vortex_spectra.fermions.kinds import FERMIONS
from vortex_spectra.fermions.potentials import with_terms
from vortex_spectra.parameters import REQUIRED, Parameter
from vortex_spectra.solvers.levels import METHODS


class _Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        formatter = argparse.RawDescriptionHelpFormatter
        super().__init__(allow_abbrev=False, formatter_class=formatter, **options)
        # Otherwise argparse takes -1/2 and -1e-3 for options.
        self._negative_number_matcher = re.compile(r"-[\d.]")

    def error(self, message: str) -> NoReturn:
        self.exit(2, f"vortex-spectra: error: {message}\nSee '{self.prog} --help'.\n")


def _number(text: str) -> float:
    try:
        return checks.from_text(text)
    except InputError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def build_parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="vortex-spectra",
        description="Bound states of Dirac fermions on a cosmic string with a real core.",
        epilog="Lengths are in units of 1/(e eta), and energies in units of e eta.",
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, summary: str, example: str) -> argparse.ArgumentParser:
        description = f"{summary[0].upper()}{summary[1:]}."
        epilog = f"example:\n  vortex-spectra {name} {example}"
        return commands.add_parser(name, help=summary, description=description, epilog=epilog)

    for kind in FERMIONS.values():
        spectrum = command(*kind.command)
        spectrum.set_defaults(fermion=kind)
        _add_string(spectrum, table=kind.has_cone)
        _add_spectrum(spectrum, kind)

    vortex = command(
        "vortex",
        "solve a self-gravitating vortex, print its constants and save its profiles",
        "--beta 1 --b 0.82 --save string.csv",
    )
    _add_string(vortex, table=False)
    _add_output(vortex, "the profiles").add_argument(
        "--save", type=Path, metavar="FILE", help="save r, N, L, X and P as .csv or .parquet"
    )

    _add_workflow(
        command(
            "reproduce",
            "reproduce the paper, with a verdict on each of its claims",
            "--directory paper --cores 2",
        )
    )
    run = command("run", "run your own studies", "study.yaml --directory out --cores 2")
    run.add_argument("study", type=Path, metavar="STUDY.yaml", help="a file with the key 'studies'")
    _add_workflow(run)
    return parser


def _add_string(parser: argparse.ArgumentParser, table: bool) -> None:
    group = parser.add_argument_group("the string")
    for name, parameter in VORTEX.parameters.items():
        if parameter.domain != "text":
            _add_parameter(group, name, parameter, required=name == "beta" and not table)
    if table:
        group.add_argument(
            "--metric", type=Path, metavar="FILE", help="instead of a vortex, a table of r, N and L"
        )


def _add_parameter(group: Any, name: str, parameter: Parameter, required: bool) -> None:
    """A flag that is left out stays None, and the default is then the declared one."""
    default = parameter.default
    shown = f"{default:g}" if isinstance(default, float) else default
    group.add_argument(
        f"--{name.replace('_', '-')}",
        type=str if parameter.domain == "text" else _number,
        required=required,
        metavar="WORD" if parameter.domain == "text" else "X",
        help=parameter.help + ("" if default in (None, REQUIRED) else f" (default: {shown})"),
    )


def _add_spectrum(parser: argparse.ArgumentParser, kind: type[Fermion]) -> None:
    group = parser.add_argument_group("the fermion")
    for name, parameter in with_terms(kind.parameters).items():
        if parameter.domain != "potential":
            _add_parameter(group, name, parameter, required=parameter.default is REQUIRED)
    group = parser.add_argument_group("the solver")
    for name, read, default, words in (
        ("levels", _count, str(kind.default_levels or "all"), "how many, or all below a continuum"),
        ("tol", _number, "1e-10", "the relative error to meet"),
    ):
        group.add_argument(f"--{name}", type=read, default=default, help=_with_default(words))
    group.add_argument(
        "--method", choices=METHODS, default="pruefer", help=_with_default("the solver")
    )
    output = _add_output(parser, "the levels")
    output.add_argument(
        "--wavefunctions",
        type=Path,
        metavar="FILE",
        help="save U, V and the density as .csv or .parquet",
    )
    output.add_argument(
        "--densities", type=Path, metavar="FILE", help="draw the densities as .png, .pdf or .svg"
    )


def _count(text: str) -> float | None:
    return None if text == "all" else _number(text)


def _add_output(parser: argparse.ArgumentParser, picture: str) -> Any:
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


def _add_workflow(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--directory",
        type=Path,
        default=Path(),
        metavar="DIR",
        help="write into DIR/results (default: the current folder)",
    )
    parser.add_argument("--cores", default="all", metavar="N", help=_with_default("cores to use"))
    parser.add_argument(
        "--config",
        nargs="+",
        action="extend",
        default=[],
        metavar="KEY=VALUE",
        help="override the configuration, as in batch_size=100",
    )
    parser.add_argument(
        "--resume", action="store_true", help="unlock the folder of a killed run, and finish it"
    )


def _with_default(words: str) -> str:
    return f"{words} (default: %(default)s)"
