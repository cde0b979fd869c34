"""Recover the configuration as the user wrote it, before Snakemake has parsed it.

Snakemake's own YAML reader drops a repeated key, reads 1:5 as 65 and 1.10 as 1.1, and merges its
sources by rules of its own. So this module lists those sources, for our reader to parse again.
`workflow` is Snakemake's object for the workflow, in which our Snakefile may be the main one or an
imported `module`.
"""

from pathlib import Path
from typing import Any

from snakemake.common.configfile import load_configfile
from snakemake.utils import update_config


def config_files(workflow: Any) -> list[Path]:
    """Return the files of `configfile:`, and then those of --configfile. A module has none."""
    if not workflow.modifier.is_main_snakefile():
        return []
    from_flags = list(workflow.overwrite_configfiles)
    declared = [file for file in workflow.configfiles if file not in from_flags]
    return [*map(Path, from_flags if replaces_defaults(workflow) else declared + from_flags)]


def layers(workflow: Any) -> list[Path | dict[str, Any] | str]:
    """Return what the user has laid over the default configuration, the weakest layer first.

    That is the paths of `config_files`, and then the KEY=VALUE texts of --config. If merging those
    as Snakemake does fails to give its `config`, something else has changed it. That dictionary is
    then the only overlay, as it is for a module.
    """
    if not workflow.modifier.is_main_snakefile():
        return [workflow.config]
    settings, files = workflow.config_settings, config_files(workflow)
    base = [{"paper": False}] if replaces_defaults(workflow) else []
    as_snakemake_merges: dict[str, Any] = {}
    for file in filter(Path.is_file, files):
        update_config(as_snakemake_merges, load_configfile(file))
    update_config(as_snakemake_merges, settings.overwrite_config)
    if as_snakemake_merges != workflow.config or not all(map(Path.is_file, files)):
        # The Snakefile has changed `config`, or has left the folder in which it read its file.
        return [*base, workflow.config]
    # A caller of Snakemake's API gives a mapping, and no texts.
    return [*base, *files, *(settings.config_args or [dict(settings.config)])]


def replaces_defaults(workflow: Any) -> bool:
    """Tell whether --replace-workflow-config is in force."""
    settings = workflow.config_settings
    return bool(settings.replace_workflow_config and settings.overwrite_config)
