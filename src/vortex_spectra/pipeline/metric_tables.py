"""The files that a study's backgrounds read, as inputs and parameters of their rule."""

import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from vortex_spectra.backgrounds.kinds import KINDS
from vortex_spectra.pipeline.edits import edited_error
from vortex_spectra.storage.files import content_hash
from vortex_spectra.studies.product import Section, sections


def paths(background: Section) -> list[str]:
    """Return the path of each metric table of a study, once."""
    found = [
        path for x in sections(background) for key in KINDS[x["kind"]].files for path in x[key]
    ]
    return list(dict.fromkeys(found))


def inputs(background: Section) -> list[str]:
    """Return the tables that can be a rule's input. Snakemake takes braces for a wildcard.

    A table with braces in its path is followed by its hash alone.
    """
    return [path for path in paths(background) if "{" not in path]


def as_rules_spell_it(path: str, rules: Iterable[Any]) -> str:
    """Return the relative path if a rule makes that file. Snakemake matches paths as texts."""
    relative = os.path.relpath(path)
    return relative if any(rule.is_producer(relative) for rule in rules) else path


def hashes(background: Section) -> dict[str, str | None]:
    """Return a hash of each table. Unlike Snakemake's own check, it sees an edit of any date.

    A table that a rule has yet to make has none. Snakemake asks again before it starts the job.
    """
    return {x: content_hash(Path(x))[:16] if Path(x).is_file() else None for x in paths(background)}


def require_as_planned(background: Section, planned: dict[str, str | None]) -> None:
    """Fail the job if a table is no longer the one that the run was planned with."""
    for path, found in hashes(background).items():
        if found != planned[path]:
            raise edited_error(path)
