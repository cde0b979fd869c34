# A charged fermion meets the string: its phase shifts, and its cross-section.
studies:
  scattering:
    background: {kind: vortex, beta: 1, epsilon: 0.3, clock: far}
    scattering:
      energy: [1.1, 1.2, 1.4, 1.7, 2, 3]
      j: [-1/2, 1/2, 3/2]
      charge: 0.5
      angles: {from: -3.1, to: 3.1, count: 125}
