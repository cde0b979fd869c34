"""Momentum along the string."""
