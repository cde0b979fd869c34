# A built-in particle whose potential is a formula with a parameter of the user's.
paper: false
studies:
  series:
    background: {kind: minkowski}
    oscillator:
      particle: boson
      mass: 2
      omega: 0
      j: 0
      mass_squared: {formula: k/r + r^2, k: [sqrt(2), -sqrt(2)]}
    levels: 1
    claims:
      - {source: The ground state, quantity: energy^2 - mass^2, printed: 4.000000}
