"""Compare an Abelian string, an SU(2) string and the ideal cone, all with one deficit angle.

The script takes no input. It writes to the current folder figures of the SU(2) string's profiles,
of a trapped fermion's levels and of a free fermion's phase shifts, and a table at omega = 1.
"""

from pathlib import Path

import numpy as np

import vortex_spectra as vs

# With clock="far" the lapse tends to 1 on all three, so one energy means the same beam on each.
strings = {
    "Abelian": vs.vortex(beta=1, b=0.8, clock="far"),
    "SU(2)": vs.su2_string(beta=1, beta_2=4, ratio=0.7, b=0.8, clock="far"),
    "ideal cone": vs.cone(b=0.8),
}
vs.plot(strings["SU(2)"]).savefig("su2_profiles.pdf")

# Both the levels and the phases are those of a fermion with j = 1/2 and s = -1.
levels = vs.scan(strings, omega=np.geomspace(0.01, 10, 19), s=-1, levels=2)
vs.plot(levels).savefig("three_strings_levels.pdf")

phases = vs.scan(strings, energy=np.linspace(1.1, 4, 30), s=-1)
vs.plot(phases).savefig("three_strings_phases.pdf")

rows = levels[np.isclose(levels.omega, 1)]
table = vs.latex(rows, columns=["background", "n", "energy", "shift"], digits=5)
Path("three_strings.tex").write_text(table)
