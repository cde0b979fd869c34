"""Checks of arguments, hints for mistyped names, limits on size, and parameter declarations."""
