"""The command `vortex-spectra`."""

import errno
import os
import sys
import warnings
from collections.abc import Sequence
from importlib import import_module
from importlib.util import find_spec

from vortex_spectra.cli.parser import parse
from vortex_spectra.errors import OUT_OF_MEMORY, ConvergenceError, InputError

#: The module of each command that takes studies. The others print one table, and are in `single`.
MODULES = {"reproduce": "workflow", "run": "workflow", "judge": "judge"}
#: The errors of the system that a wrong path causes. Any other, such as a full or a read-only
#: folder, is a failure of the disk.
BAD_PATH = (errno.ENOENT, errno.ENOTDIR, errno.EISDIR, errno.EEXIST, errno.ENAMETOOLONG)


def main(argv: Sequence[str] | None = None) -> int:
    """Return 0 on success, 1 if a solver, the workflow or the disk fails, and 2 on bad input."""
    args = parse(sys.argv[1:] if argv is None else argv)
    # Importing a command takes longer than printing the help, so it waits until now.
    module = MODULES.get(args.command, "single")
    if module == "workflow" and (sys.platform == "win32" or not find_spec("fcntl")):
        _say("error", f"{args.command} needs Linux or macOS. On Windows, run it inside WSL.")
        return 2
    # A notebook exports a backend that this environment may lack, and no command shows a window.
    os.environ["MPLBACKEND"] = "agg"
    name = "table" if "species" in args else args.command
    command = getattr(import_module(f"{__name__}.{module}"), name)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("always", UserWarning)
            warnings.showwarning = lambda message, *_, **__: _say("warning", message)
            status = command(args)
            sys.stdout.flush()
            return int(status)
    except (InputError, ConvergenceError) as error:
        _say("error", error)
        return 2 if isinstance(error, InputError) else 1
    except MemoryError:
        _say("error", OUT_OF_MEMORY)
        return 1
    except BrokenPipeError:
        return 0
    except OSError as error:
        _say("error", f"{error.filename or 'The standard output'}: {error.strerror}.")
        return 2 if error.errno in BAD_PATH else 1
    except KeyboardInterrupt:
        return 130


def _say(kind: str, message: object) -> None:
    print(f"vortex-spectra: {kind}: {message}", file=sys.stderr)
