"""Solve or read one batch of a study's backgrounds."""

from collections.abc import Iterable

import pandas as pd

from vortex_spectra.backgrounds.kinds import find_kind, store
from vortex_spectra.errors import ConvergenceError, InputError
from vortex_spectra.studies import cases


def compute(background: cases.Section, batch: Iterable[int]) -> pd.DataFrame:
    """Return a row for each of these backgrounds. One that does not exist has a `failure`."""
    kind, rows = find_kind(background["kind"]), []
    for number in batch:
        parameters = cases.combination(background, number)
        try:
            built = kind.build(**{k: value for k, value in parameters.items() if k != "kind"})
            solved = store(kind.name, built)
        except (InputError, ConvergenceError) as error:
            solved = {"failure": str(error)}
        # A parameter keeps the value that was asked for, so that rows can be selected by it.
        rows.append({"background": number, "failure": None} | parameters | solved | parameters)
    return pd.DataFrame(rows).astype({"failure": "string"})
