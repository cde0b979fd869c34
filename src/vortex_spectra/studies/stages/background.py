"""Solve or read one batch of a study's backgrounds."""

from collections.abc import Callable
from functools import lru_cache

import pandas as pd

from vortex_spectra.backgrounds.analytic import cone, minkowski, regular_core
from vortex_spectra.backgrounds.base import Background
from vortex_spectra.backgrounds.vortex.solve import vortex
from vortex_spectra.errors import ConvergenceError, InputError
from vortex_spectra.studies import cases
from vortex_spectra.studies.stored import store

MAKERS: dict[str, Callable[..., Background]] = {
    "minkowski": minkowski,
    "cone": cone,
    "regular_core": regular_core,
    "vortex": vortex,
}


def compute(background: cases.Section, batch: list[int]) -> pd.DataFrame:
    """Return a row for each background. One that does not exist has a `failure`."""
    rows = []
    for number in range(*batch):
        parameters = cases.combination(background, number)
        # Each partly resolved string is cut from the whole one when it is restored.
        arguments = {name: value for name, value in parameters.items() if name != "resolve"}
        try:
            solved = store(_build(**arguments))
        except (InputError, ConvergenceError) as error:
            solved = {"failure": str(error)}
        rows.append({"background": number, "failure": None} | parameters | solved | parameters)
    return pd.DataFrame(rows).astype({"failure": "string"})


@lru_cache(maxsize=1)
def _build(kind: str, **parameters: object) -> Background:
    if kind == "table":
        # SciPy's splines take longer to import than most batches take to solve.
        from vortex_spectra.backgrounds.table.read import read_metric

        return read_metric(str(parameters["path"]))
    return MAKERS[kind](**parameters)
