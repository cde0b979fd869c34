"""Observables: radii, entropy, derivatives of E and matrix elements, as integrals over states.

`measure.py` takes solved levels and returns the columns. It samples their states on finer and finer
meshes, and passes each sample to `moments.py` or `derivatives.py`. `elements.py` does the same for
a pair of states.
"""
