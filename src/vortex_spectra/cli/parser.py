"""The arguments and the help of each command."""

import argparse
import re
from pathlib import Path
from typing import Any, NoReturn

from vortex_spectra import __version__, checks
from vortex_spectra.errors import InputError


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
        description="Bound states of the Dirac oscillator on a cosmic string with a real core.",
        epilog="Lengths are in units of 1/(e eta), and energies in units of e eta.",
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, summary: str, example: str) -> argparse.ArgumentParser:
        description = f"{summary[0].upper()}{summary[1:]}."
        epilog = f"example:\n  vortex-spectra {name} {example}"
        return commands.add_parser(name, help=summary, description=description, epilog=epilog)

    levels = command(
        "levels",
        "print the levels of one string beside those of its ideal cone",
        "--beta 1 --epsilon 0.3 --omega 0.5 --j 1/2",
    )
    _add_string(levels, table=True)
    _add_oscillator(levels)
    _add_output(levels, "the levels and their shifts")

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
    group.add_argument(
        "--beta", type=_number, required=not table, help="lambda/e^2; 2 is the Bogomolny value"
    )
    group.add_argument("--epsilon", type=_number, help="the gravitational coupling 8 pi G eta^2")
    group.add_argument(
        "--b", type=_number, help="instead of --epsilon, the cone's slope to tune to"
    )
    group.add_argument("--winding", type=_number, metavar="N", help="the winding (default: 1)")
    if table:
        group.add_argument(
            "--metric", type=Path, metavar="FILE", help="instead of a vortex, a table of r, N and L"
        )


def _add_oscillator(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("the oscillator")
    group.add_argument("--omega", type=_number, required=True, help="the frequency")
    for name, default, words in (
        ("mass", "1", "the mass M"),
        ("j", "1/2", "the total angular momentum, such as -3/2"),
        ("s", "1", "the spin label, 1 or -1"),
        ("levels", "3", "how many levels, from the gap outwards"),
        ("tol", "1e-10", "the relative error to meet"),
    ):
        group.add_argument(f"--{name}", type=_number, default=default, help=_with_default(words))
    for name, choices, words in (
        ("branch", ("positive", "negative"), "the sign of E"),
        ("method", ("pruefer", "galerkin", "second_order"), "the solver"),
    ):
        group.add_argument(
            f"--{name}", choices=choices, default=choices[0], help=_with_default(words)
        )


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
        default=[],
        metavar="KEY=VALUE",
        help="override the configuration, as in batch_size=100",
    )
    parser.add_argument(
        "--resume", action="store_true", help="unlock the folder of a killed run, and finish it"
    )


def _with_default(words: str) -> str:
    return f"{words} (default: %(default)s)"
