"""Bound states: from a particle and a solver to the table of levels and to wave functions.

| Module | Holds |
| --- | --- |
| `solve.py`, `boost.py` | One solver run on one particle, and a shortcut for momentum kz |
| `methods.py`, `default_solver.py` | The choice of the solver |
| `agreement.py` | The comparison of several solvers |
| `solution.py`, `spinning.py` | `Solution`, which completes a solver's levels, and its variant |
| `inherited.py`, `cutoffs.py` | The errors that come from the background and a user's functions |
| `cone.py` | The levels on the ideal cone, from which the shift is measured |
| `tables.py` | The columns and the warnings that a user gets |
| `sample.py`, `wavefunction.py`, `calls.py` | The states, for integrals and for the user |
| `every_j.py` | The values of j that j = "all" stands for |
"""
