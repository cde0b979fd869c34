"""Backgrounds: the metric of a string, with its Higgs and gauge fields if it has them.

`base.py` is the interface, which is all that a particle knows of a background. One is in closed
form (`analytic.py`), or else consists of piecewise polynomials (`piecewise.py`). Those come from
field equations (`strings/`), from a user's functions (`user_metric.py`) or from a table (`table/`).
`kinds.py` lists the backgrounds that a study can name, and stores each as a row of a table.
"""
