"""The command `vortex-spectra`."""

import sys
import warnings
from collections.abc import Sequence

from vortex_spectra.cli.parser import build_parser
from vortex_spectra.errors import AccuracyWarning, ConvergenceError, InputError


def main(argv: Sequence[str] | None = None) -> int:
    """Return 0 on success, 1 if a calculation or the workflow fails, and 2 on bad input."""
    args = build_parser().parse_args(argv)
    # Importing a command takes longer than printing the help, so it waits until now.
    from vortex_spectra.cli import single, workflow

    commands = {
        "levels": single.levels,
        "vortex": single.vortex,
        "reproduce": workflow.reproduce,
        "run": workflow.run,
    }
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("always", AccuracyWarning)
            warnings.showwarning = lambda message, *_, **__: _say("warning", message)
            return commands[args.command](args)
    except (InputError, ConvergenceError) as error:
        _say("error", error)
        return 2 if isinstance(error, InputError) else 1
    except BrokenPipeError:
        return 0
    except OSError as error:
        _say("error", f"{error.filename}: {error.strerror}.")
        return 2
    except KeyboardInterrupt:
        return 130


def _say(kind: str, message: object) -> None:
    print(f"vortex-spectra: {kind}: {message}", file=sys.stderr)
