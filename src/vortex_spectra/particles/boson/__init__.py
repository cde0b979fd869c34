"""Spin zero: the Klein-Gordon equation, mapped onto the radial system that the solvers take.

`equation.py` states it as Riccati's equation, which `riccati.py` solves once, at the energy that
`reference_energy.py` finds. `mapping.py` turns that solution into the coefficients of the radial
system. `limits.py` has the ends and the gap, and `system.py` says what a solution means.
"""
