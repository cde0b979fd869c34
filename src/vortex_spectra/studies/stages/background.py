"""Solve or read one batch of a study's backgrounds."""

from collections.abc import Iterable
from typing import Any

import pandas as pd

from vortex_spectra.backgrounds.kinds import INSTANCE, find_kind, store
from vortex_spectra.errors import ConvergenceError, InputError
from vortex_spectra.studies import product
from vortex_spectra.studies.product import Section
from vortex_spectra.studies.stages.rows import failure_columns


def compute(background: Section, batch: Iterable[int]) -> pd.DataFrame:
    """Return a row for each of these backgrounds. One that does not exist has a `failure`."""
    rows = []
    for number in batch:
        name, parameters = product.background_at(background, number)
        row = {"background": number, "failure": None} | _columns(parameters)
        rows.append(row if name is None else row | {product.BACKGROUND_NAME: name})
    return pd.DataFrame(rows).astype({"failure": "string"})


def _columns(parameters: Section) -> dict[str, Any]:
    """Build one background, and return the columns from which `restore` rebuilds it."""
    if product.BACKGROUND in parameters:
        # `scan` was given the background itself, which need not be storable.
        instance = parameters[product.BACKGROUND]
        description = instance.description()
        return description | store(description["kind"], instance) | {INSTANCE: instance}
    kind = find_kind(parameters["kind"])
    try:
        built = kind.build(**{key: value for key, value in parameters.items() if key != "kind"})
        solved = store(kind.name, built)
    except (InputError, ConvergenceError) as error:
        solved = failure_columns(error)
    # A parameter keeps the value that was asked for, so that rows can be selected by it.
    return parameters | solved | parameters
