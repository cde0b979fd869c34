"""What the core of one string does to a boson, and to a fermion of the same mass and frequency."""

from pathlib import Path

import numpy as np
import pandas as pd

import vortex_spectra as vs

string, omega = vs.vortex(beta=1, b=0.8), np.geomspace(0.01, 100, 17)
bosons = vs.scan(string, particle="boson", j=[0, 1], omega=omega, levels=1)
fermions = vs.scan(string, particle="fermion", j=0.5, s=[1, -1], omega=omega, levels=1)

# The fermion's large component has the orbital number l = j - s/2, and a boson has l = j.
levels = pd.concat([bosons.assign(l=bosons.j), fermions.assign(l=fermions.j - fermions.s / 2)])
levels = levels.drop(columns=["j", "s"])
vs.plot(levels, x="omega", y="shift", by="particle").savefig("two_spins.pdf")

rows = levels[np.isclose(levels.omega, 1)]
table = vs.latex(rows, columns=["particle", "l", "energy_normalized", "shift"], digits=5)
Path("two_spins.tex").write_text(table)
