"""How much spin can the paper's string carry, and how far is it then from a thin line?"""

from pathlib import Path

import numpy as np

import vortex_spectra as vs

string = vs.vortex(beta=1, epsilon=0.3, clock="far")
# The spin S (1 - P) follows the flux tube. It has no closed timelike curves while N S (1 - P) < L.
r = np.linspace(0.01, 20, 2000)
most = np.min(string.L(r) / (string.N(r) * (1 - string.P(r))))
print(f"Closed timelike curves appear at S = {most:.3f}.")

# The levels are those of a fermion with j = 1/2 and s = -1.
rotation = {"formula": "S*(1 - P)", "S": np.linspace(0, 0.999 * most, 12)}
levels = vs.scan(string, omega=0.5, s=-1, rotation=rotation)
vs.plot(levels, x="rotation_S", y=["energy", "cone_energy"]).savefig("spinning_string.pdf")

last = levels[levels.rotation_S == levels.rotation_S.max()]
print(
    "Its levels then lie", ", ".join(f"{100 * x:.0f} %" for x in last["shift"]), "below the line's."
)
table = vs.latex(last, columns=["n", "energy", "cone_energy", "shift"], digits=4)
Path("spinning_string.tex").write_text(table)
