"""Functions of the radius, held as piecewise polynomials with a known error."""
