"""Get at the configuration as the user wrote it.

Snakemake's own reader drops a repeated key, reads 1:5 as 65 and 1.10 as 1.1, and merges its
sources by rules of its own. So we read those sources again, if they alone made its `config`.
"""

from pathlib import Path
from typing import Any

from snakemake.common.configfile import load_configfile
from snakemake.utils import update_config


def files_given(workflow: Any) -> list[Path]:
    """Return the files of `configfile:`, and then those of --configfile. A module has none."""
    if not workflow.modifier.is_main_snakefile():
        return []
    given = list(workflow.overwrite_configfiles)
    declared = [file for file in workflow.configfiles if file not in given]
    return [*map(Path, given if replaces_defaults(workflow) else declared + given)]


def layers(workflow: Any) -> list[Path | dict[str, Any] | str]:
    """Return what to lay over the defaults: those files, and then the values of --config."""
    if not workflow.modifier.is_main_snakefile():
        return [workflow.config]
    settings, files = workflow.config_settings, files_given(workflow)
    first = [{"paper": False}] if replaces_defaults(workflow) else []
    read_again: dict[str, Any] = {}
    for file in filter(Path.is_file, files):
        update_config(read_again, load_configfile(file))
    update_config(read_again, settings.overwrite_config)
    if read_again != workflow.config or not all(map(Path.is_file, files)):
        # The Snakefile has changed `config`, or has left the folder in which it read its file.
        return [*first, workflow.config]
    # A caller of Snakemake's API gives a mapping, and no texts.
    return [*first, *files, *(settings.config_args or [dict(settings.config)])]


def replaces_defaults(workflow: Any) -> bool:
    """Tell whether --replace-workflow-config is in force."""
    settings = workflow.config_settings
    return bool(settings.replace_workflow_config and settings.overwrite_config)
