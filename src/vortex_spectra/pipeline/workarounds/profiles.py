"""Keep the scripts of a Snakemake cluster profile within reach under `--directory`.

A profile names scripts that ask for a job's status and that cancel it. Snakemake puts the profile's
folder in front of such a name, but leaves the path relative. It then changes to the working
directory, from which the script is not found.
"""

import os
import shlex
from pathlib import Path
from typing import Any


def anchor_commands(workflow: Any) -> None:
    """Make the paths of a profile's status and cancel scripts absolute."""
    # Snakemake was called from the shell's folder or, as the manual has it, beside the Snakefile.
    folders = [Path(os.environ.get("PWD", ".")), Path(workflow.basedir)]
    # The status command goes through a shell, and so needs quotes. The cancel command does not.
    for name, quote in (("status_cmd", shlex.quote), ("cancel_cmd", str)):
        command = getattr(workflow.executor_settings, name, None) or ""
        scripts = [folder / command for folder in folders if (folder / command).is_file()]
        if scripts:
            setattr(workflow.executor_settings, name, quote(str(scripts[0].resolve())))
