"""Three strings with one cone, told apart by a boson that couples to their curvature."""

from pathlib import Path

import numpy as np

import vortex_spectra as vs

# The ideal cone does not feel xi at all, so all that xi does to a level is in its shift.
strings = {"kind": "vortex", "beta": [0.25, 1, 8], "b": 0.8}
levels = vs.scan(strings, particle="boson", omega=2, xi=np.linspace(-0.5, 1, 10), levels=1)
vs.plot(levels, x="xi", y="shift").savefig("curvature_coupling.pdf")

conformal = levels[np.isclose(levels.xi, 1 / 6)]
table = vs.latex(conformal, columns=["beta", "energy_normalized", "shift"], digits=5)
Path("curvature_coupling.tex").write_text(table)
