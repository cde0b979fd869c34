# A charged fermion in a flux tube, with and without a Coulomb term, and a chiral fermion's modes.
studies:
  charged:
    background: {kind: vortex, beta: 1, b: 0.8, clock: far}
    oscillator: {omega: 0.5, charge: {from: 0, to: 2, count: 9}, vector: {coulomb: [0, -0.2]}}
    plot: {x: charge, y: energy, by: vector_coulomb}
    wavefunctions: true
  modes:
    background: {kind: vortex, beta: 1, epsilon: 0.3}
    chiral: {yukawa: [2, 3], j: [0, 1]}
