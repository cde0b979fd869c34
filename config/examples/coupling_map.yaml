# Two varied parameters give a map. One corner lies past the critical coupling,
# where no conical string exists: those cases go to unsolved.csv.
studies:
  coupling_map:
    background:
      kind: vortex
      beta: {from: 0.5, to: 8, count: 7, scale: log}
      epsilon: {from: 0.15, to: 0.9, count: 7}
    oscillator: {omega: 0.5}
    levels: 2
    tol: 1e-8
