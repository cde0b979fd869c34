"""The paper's set-up: one basis of a given size, with κ = Mω."""

import numpy as np

from vortex_spectra.dirac.galerkin.basis import Stretch, axis_indices, turning_point
from vortex_spectra.dirac.galerkin.pencil import TAIL_START, Basis, Pencil
from vortex_spectra.dirac.problem import RadialProblem


def fixed_pencil(problem: RadialProblem, size: int, r_max: float | None, balanced: bool) -> Pencil:
    """Diagonalise both branches at once, with all integrals cut at r_max if it is given.

    For sj > 0 the last function of V has no partner among as many functions of U,
    and becomes a pseudo-state near E = -aM. A balanced basis adds that partner.
    """
    physical = problem if problem.sign > 0 else problem.mirror()
    scale = float(np.sqrt(problem.confinement))
    reach = (turning_point(max(axis_indices(physical)), size) + 3) / (scale * TAIL_START)
    basis = Basis(
        sizes=(size + (balanced and physical.has_threshold_state), size),
        stretch=Stretch(scale),
        r_max=reach if r_max is None else r_max,
        cut=r_max is not None,
    )
    return Pencil(physical, basis)
