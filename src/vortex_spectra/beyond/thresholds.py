"""The Yukawa coupling at which a chiral fermion's first massive mode leaves the continuum.

At that coupling a solution with μ exactly on the edge is regular on the axis, and outside the
core has the smaller of its two powers. There L = b ρ with ρ = r + c/b, and each component of U
obeys U'' = (l² - ¼) U/ρ², with l = |κ ∓ ½| and κ = (j - charge ν)/b. So it goes as ρ^(½ - l).
"""

from itertools import pairwise

import numpy as np
import pandas as pd

from vortex_spectra.arrays import determinant
from vortex_spectra.backgrounds.base import Background
from vortex_spectra.backgrounds.kinds import restore
from vortex_spectra.beyond.roots import Estimate, zero
from vortex_spectra.fermions.chiral import Chiral
from vortex_spectra.solvers.ends import Ends
from vortex_spectra.solvers.frames import carry, orthonormalise
from vortex_spectra.solvers.pruefer.magnus import Steps
from vortex_spectra.studies import cases

#: The couplings among which the first change of sign is sought.
COUPLINGS = np.linspace(0.1, 4, 14)
#: Where the integration starts, and its steps.
INNER_RADIUS, STEPS = 1e-5, 400
COLUMNS = ["winding", "epsilon", "j", "charge", "yukawa", "error"]


def compute(backgrounds: pd.DataFrame, studies: cases.Section) -> pd.DataFrame:
    """Return a row for each string and each channel of the studies that fits its winding."""
    channels = {
        (fermion["j"], fermion["charge"])
        for study in studies.values()
        if "chiral" in study
        for _, fermion in (cases.case(study, i) for i in range(cases.size(study["chiral"])))
    }
    rows = []
    for _, row in backgrounds[backgrounds["failure"].isna()].iterrows():
        for j, charge in sorted(channels):
            if found := threshold(restore(row), j, charge):
                rows.append([row["winding"], row["epsilon"], j, charge, *found])
    return pd.DataFrame(rows, columns=COLUMNS)


def threshold(string: Background, j: float, charge: float) -> Estimate | None:
    """Return the least coupling among `COUPLINGS` at which a mode lies on the edge."""
    if not string.winding or (2 * j + string.winding) % 2 != 1:
        return None

    def mismatch(yukawa: float, steps: int = STEPS) -> float:
        return _wronskian(Chiral(string, yukawa=yukawa, j=j, charge=charge), steps)

    previous = mismatch(COUPLINGS[0], STEPS // 2)
    for low, high in pairwise(COUPLINGS):
        if previous * (previous := mismatch(high, STEPS // 2)) < 0:
            found = zero(lambda yukawa: Estimate(mismatch(yukawa), 0.0), low, high)
            # The change on a mesh of half the steps bounds the error of the mesh and the string.
            coarse = zero(
                lambda y: Estimate(mismatch(y, STEPS // 2), 0.0),
                *found.value * np.array([0.99, 1.01]),
            )
            return Estimate(found.value, found.error + abs(found.value - coarse.value) + 1e-9)
    return None


def _wronskian(fermion: Chiral, steps: int) -> float:
    string, edge = fermion.background, np.array([fermion.gap.upper])
    # Even in ln r near the axis, and in r where the mass sets the scale.
    r = np.log1p(np.exp(np.linspace(np.log(INNER_RADIUS), string.cone_radius / 2, steps + 1)))
    T = Steps(fermion, np.log(r[:-1]), np.log(r[1:]), edge[0]).matrices(edge)[:, :, 0]
    start = Ends(fermion, r[[0, -1]], True, np.zeros((2, 2)))(edge).frames[0, 0]
    inner = orthonormalise(carry(T.transpose(2, 0, 1), start)[-1])
    kappa = (fermion.j - fermion.charge * string.winding) / string.b
    powers = 0.5 - np.abs(kappa + np.array([-0.5, 0.5]))
    B = fermion.coefficients(r[-1:]).B[:, :, 0]
    # With U = 1 in each component in turn, V = (U' + B U)/ε₊.
    V = (np.diag(powers / (r[-1] + string.c / string.b)) + B) / abs(fermion.yukawa)
    return float(determinant(inner[2:].T - inner[:2].T @ V))
