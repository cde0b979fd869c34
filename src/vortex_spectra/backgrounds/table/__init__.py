"""A metric from a table of r, N and L.

`columns.py` reads the rows from a file, and `read.py` checks them. `fit.py` smooths them with the
splines of `spline.py`, and continues them as the cone that `cone.py` finds. `kind.py` lets a study
name a table, and store its fit.
"""
