"""Keep the scripts of a cluster profile within reach under `--directory`.

Snakemake puts the profile's folder in front of a command that it finds there, but leaves that path
relative, and then changes to the working directory.
"""

import gc
import shlex
from pathlib import Path
from typing import Any

from snakemake.common.workdir_handler import WorkdirHandler


def anchor_commands(workflow: Any) -> None:
    settings = workflow.executor_settings
    if not hasattr(settings, "status_cmd"):
        return
    # Only an object that the workflow cannot reach remembers where Snakemake was called.
    left = [x.olddir for x in gc.get_objects() if type(x) is WorkdirHandler and x.olddir]
    # The status command goes through a shell, and the other does not.
    for name, quote in (("status_cmd", shlex.quote), ("cancel_cmd", str)):
        command = getattr(settings, name, None)
        if command and (script := Path(*left[:1], command).resolve()).is_file():
            setattr(settings, name, quote(str(script)))
