"""Bound states: from a particle and a solver to the table of levels and to wave functions."""
