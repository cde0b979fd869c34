"""Compare how a string's core shifts the ground levels of a boson and of a fermion.

Both have the same mass and trap frequency omega. The shift is 1 - energy/cone_energy. The script
takes no input, and writes to the current folder a figure against omega and a table at omega = 1.
"""

from pathlib import Path

import numpy as np
import pandas as pd

import vortex_spectra as vs

string = vs.vortex(beta=1, b=0.8)
omega = np.geomspace(0.01, 100, 17)
bosons = vs.scan(string, particle="boson", j=[0, 1], omega=omega, levels=1)
fermions = vs.scan(string, particle="fermion", j=0.5, s=[1, -1], omega=omega, levels=1)

# The fermion's large component has the orbital number l = j - s/2, and a boson has l = j.
levels = pd.concat([bosons.assign(l=bosons.j), fermions.assign(l=fermions.j - fermions.s / 2)])
levels = levels.drop(columns=["j", "s"])
vs.plot(levels, x="omega", y="shift", by="particle").savefig("two_spins.pdf")

rows = levels[np.isclose(levels.omega, 1)]
table = vs.latex(rows, columns=["particle", "l", "energy_normalized", "shift"], digits=5)
Path("two_spins.tex").write_text(table)
