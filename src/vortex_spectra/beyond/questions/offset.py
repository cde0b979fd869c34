"""How much of a level's shift comes from the offset c alone, with the state outside the core?

The shift is 1 - E/E_cone, the level's relative distance below that on the ideal cone, which has the
string's lapse a and slope b but no core. The fermion is a Dirac oscillator, with the mass M = 1 and
the frequency ω. Its ground state moves outwards as its angular momentum j grows.

Far from the core the circumferential radius is L = b r + c, a cone whose apex lies at r = -c/b. The
trap Mωr is centred on the axis, but on the ideal cone it is centred on the apex. In the distance x
from the apex the string's trap is Mω (x - c/b). So a state that stays outside the core has the
levels of the "offset cone": an ideal cone with the constant tensor potential -Mωc/b.
"""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from vortex_spectra.arrays import gauss_panels
from vortex_spectra.backgrounds.analytic import cone
from vortex_spectra.backgrounds.strings.calls import vortex
from vortex_spectra.beyond.estimates import Finding
from vortex_spectra.beyond.inputs import Inputs
from vortex_spectra.levels.default_solver import oscillator_levels, oscillator_solution
from vortex_spectra.levels.wavefunction import WaveFunction
from vortex_spectra.paper.claims.parameters import BETA, EPSILON, VORTEX_OMEGA
from vortex_spectra.plotting.labels import SHIFT, symbol
from vortex_spectra.plotting.numbers import drawn_numbers
from vortex_spectra.plotting.style import legend_above, line_style, panels, styled

#: The values of j. At the last, nearly all of the state lies outside the core.
ANGULAR_MOMENTA = np.arange(0.5, 11)
#: The relative error of a probability. Wave functions have no error bar, and so far out in a
#: state's tail we trust one digit.
TAIL_ERROR = 0.1


def offset(inputs: Inputs) -> pd.DataFrame:
    """Return for each j the ground level's shift on the paper's vortex and on the offset cone.

    These are the columns `shift` and `offset_shift`, and `shift_error` covers both. The spin label
    is s = -1. `in_core` is the probability within twice the core radius. No study is read.
    """
    string = vortex(BETA, EPSILON)
    bare_cone, tensor = (
        cone(a=string.a, b=string.b),
        {"constant": -VORTEX_OMEGA * string.c / string.b},
    )
    # A quadrature over the core, with 8 panels of 12 nodes.
    r, dr = (x.ravel() for x in gauss_panels(np.linspace(0, 2 * string.r_half, 9), 12))
    rows = []
    for j in ANGULAR_MOMENTA:
        solution = oscillator_solution(string, 1, omega=VORTEX_OMEGA, j=j, s=-1)
        on_string, shift_error, *_ = solution.describe()
        on_offset_cone = oscillator_levels(
            bare_cone, 1, omega=VORTEX_OMEGA, j=j, s=-1, tensor=tensor
        )
        cone_energy = on_string["cone_energy"][0]
        offset_error = (on_offset_cone["error"][0] + string.error) / cone_energy
        rows.append(
            {
                "j": j,
                "shift": on_string["shift"][0],
                "offset_shift": 1 - on_offset_cone["energy"][0] / cone_energy,
                "shift_error": shift_error[0] + offset_error,
                "in_core": WaveFunction(solution, solution.levels, 0).density(r) @ dr,
            }
        )
    return pd.DataFrame(rows)


@styled()
def draw(inputs: Inputs) -> tuple[Figure, pd.DataFrame]:
    """Draw both shifts against j, beside the probability of being in the core."""
    rows = inputs.search("offset")
    j, count = rows["j"], len(rows)
    figure, (left, right) = panels(1, 2)
    left.plot(j, 100 * rows["shift"], label="string", **line_style(0, count))
    left.plot(j, 100 * rows["offset_shift"], label="bare cone with the offset $c$", **line_style(1))
    right.plot(j, rows["in_core"], **line_style(0, count))
    left.set(xlabel=symbol("j"), ylabel=SHIFT, ylim=(0, None))
    right.set(xlabel=symbol("j"), ylabel="probability within $2r_{1/2}$", yscale="log")
    legend_above(figure)
    return figure, drawn_numbers(figure)


def findings(inputs: Inputs) -> Iterator[Finding]:
    """Yield both shifts and the probability in the core, for the lowest and the highest j."""
    for row in inputs.search("offset").iloc[[0, -1]].to_dict("records"):
        j, level = f"j{row['j']:g}", f"n = 0, j = {2 * row['j']:g}/2, s = −1"
        yield Finding(
            f"offset_shift_{j}", row["shift"], row["shift_error"], f"Shift on the string, {level}"
        )
        yield Finding(
            f"offset_cone_shift_{j}",
            row["offset_shift"],
            row["shift_error"],
            f"Shift on a bare cone with the offset c alone, {level}",
        )
        yield Finding(
            f"offset_probability_{j}",
            row["in_core"],
            TAIL_ERROR * row["in_core"],
            f"Probability within twice the core radius, {level}",
        )
