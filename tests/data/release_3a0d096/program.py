"""A user's program for release 3a0d096, which printed program.json. Never edit either."""

import json

import vortex_spectra as vs

string = vs.vortex(beta=1, epsilon=0.3)
strings = {"ideal": vs.cone(b=0.8), "real": vs.vortex(beta=1, b=0.8)}
tables = {
    "readme": vs.spectrum(string, omega=0.5, scalar="0.3*tanh(r)^2"),
    "thin_spin": vs.spectrum(vs.cone(b=0.8), omega=0.5, s=-1, rotation=0.3),
    "spread_spin": vs.spectrum(string, omega=0.5, s=-1, rotation="0.3*(1 - P)"),
    "dislocated": vs.spectrum(string, particle="boson", omega=0.5, kz=0.4, dislocation=0.5),
    "strings": vs.scan(strings, omega=[0.1, 10], s=-1, levels=1),
}
assert vs.plot(tables["strings"]).axes
assert "tabular" in vs.latex(tables["strings"], columns=["background", "omega", "energy"], digits=5)
print(json.dumps({name: table.to_dict("list") for name, table in tables.items()}))
