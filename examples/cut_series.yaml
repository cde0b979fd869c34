# Cutting off the Frobenius series after its linear term gives W = 4 at k = ±√2. That one true level
# is easily taken for the first of a ladder, as Amore and Fernández discuss in arXiv:2007.03448.
# Run: vortex-spectra judge examples/cut_series.yaml
paper: false
title: A spectrum from a truncated Frobenius series
studies:
  cut_series:
    equation:
      text: -R'' - R'/r + (k/r + r^2)*R = W*R
      eigenvalue: W
      parameters: {k: [sqrt(2), -sqrt(2)]}
    levels: 4
    tol: 1e-12  # The table has ten decimals, which the default of 1e-10 would leave undecided.
    claims:
      - {source: The ladder, rows: {k: sqrt(2)}, formula: 4*(n + 1)}
      - {source: The ground state, rows: {n: 0}, printed: 4.000000}
      - {source: Values from a separate program, printed: cut_series.csv}
