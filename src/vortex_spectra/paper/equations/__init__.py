"""Derive the paper's equations with SymPy, and check each printed one against the result.

`claims/equations.py` has the printed equations. The derivation follows the paper's sections:

    geometry.py    the metric, the tetrad, the connection and the Dirac operator, Eqs. (1) to (15)
    radial.py      from the Dirac equation to the radial system, Eqs. (16) to (34)
    exact.py       the axis, the tail, flat space and the cone, Eqs. (35) to (44)
    methods.py     the Galerkin pencil and the Pruefer phase, Eqs. (45) to (54)
    vortex.py      the field equations of the string, Eqs. (55) to (66)

The derivation reads only the paper's definitions, never a printed equation that is to be checked.
`evaluate.py` explains how one equation is checked, and `check.py` checks them all.
"""
