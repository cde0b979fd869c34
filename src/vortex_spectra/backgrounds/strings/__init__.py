"""Self-gravitating strings, from the field equations (the paper's Sec. VII).

A field theory is a `Model` of scalars and gauge fields (`model.py`). It is the paper's vortex
(`abelian.py`, which writes out the paper's equations), a named non-Abelian one (`non_abelian.py`),
or the user's (`user_model.py`). `equations.py` holds the equations for any of them.

The public calls of `calls.py` refuse a model without a string (`existence.py`). `solve.py` then

1. guesses the string of flat space, and finds the stable ones near it (`relaxation.py`);
2. turns gravity on in steps (`continuation.py`), each solved by Newton's method (`collocation.py`);
3. refines the grid (`grid.py`) until the constants of the cone have settled;
4. returns the profiles as a background (`background.py`).

`kind.py` lets a study name a string, and store it.
"""
