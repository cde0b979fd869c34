"""Figures: one style for all, and `plot` for any table of results, state or background."""
