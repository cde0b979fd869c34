"""What a table of results says about itself in its `attrs`, which pandas keeps through edits."""

from typing import Any

import numpy as np
import pandas as pd

from vortex_spectra.particles.base import Particle

#: The results whose error stands in the column `error`. Any other has a column NAME_error.
MAIN_RESULTS = ("energy", "phase_shift", "cone_phase", "core_phase", "cross_section")


def marked(table: pd.DataFrame, particle: type[Particle], columns: Any = None) -> pd.DataFrame:
    """Note the kind of a table, or else the `precision` of its results.

    That is the largest ratio of each result to its error. A larger one shows later that the result
    was rescaled without its error. pandas joins tables only with equal `attrs` or none, and for
    chiral modes it matters more that their kind survives, since no column tells it. A caller who
    has the `columns` as arrays saves the time of taking them out of the table.
    """
    if particle.table == "modes":
        table.attrs["section"] = particle.section
        return table
    columns = table if columns is None else columns
    names = list(columns)
    errors = {x.removesuffix("_error"): x for x in names if x.endswith("_error")}
    errors |= dict.fromkeys(MAIN_RESULTS if "error" in names else (), "error")
    with np.errstate(all="ignore"):
        ratios = {x: np.asarray(columns[x] / columns[errors[x]]) for x in errors if x in names}
    table.attrs["precision"] = {
        name: float(np.abs(x[np.isfinite(x)]).max(initial=0)) for name, x in ratios.items()
    }
    return table
