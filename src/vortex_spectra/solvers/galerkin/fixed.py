"""The paper's set-up: one Laguerre basis of a given size, with κ = Mω."""

import numpy as np

from vortex_spectra.errors import ConvergenceError
from vortex_spectra.solvers.galerkin.basis import Stretch, axis_indices, turning_point
from vortex_spectra.solvers.galerkin.pencil import TAIL_START, Basis, Pencil
from vortex_spectra.solvers.system import RadialSystem


def fixed_pencil(system: RadialSystem, size: int, r_max: float | None, balanced: bool) -> Pencil:
    """Diagonalise both branches at once, with `size` functions for each of U and V.

    All integrals are cut at r_max, unless that is None.
    If U leads, the last function of V has no partner among as many functions of U,
    and becomes a pseudo-state near E = -aM. A balanced basis adds that partner.
    """
    if not system.gaussian:
        raise ConvergenceError(
            f"A fixed Galerkin basis suits only one channel with a Gaussian tail, not {system}."
        )
    scale = float(np.sqrt(system.gaussian))
    reach = (turning_point(max(axis_indices(system)), size) + 3) / (scale * TAIL_START)
    upper_size = size + 1 if balanced and system.axis.upper_leads[0] else size
    basis = Basis(
        sizes=(upper_size, size),
        stretch=Stretch(scale),
        r_max=reach if r_max is None else r_max,
        cut=r_max is not None,
    )
    return Pencil(system, basis)
