"""Compare the transport cross-section of a flux tube in flat space with that of a thin flux line.

The fermion has the mass 1. Its charge, in units of the Higgs charge, is also the flux that it sees,
in quanta. The script takes no input, and writes two figures and a table to the current folder.
"""

from pathlib import Path

import numpy as np
import pandas as pd

import vortex_spectra as vs

# epsilon = 0 switches gravity off. The beam has the spin s = +1, and is normal to the tube.
tube = vs.vortex(beta=2, epsilon=0)
table = pd.concat(
    vs.total_cross_section(tube, energy=[1.02, 1.25, 2], charge=charge).assign(charge=charge)
    for charge in np.linspace(0, 2, 21)
)
vs.plot(table, y="transport").savefig("transport.pdf")

# Aharonov and Bohm's result for a thin line is 2 sin²(π flux)/momentum. Up to half a quantum, the
# slowest fermion is within 12 % of it.
momentum = np.sqrt(table.energy**2 - 1)
table["thin_line"] = 2 * np.sin(np.pi * table.charge) ** 2 / momentum
slow = table[(table.energy == 1.02) & table.charge.between(0.05, 0.95)]
vs.plot(slow, y=["transport", "thin_line"]).savefig("transport_slow.pdf")

columns = ["charge", "transport", "thin_line"]
Path("transport.tex").write_text(vs.latex(slow, columns=columns, digits=4))
