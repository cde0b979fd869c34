"""Waves above the continuum's edge: phase shifts and cross-sections."""
