"""Levels from a basis of functions, by Galerkin's method (the paper's Sec. V A).

The paper's basis of Laguerre functions is in `basis.py`, and its matrices are in `pencil.py`.
`laguerre.py` enlarges that basis until the levels settle, or keeps the paper's fixed size.

Laguerre functions suit only the bare oscillator, which has no further coupling. Any other system
gets finite elements: start with `elements.py`. `solver.py` chooses between the two.
"""
