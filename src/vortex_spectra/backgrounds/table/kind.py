"""A tabulated metric in a study: its key, and the row from which it reloads to the last bit.

The workflow fits the table once, and stores the polynomials of the lapse N and the circumference L
as columns of one row. `Piecewise` and `SampledBackground` describe the arrays.
"""

from collections.abc import Mapping
from typing import Any

from vortex_spectra.backgrounds.base import STATE, Background, Kind
from vortex_spectra.backgrounds.piecewise import SampledBackground
from vortex_spectra.functions.piecewise import Piecewise
from vortex_spectra.inputs import checks
from vortex_spectra.inputs.parameters import Parameter

#: The attributes of the background that are stored as piecewise polynomials.
FUNCTIONS = ("lapse", "circumference")


def _build(path: str) -> Background:
    # SciPy's splines take longer to import than most batches take to solve.
    from vortex_spectra.backgrounds.table.read import read_metric

    return read_metric(path)


def _store(table: SampledBackground) -> dict[str, Any]:
    """Return the fit as flat arrays, so that no later job reads or fits the table again."""
    # Stored files call the breakpoints joints.
    state = {"envelope": table.envelope, "joints": table.breakpoints}
    for name in FUNCTIONS:
        function = getattr(table, name)
        state |= {f"{name}_starts": function.starts, f"{name}_powers": function.powers}
    return {STATE + name: values.ravel() for name, values in state.items()}


def _restore(row: Mapping[str, Any]) -> Background:
    """Rebuild the metric from the flat arrays that `_store` has made."""
    lapse, circumference = (_piecewise(row, name) for name in FUNCTIONS)
    envelope, breakpoints = row[STATE + "envelope"].reshape(3, -1), row[STATE + "joints"]
    return SampledBackground(lapse, circumference, envelope, breakpoints, row["path"])


def _piecewise(row: Mapping[str, Any], name: str) -> Piecewise:
    starts = row[f"{STATE}{name}_starts"]
    return Piecewise(starts, row[f"{STATE}{name}_powers"].reshape(-1, len(starts)))


TABLE = Kind(
    "table",
    {"path": Parameter(checks.path, r"\mathrm{table}", "a file of r, N and L", domain="text")},
    _build,
    _store,
    _restore,
    files=("path",),
)
