# The studies behind results/, which the release at commit c614c1e wrote. Never regenerate this folder.
paper: false
studies:
  spins:
    background:
      ideal: {kind: cone, b: 0.8}
      healed: {kind: formula, L: "0.8 * r + 0.2 * xi * tanh(r / xi)", xi: 2}
      witten:
        kind: field_string
        potential: {formula: "(X1^2 - 1)^2 + f * X1^2 * X2^2 - 2.6 * X2^2 + 2.5 * X2^4", f: 3}
        vacuum: [1, 0]
        windings: [1, 0]
        charges: [[1], [0]]
        b: 0.8
    oscillator: {particle: [fermion, boson], omega: 0.5, flux: 0.2}
    levels: 1
    observables: [dE_dflux]
    table: {columns: [background, particle, energy, shift], digits: 5}
  waves:
    background: {kind: vortex, beta: 1, b: 0.8}
    scattering: {particle: boson, energy: 1.5, j: [0, 1], charge: 0.5, angles: [0, 2]}
