"""The command `vortex-spectra`.

`parser.py` reads the flags. `single.py` has the commands that print one table, from the study that
`flags.py` makes of the flags. `study_file.py` and `judge.py` have those that read a YAML file.
"""

import errno
import os
import sys
import warnings
from collections.abc import Sequence
from importlib import import_module

from vortex_spectra.cli.parser import parse
from vortex_spectra.errors import OUT_OF_MEMORY, ConvergenceError, InputError

#: The errors of the system that a wrong path causes. Any other, such as a full or a read-only
#: folder, is a failure of the disk.
BAD_PATH = (errno.ENOENT, errno.ENOTDIR, errno.EISDIR, errno.EEXIST, errno.ENAMETOOLONG)


def main(argv: Sequence[str] | None = None) -> int:
    """Return 0 on success, 1 if a solver, the workflow or the disk fails, and 2 on bad input."""
    args = parse(sys.argv[1:] if argv is None else argv)
    # A notebook exports a backend that this environment may lack, and no command shows a window.
    os.environ["MPLBACKEND"] = "agg"
    # Importing a command takes longer than printing the help, so it waits until now.
    module, name = args.function.split(".")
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
        # Shells report 128 plus the number of the signal.
        return 130


def _say(severity: str, message: object) -> None:
    print(f"vortex-spectra: {severity}: {message}", file=sys.stderr)
