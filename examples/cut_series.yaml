# A boson in the potential k/r + r². If its Frobenius series is cut off after the linear term, the
# result is W = E² - M² = 4 at k = ±√2. That is one true level. It is easily taken for the first of
# an evenly spaced ladder, a mistake that Amore and Fernández discuss in arXiv:2007.03448.
#   vortex-spectra run examples/cut_series.yaml
paper: false
studies:
  cut_series:
    background: {kind: minkowski}
    oscillator:
      particle: boson
      mass: 2
      omega: 0
      j: 0
      mass_squared: {formula: k/r + r^2, k: [sqrt(2), -sqrt(2)]}
    levels: 4
    tol: 2e-12  # The table has ten decimals, which the default of 1e-10 would leave undecided.
    claims:
      - source: The ladder from the cut series
        rows: {mass_squared_k: sqrt(2)}
        quantity: energy^2 - mass^2
        formula: 4*(n + 1)
      - source: The ground state is W = 4
        rows: {n: 0}
        quantity: energy^2 - mass^2
        printed: 4.000000
      - source: Values from a separate program
        quantity: energy^2 - mass^2
        printed: cut_series.csv
