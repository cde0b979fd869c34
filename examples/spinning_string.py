"""Find how much spin the paper's string can carry, and compare its levels with a thin line's.

The spin enters the metric as dt + S (1 - P) dφ. The gauge profile P falls from 1 on the axis to 0
outside, so the spin follows the flux tube. N is the lapse, and 2πL the circumference. The script
takes no input, and writes a figure and a table to the current folder.
"""

from pathlib import Path

import numpy as np

import vortex_spectra as vs

string = vs.vortex(beta=1, epsilon=0.3, clock="far")
# There are no closed timelike curves while N S (1 - P) < L at every radius.
r = np.linspace(0.01, 20, 2000)
critical_spin = np.min(string.L(r) / (string.N(r) * (1 - string.P(r))))
print(f"Closed timelike curves appear at S = {critical_spin:.3f}.")

# The fermion has j = 1/2 and s = -1. The scan stops just short of the critical spin.
rotation = {"formula": "S*(1 - P)", "S": np.linspace(0, 0.999 * critical_spin, 12)}
levels = vs.scan(string, omega=0.5, s=-1, rotation=rotation)
vs.plot(levels, x="rotation_S", y=["energy", "cone_energy"]).savefig("spinning_string.pdf")

# `cone_energy` is the level on the thin line, and `shift` is 1 - energy/cone_energy.
near_critical = levels[levels.rotation_S == levels.rotation_S.max()]
percentages = ", ".join(f"{100 * shift:.0f} %" for shift in near_critical["shift"])
print(f"The levels then lie {percentages} below the thin line's.")
table = vs.latex(near_critical, columns=["n", "energy", "cone_energy", "shift"], digits=4)
Path("spinning_string.tex").write_text(table)
