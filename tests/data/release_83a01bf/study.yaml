# The studies behind results/, which the release at commit 83a01bf wrote. Never regenerate this folder.
paper: false
studies:
  curved:
    background:
      string: {kind: vortex, beta: 1, b: 0.8}
      spinning: {kind: formula, L: "0.8 * r + 0.2 * rotation * tanh(r / rotation)", rotation: 2}
    oscillator:
      particle: boson
      omega: 0.5
      xi: [0, 1/6]
      mass_squared: {formula: "N * exp(-r^2 / L^2)", N: 0.5, L: 2}
    levels: 1
    observables: [dE_dxi, dE_dmass_squared_N]
  modes:
    background: {kind: vortex, beta: 1, epsilon: 0.3}
    chiral: {yukawa: 4, j: [0, 1]}
    levels: 2
  waves:
    background: {kind: vortex, beta: 1, b: 0.8}
    scattering: {particle: boson, energy: 1.5, j: [0, 1], xi: 0.2, angles: [0, 2]}
