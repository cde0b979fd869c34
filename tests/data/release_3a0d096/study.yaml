# The studies behind results/, which the release at commit 3a0d096 wrote. Never regenerate this folder.
paper: false
studies:
  spinning:
    background:
      ideal: {kind: cone, b: 0.8}
      string: {kind: vortex, beta: 1, b: 0.8}
    oscillator: {omega: 0.5, s: -1, rotation: [0.1, 0.3]}
    levels: 2
  judged:
    background: {kind: minkowski}
    oscillator:
      particle: boson
      mass: 2
      omega: 0
      j: 0
      mass_squared: {formula: k/r + r^2, k: [sqrt(2), -sqrt(2)]}
    levels: 2
    claims:
      - source: The ladder from the cut series
        rows: {mass_squared_k: sqrt(2)}
        quantity: energy^2 - mass^2
        formula: 4*(n + 1)
      - source: The ground state is W = 4
        rows: {n: 0}
        quantity: energy^2 - mass^2
        printed: 4.000000
