# One varied parameter gives curves: how wide may a core be before the cone fails?
studies:
  core_size:
    background:
      kind: regular_core
      a: 1
      b: 0.8
      c: 0
      r_c: {from: 0.03, to: 10, count: 24, scale: log}
    oscillator: {omega: 1/2, j: 1/2, s: [1, -1]}
