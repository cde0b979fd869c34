"""Get at the configuration as the user wrote it.

Snakemake's own reader drops a repeated key, reads 1:5 as 65 and 1.10 as 1.1, and merges its
sources by rules of its own. So its result is set aside, and its sources are read again.
"""

from pathlib import Path
from typing import Any


def raw_layers(workflow: Any) -> list[Path | dict[str, Any] | str]:
    """Return the files of `configfile:`, those of --configfile, and the values of --config."""
    given = list(workflow.overwrite_configfiles)
    declared = [file for file in workflow.configfiles if file not in given]
    # A caller of Snakemake's API gives a mapping, and no texts.
    values = workflow.config_settings.config_args or [dict(workflow.config_settings.config)]
    return [*map(Path, declared + given), *values]
