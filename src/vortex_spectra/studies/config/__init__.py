"""From YAML files and overrides to the checked settings of a run."""
