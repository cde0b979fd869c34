"""Self-gravitating strings, from the field equations (the paper's Sec. VII).

`abelian.py` writes out the paper's equations for the vortex. They are one case of those in
`equations.py`, which hold for any `Model` of scalars and gauge fields. `solve.py` then

1. guesses the string of flat space (`flat.py`);
2. turns gravity on in steps (`continuation.py`), each solved by Newton's method (`collocation.py`);
3. refines the grid (`grid.py`) until the constants of the cone have settled;
4. returns the profiles as a background (`background.py`).
"""
