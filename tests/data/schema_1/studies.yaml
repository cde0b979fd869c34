# The studies behind the Parquet files here, which have schema version 1. Never regenerate them.
paper: false
studies:
  string:
    background: {kind: vortex, beta: 1, epsilon: [0.3, 1.5], resolve: [both, lapse]}
    oscillator: {omega: 0.5}
    levels: 2
  table:
    background: {kind: table, path: metric.txt}
    oscillator: {omega: 0.5}
    levels: 2
  core:
    background: {kind: regular_core, a: 0.94, b: 0.72, c: 0.35, r_c: 1.2}
    oscillator: {omega: {from: 1/2, to: 1, count: 2}, j: 1/2, s: 1, branch: [positive, negative]}
    levels: 2
    tol: 1e-8
    galerkin: {size: 30, balanced: true, tol: 1e-5}
