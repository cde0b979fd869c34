# A metric from a table. The path is relative to this file.
studies:
  tabulated:
    background: {kind: table, path: smooth_cone.txt}
    oscillator: {omega: {from: 0.05, to: 5, count: 12, scale: log}, s: -1}
    tol: 1e-6
