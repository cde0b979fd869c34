# A charged fermion meets the string: its phase shifts, and its cross-section.
studies:
  phases:
    background: {kind: vortex, beta: 1, epsilon: 0.3}
    scattering: {energy: {from: 1.1, to: 5, count: 40}, j: [-1/2, 1/2, 3/2], charge: 0.5}
  pattern:
    background: {kind: vortex, beta: 1, epsilon: 0.3}
    scattering: {energy: [1.25, 3], charge: 0.5, angles: {from: -3.1, to: 3.1, count: 125}}
