"""Matching of the second-order equation for U (the paper's Sec. V C).

`equations.py` has the equation, and `panels.py` integrates it. `matching.py` forms the Wronskian
and counts the nodes, and `solver.py` finds the zeros.
"""
