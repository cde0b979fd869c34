"""Recover the configuration as the user wrote it, before Snakemake has parsed it.

Snakemake's own reader drops a repeated key, reads 1:5 as 65 and 1.10 as 1.1, and merges its
sources by rules of its own. So we read those sources again, if they alone made its `config`.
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
    """Return the overlays on the default configuration: `config_files`, and then --config.

    Where those do not explain Snakemake's `config`, that mapping is the one overlay.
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
