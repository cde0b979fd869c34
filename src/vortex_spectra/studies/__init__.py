"""Studies: their configuration, their cases and their files."""
