"""Two-sided shooting for the Pruefer angle (the paper's Sec. V B). This is the default solver.

Start with `phase.py`, which has the equation and defines the mismatch. `magnus.py` integrates,
`roots.py` finds the energies at which the mismatch is -nπ, and `solver.py` refines the mesh.
`band.py` and `scan.py` do so where the coefficients hold E, as on a spinning string.
"""
