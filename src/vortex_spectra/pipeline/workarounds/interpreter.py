"""Make Snakemake run our scripts with this Python interpreter and this copy of the package.

Snakemake starts each script as a new process, through a shell command with `sys.executable`.
"""

import os
import shlex
import sys
from pathlib import Path

from vortex_spectra.io.provenance import workflow_folder


def prepare_script_interpreter(submits_jobs: bool) -> None:
    """Set up the environment in which Snakemake starts our scripts.

    Args:
        submits_jobs: Whether this process submits to a cluster, which needs the interpreter's full
            path.
    """
    # The jobs of a checkout run its src/, whatever is installed. Python ignores the entry in an
    # installed wheel, which has no such folder.
    _prepend("PYTHONPATH", workflow_folder() / "src")
    # Snakemake does not quote the interpreter's path, so one with a space must be found by name.
    if shlex.quote(sys.executable) != sys.executable and not submits_jobs:
        interpreter = Path(sys.executable)
        _prepend("PATH", interpreter.parent)
        sys.executable = interpreter.name


def _prepend(variable: str, folder: Path) -> None:
    """Put a folder at the front of an environment variable that is a search path."""
    os.environ[variable] = os.pathsep.join(filter(None, [str(folder), os.environ.get(variable)]))
