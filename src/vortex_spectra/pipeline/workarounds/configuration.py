"""Get at the configuration as the user wrote it.

Snakemake's own reader drops a repeated key, reads 1:5 as 65 and 1.10 as 1.1, and merges its
sources by rules of its own. So its result is set aside, and its sources are read again.
"""

from pathlib import Path
from typing import Any


def raw_layers(workflow: Any) -> list[Path | str]:
    """Return the files of --configfile, and then the texts of --config."""
    return [*map(Path, workflow.overwrite_configfiles), *workflow.config_settings.config_args]
