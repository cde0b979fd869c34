"""Three strings with one cone, told apart by a boson that couples to their curvature."""

from pathlib import Path

import numpy as np

import vortex_spectra as vs

# This is the ground level, with j = 0. The ideal cone's level leaves out the curvature at the tip,
# so all that xi does is in the shift.
strings = {"kind": "vortex", "beta": [0.25, 1, 8], "b": 0.8}
levels = vs.scan(strings, particle="boson", omega=2, xi=np.linspace(-0.5, 1, 10), levels=1)
vs.plot(levels, x="xi", y="shift").savefig("curvature_coupling.pdf")

conformal = levels[np.isclose(levels.xi, 1 / 6)]
table = vs.latex(conformal, columns=["beta", "energy_normalized", "shift"], digits=5)
Path("curvature_coupling.tex").write_text(table)
