# A potential as its formula. Each named parameter can be scanned, and becomes a column and an axis.
studies:
  woods_saxon:
    background: {kind: vortex, beta: 1, b: 0.8, clock: far}
    oscillator:
      omega: 0
      vector:
        formula: "-depth / (1 + exp((r - radius) / skin))"
        depth: {from: 0.1, to: 1.2, count: 23}
        radius: 4
        skin: 0.5
    levels: all
    tol: 1e-8
