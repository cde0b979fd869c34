"""A user's program for release 83a01bf, which printed program.json. Never edit either."""

import json

import vortex_spectra as vs

string = vs.vortex(beta=1, b=0.8)
well = {"formula": "P * exp(-r^2 / X^2)", "P": -0.5, "X": 2}
own = {"kind": "formula", "L": "0.8*r + 0.2*dislocation*tanh(r/dislocation)", "dislocation": [1, 2]}
tables = {
    "curved": vs.spectrum(string, particle="boson", omega=0.5, xi=1 / 6, observables=["dE_dxi"]),
    "squared": vs.spectrum(string, particle="boson", omega=0, mass_squared={"quadratic": 1}),
    "own_names": vs.spectrum(string, omega=0.5, scalar=well, observables=["dE_dscalar_P"]),
    "own_metric": vs.scan(own, omega=0.5, s=-1, levels=1),
    "modes": vs.scan(string, yukawa=[3, 4], j=1, levels=1),
    "phases": vs.phase_shifts(string, particle="boson", energy=[1.2, 2], xi=0.2),
    "totals": vs.total_cross_section(string, energy=[1.2, 2], charge=0.5),
}
assert vs.plot(tables["own_metric"], x="dislocation", y="shift").axes
assert "tabular" in vs.latex(tables["modes"])
assert string.curvature([0, 1]).shape == (2,)
print(json.dumps({name: table.to_dict("list") for name, table in tables.items()}))
