"""Compare the reference vortex with a bare cone that keeps only its offset c.

Far from the core L = b r + c, a cone whose apex lies at r = -c/b. The trap Mωr is centred on the
axis, but on the comparison cone it is centred on the apex. In the distance x from the apex the
string's trap is Mω (x - c/b). So a state that stays outside the core has the levels of a bare cone
with the constant tensor potential -Mωc/b.
"""

import numpy as np
import pandas as pd

from vortex_spectra.arrays import gauss_panels
from vortex_spectra.backgrounds.analytic import cone
from vortex_spectra.backgrounds.strings.calls import vortex
from vortex_spectra.levels.plain import oscillator_levels, oscillator_solution
from vortex_spectra.levels.wavefunction import WaveFunction
from vortex_spectra.paper.vortex_checks import BETA, EPSILON

OMEGA = 0.5
#: A state moves outwards as j grows.
ANGULAR_MOMENTA = np.arange(0.5, 11)


def compute() -> pd.DataFrame:
    """Return the ground level's shift for s = -1, on the string and on that offset cone."""
    string, rows = vortex(BETA, EPSILON), []
    bare, tensor = cone(string.a, string.b), {"constant": -OMEGA * string.c / string.b}
    r, dr = (x.ravel() for x in gauss_panels(np.linspace(0, 2 * string.r_half, 9), 12))
    for j in ANGULAR_MOMENTA:
        solution = oscillator_solution(string, 1, omega=OMEGA, j=j, s=-1)
        real, shift_error, _ = solution.describe()
        offset = oscillator_levels(bare, 1, omega=OMEGA, j=j, s=-1, tensor=tensor)
        ideal = real["cone_energy"][0]
        rows.append(
            {
                "j": j,
                "shift": real["shift"][0],
                "offset_shift": 1 - offset["energy"][0] / ideal,
                "shift_error": shift_error[0] + (offset["error"][0] + string.error) / ideal,
                "in_core": WaveFunction(solution, solution.levels, 0).density(r) @ dr,
            }
        )
    return pd.DataFrame(rows)
