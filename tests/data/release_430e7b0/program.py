"""A user's program for release 430e7b0, which printed program.json. Never edit either."""

import json

import vortex_spectra as vs

string = vs.un_string(beta=1, beta_2=3, g=0.5, b=0.8)
own = vs.field_string(
    potential={"formula": "(X1^2 - 1)^2 + f * X1^2 * X2^2 - 2.6 * X2^2 + 2.5 * X2^4", "f": 3},
    vacuum=[1, 0],
    windings=[1, 0],
    charges=[[1], [0]],
    epsilon=0.2,
)
well = {"omega": 0, "vector": "-0.6 * exp(-r^2 / 9)", "levels": None}
tables = {
    "walls": vs.spectrum(string, omega=0.5, kz=0.3, wall=3, observables=["entropy", "dE_dwall"]),
    "every_j": vs.spectrum(own, j="all", **well),
    "modes": vs.chiral_spectrum(string, yukawa=3),
    "scan": vs.scan([string, vs.cone(b=0.8)], omega=[0.5, 1], s=-1, levels=1, method="all"),
    "phases": vs.phase_shifts(string, energy=[1.5, 2], j=[-0.5, 1.5], charge=0.5),
    "cross_section": vs.cross_section(string, energy=1.5, angles=[0, 2], inner_wall=0.5),
}
states = [vs.wavefunction(own, omega=0.5, j=j) for j in (0.5, 1.5)]
assert vs.plot(tables["scan"], y="shift").axes
printed = {name: table.to_dict("list") for name, table in tables.items()}
printed["numbers"] = {
    "value": [own.tension, own.profiles["X2"](0), vs.matrix_element(*states, "r")[0]]
}
print(json.dumps(printed))
