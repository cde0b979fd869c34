# The paper's studies, and those that go beyond it. README.md in this folder explains each key.

batch_size: 500
leakage:
  threshold: 1.0e-3

studies:
  # The exact benchmarks. The paper's channel, s = +1, is blind to b, so s = -1 is added.
  flat:
    background: {kind: minkowski}
    oscillator: {mass: 1, omega: 0.25, j: 0.5, s: [1, -1], branch: [positive, negative]}
  cone:
    background: {kind: cone, a: 0.96, b: 0.72}
    oscillator: {mass: 1, omega: 0.25, j: 0.5, s: [1, -1], branch: [positive, negative]}

  # The regular test geometry, converged and in the paper's own basis.
  regular_core:
    background: {kind: regular_core, a: 0.94, b: 0.72, c: 0.35, r_c: 1.2}
    oscillator: {mass: 1, omega: 0.25, j: 0.5, s: 1, branch: [positive, negative]}
  paper_basis:
    background: {kind: regular_core, a: 0.94, b: 0.72, c: 0.35, r_c: 1.2}
    oscillator: {mass: 1, omega: 0.25, j: 0.5, s: 1, branch: [positive, negative]}
    galerkin: {size: 18, r_max: 16.5, balanced: false}

  # The self-gravitating vortices.
  confinement:
    background: {kind: vortex, beta: 1, epsilon: 0.3}
    oscillator: {mass: 1, omega: {from: 0.01, to: 8, count: 40, scale: log}, j: 0.5, s: 1}
  fixed_cone:
    background: {kind: vortex, beta: [0.5, 1, 2, 4], b: 0.82}
    oscillator: {mass: 1, omega: 0.5, j: 0.5, s: 1}
  deficit:
    background: {kind: vortex, beta: 1, epsilon: {from: 0.05, to: 0.5, count: 10}}
    oscillator: {mass: 1, omega: 0.5, j: 0.5, s: 1}
  channels:
    background: {kind: vortex, beta: 1, epsilon: 0.3}
    oscillator: {mass: 1, omega: 0.5, j: [0.5, 1.5], s: [1, -1]}

  # Beyond the paper.
  sign_change:
    background: {kind: vortex, beta: {from: 0.1, to: 50, count: 48, scale: log}, b: 0.82}
    oscillator: {omega: 0.5}
    levels: 5
  mechanism:
    background:
      kind: vortex
      beta: {from: 0.125, to: 32, count: 17, scale: log}
      b: 0.82
      resolve: [both, lapse, circumference]
    oscillator: {omega: 0.5, s: [1, -1]}
  limits:
    background: {kind: vortex, beta: 1, epsilon: 0.3}
    oscillator: {omega: {from: 1.0e-4, to: 1.0e+3, count: 43, scale: log}, s: [1, -1]}
  validity:
    background: {kind: vortex, beta: {from: 0.125, to: 32, count: 9, scale: log}, b: 0.82}
    oscillator: {omega: {from: 1.0e-3, to: 100, count: 21, scale: log}, s: [1, -1]}
    levels: 2
  winding:
    background:
      kind: vortex
      beta: {from: 0.25, to: 16, count: 7, scale: log}
      b: 0.82
      winding: [1, 2, 3]
    oscillator: {omega: 0.5, s: [1, -1]}
    levels: 2

  # Beyond the paper's fermion: flux, momentum along the string, and chiral fermions.
  flux_tube:
    background: {kind: vortex, beta: 1, b: 0.8}
    oscillator: {omega: 0.02, charge: {from: 0, to: 1.6, count: 81}}
    levels: 3
  thin_limit:
    background: {kind: vortex, beta: [1, 2], b: 0.8}
    oscillator: {omega: {from: 1.0e-6, to: 1, count: 25, scale: log}, charge: [0.58, 0.74]}
    levels: 2
  momentum:
    background: {kind: vortex, beta: 1, epsilon: 0.3}
    oscillator: {omega: 0.5, kz: {from: 0, to: 3.5, count: 36}}
    levels: 4
  ladder_1:
    background: {kind: vortex, beta: 1, epsilon: [0, 0.3]}
    chiral: {yukawa: {from: 1, to: 3.5, count: 21}, j: [0, 1, 2, 3]}
    tol: 1.0e-8
  ladder_2:
    background: {kind: vortex, beta: 1, epsilon: [0, 0.3], winding: 2}
    chiral: {yukawa: {from: 1, to: 2.5, count: 16}, j: [0.5, 1.5, 2.5, 3.5]}
    tol: 1.0e-8

  # Beyond the paper's string.
  non_abelian:
    background:
      kind: un_string
      colours: 2
      beta: 2
      beta_2: 2
      g: {from: 0.2, to: 5, count: 25, scale: log}
      b: 0.82
    oscillator: {omega: 0.5, s: [1, -1]}
    levels: 2
