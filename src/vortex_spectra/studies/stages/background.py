"""The first stage of a study: solve or read its backgrounds, the metrics that particles move in.

Each background becomes one row of a table, from which `backgrounds.kinds.restore` rebuilds it in
later stages.
"""

from collections.abc import Iterable
from typing import Any

import pandas as pd

from vortex_spectra.backgrounds.kinds import INSTANCE, find_kind, store
from vortex_spectra.errors import ConvergenceError, InputError
from vortex_spectra.studies import product
from vortex_spectra.studies.product import Section
from vortex_spectra.studies.stages.rows import failure_columns


def compute(background: Section, batch: Iterable[int]) -> pd.DataFrame:
    """Return a row for each background of a batch.

    Args:
        background: The study's section `background`, with a list of values for each parameter.
        batch: The numbers of the combinations of those values to solve.

    Returns:
        The number as `background`, the parameters and the stored solution. Where no solution
        exists, `failure` holds the error's message.
    """
    rows = []
    for number in batch:
        name, parameters = product.background_at(background, number)
        row = {"background": number, "failure": None} | _columns(parameters)
        rows.append(row if name is None else row | {product.BACKGROUND_NAME: name})
    return pd.DataFrame(rows).astype({"failure": "string"})


def _columns(parameters: Section) -> dict[str, Any]:
    """Build one background, and return the columns from which `restore` rebuilds it."""
    if product.BACKGROUND in parameters:
        # `scan` was given a `Background` object. It may hold functions, so the row keeps it whole.
        instance = parameters[product.BACKGROUND]
        description = instance.description()
        return description | store(description["kind"], instance) | {INSTANCE: instance}
    kind = find_kind(parameters["kind"])
    try:
        built = kind.build(**{key: value for key, value in parameters.items() if key != "kind"})
        solved = store(kind.name, built)
    except (InputError, ConvergenceError) as error:
        solved = failure_columns(error)
    # The parameters come first in the row. They also override solved values of the same name, such
    # as b, so that rows can be selected by the value that was asked for.
    return parameters | solved | parameters
