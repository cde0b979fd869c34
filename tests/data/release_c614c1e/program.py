"""A user's program for release c614c1e, which printed program.json. Never edit either."""

import json

import vortex_spectra as vs

string = vs.vortex(beta=1, b=0.8)
healed = {"kind": "formula", "L": "0.8*r + 0.2*xi*tanh(r/xi)", "xi": [1, 2]}
tables = {
    "boson": vs.spectrum(
        string, particle="boson", omega=0.5, j=1, charge=0.5, observables=["dE_dflux"]
    ),
    "axis": vs.spectrum(vs.cone(b=0.8), omega=0.5, flux=0.3, axis="regular", method="galerkin"),
    "named": vs.scan({"ideal": vs.cone(b=0.8), "real": string}, omega=[0.5, 1], levels=1),
    "own_xi": vs.scan(healed, omega=0.5, s=-1, levels=1),
    "holes": vs.phase_shifts(string, energy=[-2, 1.5], j=[-0.5, 0.5], vector="-exp(-r^2)"),
    "cross_section": vs.cross_section(string, particle="boson", energy=1.5, angles=[0, 2]),
    "totals": vs.total_cross_section(vs.minkowski(), energy=[1.2, 2], flux=0.3, inner_wall=1),
}
assert vs.plot(tables["own_xi"], x="xi", y="shift").axes
assert "tabular" in vs.latex(tables["named"], columns=["background", "omega", "energy"], digits=5)
print(json.dumps({name: table.to_dict("list") for name, table in tables.items()}))
