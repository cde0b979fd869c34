"""Solve for Witten's superconducting string, and scan a fermion's levels over its coupling f.

X1 is the Higgs field, which winds. X2 is a second scalar, which condenses in the core, and f
couples the two. The script takes no input, and writes to the current folder figures of the
profiles and of the levels, and a table of the ground level.
"""

from pathlib import Path

import numpy as np

import vortex_spectra as vs

formula = "(X1^2 - 1)^2 + f * X1^2 * X2^2 - 2.6 * X2^2 + 2.5 * X2^4"
theory = {"vacuum": [1, 0], "windings": [1, 0], "charges": [[1], [0]], "epsilon": 0.2}

string = vs.field_string(potential={"formula": formula, "f": 3}, **theory)
vs.plot(string).savefig("witten_profiles.pdf")

# At a fixed epsilon, f also changes the cone. The fermion has j = 1/2 and s = -1.
potential = {"formula": formula, "f": np.linspace(2.8, 4, 13)}
strings = {"kind": "field_string", "potential": potential, **theory}
levels = vs.scan(strings, omega=0.5, s=-1, levels=2)
vs.plot(levels).savefig("witten_levels.pdf")

columns = ["potential_f", "tension", "b", "energy_normalized", "shift"]
Path("witten.tex").write_text(vs.latex(levels[levels.n == 0], columns=columns, digits=5))
