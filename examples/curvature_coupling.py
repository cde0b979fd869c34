"""Tell apart three strings with one cone, by a boson that couples to their curvature.

The strings differ in the Higgs coupling beta, and share the slope b of their cone. The boson's
squared mass gains xi times the curvature. The script takes no input, and writes to the current
folder a figure of the ground level's shift against xi, and a table at the conformal xi = 1/6.
"""

from pathlib import Path

import numpy as np

import vortex_spectra as vs

# The boson has j = 0. The ideal cone's level does not feel the curvature at the tip, so the whole
# effect of xi is in the shift, 1 - energy/cone_energy.
strings = {"kind": "vortex", "beta": [0.25, 1, 8], "b": 0.8}
levels = vs.scan(strings, particle="boson", omega=2, xi=np.linspace(-0.5, 1, 10), levels=1)
vs.plot(levels, x="xi", y="shift").savefig("curvature_coupling.pdf")

conformal = levels[np.isclose(levels.xi, 1 / 6)]
table = vs.latex(conformal, columns=["beta", "energy_normalized", "shift"], digits=5)
Path("curvature_coupling.tex").write_text(table)
