"""Metrics given as a table of r, N and L."""
