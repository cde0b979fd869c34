"""The files that a study's backgrounds and claims read, as inputs of their rules."""

import os
from collections.abc import Iterable
from typing import Any

from vortex_spectra.backgrounds.kinds import KINDS
from vortex_spectra.studies.config.claim import file_of
from vortex_spectra.studies.product import Section, sections


def metrics(background: Section) -> list[str]:
    """Return the path of each metric table of a study, once."""
    found = [
        path for x in sections(background) for key in KINDS[x["kind"]].files for path in x[key]
    ]
    return list(dict.fromkeys(found))


def printed(study: Section) -> list[str]:
    """Return the path of each table of printed values, once."""
    return list(dict.fromkeys(filter(None, map(file_of, study["claims"]))))


def inputs(paths: list[str], rules: Iterable[Any]) -> list[str]:
    """Return the tables that can be a rule's input. Snakemake takes braces for a wildcard.

    Snakemake matches paths as texts. So a table that one of the `rules` makes gets a relative one.
    """
    relative = {path: os.path.relpath(path) for path in paths if "{" not in path}
    return [
        x if any(rule.is_producer(x) for rule in rules) else path for path, x in relative.items()
    ]
