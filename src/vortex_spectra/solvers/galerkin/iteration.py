"""Find vectors that span the lowest states in a basis of finite elements, without diagonalising it.

`Form`, in `form.py`, holds the matrix Q(E), which is singular at each level and has a negative
eigenvalue for each level below E. Bisection on that count gives rough levels, and inverse iteration
from those gives the vectors. `elements.py` then solves the small problem that they span.

A vector c holds the coefficients of the component U of a state. `form.U` has the basis functions at
the quadrature's nodes, and `form.C` their images under ∂ + B, where B is the coefficient of
`solvers/system.py`. So `form.gram` multiplies c by the overlap matrix W = U Uᵀ, or by K = C Cᵀ.
Q has a pole at E = `form.lower`. A function that is not `form.free` is held at zero by an end.
"""

import numpy as np

from vortex_spectra.arrays import Array
from vortex_spectra.solvers.galerkin.form import Form

#: A bracket is halved until the levels outside it are this many of its widths away.
ISOLATION = 2.0
#: Levels that this many halvings do not part are degenerate.
MAX_HALVINGS = 45
#: The solves for each level. Each gains the distance to the next level over the error of the shift.
SOLVES = 4
#: A vector is kept apart from this many before it, whose levels may equal its own.
NEIGHBOURS = 3


def rough_levels(form: Form, energies: Array, counts: Array) -> Array:
    """Bisect between two energies, by counting, until each level has a bracket clear of the others.

    `counts` are the numbers of levels below those two `energies`. The result is the middle of each
    level's bracket, to serve as the shift of inverse iteration. Degenerate levels get the same one.
    """
    for _ in range(MAX_HALVINGS):
        held = np.flatnonzero(np.diff(counts))
        low, high = energies[held], energies[held + 1]
        above = np.append(low[1:], energies[-1]) - high
        wide = ISOLATION * (high - low) > np.minimum(above, np.append(np.inf, above[:-1]))
        if not wide.any():
            break
        middles = (low + high)[wide] / 2
        energies = np.insert(energies, held[wide] + 1, middles)
        counts = np.insert(counts, held[wide] + 1, form.count(middles))
        counts = np.minimum(np.maximum.accumulate(counts), counts[-1])
    return np.repeat((energies[1:] + energies[:-1]) / 2, np.diff(counts))


def trial_vectors(form: Form, shifts: Array, floor: float) -> Array:
    """Return coefficients as [state, function] that nearly give the level nearest to each shift.

    Each comes from a few steps of inverse iteration, c → Q(shift)⁻¹ W c.

    A massless system may have a zero mode, K c = 0, which lies exactly on the pole of Q. At the
    `height` h above that pole, Q = K/h - hW. We invert A = K/h + hW instead, whose least eigenvalue
    belongs to the zero mode however near another level lies. The step c → A⁻¹ hW c is then written
    as c - A⁻¹ K c/h, so that its rounding vanishes with K c.

    Args:
        form: The basis.
        shifts: A rough energy for each state. One below `floor` asks for a zero mode.
        floor: An energy a little above the pole, and below every other level.
    """
    vectors = np.random.default_rng(0).standard_normal((len(shifts), form.size))
    # Every function starts with a like weight, or the wide elements far out would drown the rest.
    squares = np.bincount(form.index.ravel(), (form.U**2).sum(axis=-1).ravel())
    vectors /= np.sqrt(np.where(form.free, squares, 1.0))
    weighted = np.empty_like(vectors)
    for i, shift in enumerate(shifts):
        (blocks,), vector = form.blocks(np.array([max(shift, floor)])), vectors[i]
        height = floor - form.lower.max()
        is_zero_mode = shift < floor
        solve = form.solver(blocks + 2 * height * form.overlaps if is_zero_mode else blocks)
        before = slice(max(i - NEIGHBOURS, 0), i)
        for _ in range(SOLVES):
            # Degenerate levels would otherwise converge on one vector. `weighted` holds each W c.
            vector = vector - weighted[before] @ vector @ vectors[before]
            if is_zero_mode:
                vector = (vector - solve(form.gram(form.C, vector) / height)) * form.free
            else:
                vector = solve(form.gram(form.U, vector))
            vector /= np.abs(vector).max()
        weighted[i] = form.gram(form.U, vector)
        norm = np.sqrt(weighted[i] @ vector)
        vectors[i], weighted[i] = vector / norm, weighted[i] / norm
    return vectors
