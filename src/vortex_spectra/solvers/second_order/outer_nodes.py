"""The regular solution of the second-order equation, and its nodes, at the outer end."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from vortex_spectra.arrays import Array
from vortex_spectra.solvers.scattering import Angles, WaveSolver
from vortex_spectra.solvers.second_order.equations import regular_above
from vortex_spectra.solvers.second_order.matching import Matching, panel_edges
from vortex_spectra.solvers.starts import extended
from vortex_spectra.solvers.system import RadialSystem
from vortex_spectra.solvers.window import Window

#: How often the coarsest panels are halved.
HALVINGS = range(7)


def _meshes(system: RadialSystem, window: Window) -> Iterator[Angles]:
    """Yield θ_L at the outer end as a function of E, on ever finer panels."""
    coarsest = panel_edges(system, window)
    for halvings in HALVINGS:
        edges = extended(system, coarsest, halvings)
        switch = regular_above(system, window, edges)
        matching = Matching(system, window, edges, halvings, switch == -np.inf)
        yield partial(matching.inner_angles, stretch=window.stretch())


def _best(phases: Array, change: Array, change_before: Array) -> tuple[Array, Array]:
    """At order 16 the last change is nearly all the error of the mesh before."""
    return phases, np.abs(change)


SOLVER = WaveSolver("second_order", _meshes, _best)
