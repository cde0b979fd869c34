"""The Yukawa coupling at which a chiral fermion's first massive mode leaves the continuum.

At that coupling a solution with μ exactly on the edge is regular on the axis, and outside the
core has the smaller of its two powers. There L = b ρ with ρ = r + c/b, and each component of U
obeys U'' = (l² - ¼) U/ρ², with l = |κ ∓ ½| and κ = (j - charge ν)/b. So it goes as ρ^(½ - l).
"""

import numpy as np
import pandas as pd

from vortex_spectra.arrays import Array
from vortex_spectra.backgrounds.base import Background
from vortex_spectra.backgrounds.kinds import restore
from vortex_spectra.beyond.roots import Curve, Estimate, zero
from vortex_spectra.particles.chiral import Chiral
from vortex_spectra.solvers.coefficients import Coefficients
from vortex_spectra.solvers.ends import Barrier, End, Start, Starter
from vortex_spectra.solvers.pruefer.phase import Mismatch
from vortex_spectra.solvers.pruefer.roots import residuals
from vortex_spectra.solvers.starts import Starts
from vortex_spectra.studies import cases, product
from vortex_spectra.studies.product import Section

#: The couplings between which a threshold is sought.
COUPLINGS = (0.1, 4.0)
#: Where the integration starts.
INNER_RADIUS = 1e-5
#: Its steps on the coarser of two meshes.
STEPS = 240
#: A bound on the error that the string leaves in the phase.
PHASE_ERROR = 1e-10
COLUMNS = ["winding", "epsilon", "j", "charge", "yukawa", "error"]


def compute(backgrounds: pd.DataFrame, studies: Section) -> pd.DataFrame:
    """Return a row for each string and each channel of the studies that fits its winding."""
    channels = {
        (particle["j"], particle["charge"])
        for study in studies.values()
        if cases.particle_kind(study) is Chiral
        for particle in product.combinations(cases.particle_lists(study))
    }
    rows = []
    for _, row in backgrounds[backgrounds["failure"].isna()].iterrows():
        for j, charge in sorted(channels):
            found = threshold(restore(row), j, charge)
            if found:
                rows.append([row["winding"], row["epsilon"], j, charge, *found])
    return pd.DataFrame(rows, columns=COLUMNS)


def threshold(string: Background, j: float, charge: float) -> Estimate | None:
    """Return the coupling at which the first level above any zero mode lies on the edge."""
    if not string.winding or (2 * j + string.winding) % 2 != 1:
        return None
    first_massive = np.array([int(abs(j) < string.winding / 2)])

    def curve(steps: int) -> Curve:
        def residual(yukawa: float) -> Estimate:
            phases = _phases_on_edge(Chiral(string, yukawa=yukawa, j=j, charge=charge), steps)
            return Estimate(residuals(phases, first_massive).item(), PHASE_ERROR)

        return residual

    if not curve(STEPS)(COUPLINGS[0]).value > 0 > curve(STEPS)(COUPLINGS[1]).value:
        return None
    coarse = zero(curve(STEPS), *COUPLINGS)
    fine = zero(curve(2 * STEPS), 0.999 * coarse.value, 1.001 * coarse.value)
    return Estimate(fine.value, fine.error + abs(fine.value - coarse.value))


def _phases_on_edge(particle: Chiral, steps: int) -> Array:
    # Even in ln r near the axis, and in r where the mass sets the scale.
    outer = particle.background.cone_radius / 2
    t = np.log(np.log1p(np.exp(np.linspace(np.log(INNER_RADIUS), outer, steps + 1))))
    mesh, edge = (t[: steps // 2 + 1], t[steps // 2 :][::-1]), particle.system.gap.upper
    starts = Starts(
        particle.system, (particle.system.axis, _PowerLaw(particle)), mesh, np.zeros((2, 2))
    )
    return Mismatch(particle.system, mesh, 1, starts, edge, 1)(np.array([edge]))


class _PowerLaw(End):
    """The solutions on the edge that have the smaller power outside the core."""

    radius = np.inf

    def __init__(self, particle: Chiral) -> None:
        self.particle = particle

    def typical_angles(self, mixing_angles: Array) -> Array:
        return Barrier(-1).typical_angles(mixing_angles)

    def starter(self, r: float, here: Coefficients, mixing_angles: Array) -> Starter:
        particle, string = self.particle, self.particle.background
        kappa = (particle.j - particle.charge * string.winding) / string.b
        rates = (0.5 - np.abs(kappa + np.array([-0.5, 0.5]))) / (r + string.c / string.b)
        # With U = 1 in each component in turn, V = (U' + B U)/ε₊.
        fundamental = np.vstack([np.eye(2), (np.diag(rates) + here.B) / abs(particle.yukawa)])
        # The whole turns are those of the decaying tail, whose limit this is.
        tail = Barrier(-1).starter(r, here, mixing_angles)
        return lambda local: Start(np.tile(fundamental, (len(local), 1, 1)), tail(local).phases)
