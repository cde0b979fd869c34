"""Turn a user's formula or function of r into piecewise polynomials with a known error.

The steps, in the order in which a metric or a potential passes through them:

1. `formula.py` parses text into the operations of `language.py`.
2. `user_function.py` binds the parameters, and calls the result safely on arrays.
3. `units.py` picks a unit of length in which the function's features lie near r = 1.
4. `domain.py` finds the radii on which the function is usable, and why they end.
5. `panels.py` fits it there by adaptive panels, which `piecewise.py` evaluates.

`fit.py` runs steps 4 and 5. `notation.py` parses whole equations, for the reports and for SymPy.
"""
