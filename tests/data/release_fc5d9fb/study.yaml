# The studies behind results/, which the release at commit fc5d9fb wrote. Never regenerate this folder.
paper: false
studies:
  coupled:
    background: {kind: vortex, beta: 1, b: 0.8, resolve: both}
    oscillator:
      omega: 0.5
      charge: 0.5
      yukawa: 0.7
      flux: {from: 0, to: 0.1, count: 2}
      field: 0.4
      scalar: {constant: 0.1, linear: 0.2}
      vector: {coulomb: [0, -0.9]}
      tensor: {quadratic: 0.01}
    levels: 1
    plot: {x: flux, y: energy, by: vector_coulomb, xscale: linear, yscale: linear, kind: curves}
  moving:
    background: {kind: cone, b: 0.8}
    oscillator: {omega: 0.5, kz: 0.7}
    levels: 1
    wavefunctions: true
  modes:
    background: {kind: vortex, beta: 1, epsilon: 0.3}
    chiral: {yukawa: 2, j: 0, charge: 0.1}
    levels: null
