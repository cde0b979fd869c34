"""The files that a study's backgrounds and claims read, as inputs of their rules."""

import os
from collections.abc import Iterable
from typing import Any

from vortex_spectra.backgrounds.kinds import KINDS
from vortex_spectra.studies.config.claim import file_of
from vortex_spectra.studies.product import Section, sections


def metrics(background: Section) -> list[str]:
    """Return the path of each metric table of a study, once."""
    paths = []
    for section in sections(background):
        for key in KINDS[section["kind"]].files:
            paths += section[key]
    return list(dict.fromkeys(paths))


def printed(study: Section) -> list[str]:
    """Return the path of each table of printed values, once."""
    return list(dict.fromkeys(filter(None, map(file_of, study["claims"]))))


def inputs(paths: list[str], rules: Iterable[Any]) -> list[str]:
    """Return those of a user's files that can be a rule's input, spelt as Snakemake needs them.

    A path with a brace is left out, as Snakemake would take that for a wildcard. A file that one
    of the `rules` makes gets its relative path, as Snakemake matches paths as texts.
    """
    usable = []
    for path in paths:
        if "{" not in path:
            relative = os.path.relpath(path)
            usable.append(relative if any(rule.is_producer(relative) for rule in rules) else path)
    return usable
