"""Keep the scripts of a cluster profile within reach under `--directory`.

Snakemake puts the profile's folder in front of a command that it finds there, but leaves that path
relative, and then changes to the working directory.
"""

import shlex
from pathlib import Path
from typing import Any


def anchor_commands(workflow: Any) -> None:
    settings = workflow.executor_settings
    # The status command goes through a shell, and the other does not.
    for name, quote in (("status_cmd", shlex.quote), ("cancel_cmd", str)):
        command = getattr(settings, name, None)
        if command and (script := Path(workflow.workdir_init, command)).is_file():
            setattr(settings, name, quote(str(script)))
