"""Snakemake finds a logger plugin by the name of its package, so this one only points to ours."""

from vortex_spectra.pipeline.events import LogHandler

__all__ = ["LogHandler"]
