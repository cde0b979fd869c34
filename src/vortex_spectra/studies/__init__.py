"""Studies: their configuration, their cases, and their stages as functions of tables."""
