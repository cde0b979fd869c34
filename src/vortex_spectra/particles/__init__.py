"""Particles: from a user's arguments to a radial system, and from its levels to a table.

`vs.spectrum` takes this way:

1. `studies/spectrum.py` collects the arguments, and `oscillator.py` makes the particle.
2. `couplings.py` turns them into the terms of the equation, and `fermion.py` or `boson/` assembles
   those into the coefficients of the radial system.
3. `levels/solve.py` runs a solver on that system.
4. `levels/solution.py` adds the error that the levels inherit from the background, and the levels
   on the ideal cone.
"""
