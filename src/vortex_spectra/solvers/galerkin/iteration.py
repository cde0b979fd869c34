"""Find vectors that span the lowest states in a basis of finite elements, without diagonalising it.

A vector c holds the coefficients of a state's upper component U. A level is an energy E at which

    Q(E) c = 0,     Q(E) = C diag[1/(E - lower)] Cᵀ - U diag[E - upper] Uᵀ + the walls' terms

`Form`, in `form.py`, holds these matrices. U has the basis functions at the quadrature's nodes, and
C their images under the first-order operator of the radial equation. `upper` and `lower` are the
potential energy plus and minus the local mass at those nodes, so that Q has a pole at E = `lower`.
W = U Uᵀ is the overlap matrix, and K = C Cᵀ the kinetic one.

Q(E) has a negative eigenvalue for each level below E. Bisection on that count gives rough levels.
Each is the *shift* of an inverse iteration, which gives a vector. `elements.py` then solves the
small problem that these vectors span.
"""

from collections.abc import Callable

import numpy as np

from vortex_spectra.arrays import Array
from vortex_spectra.solvers.galerkin.form import Form

#: A bracket is halved until the levels outside it are this many of its widths away.
ISOLATION = 2.0
#: Levels that this many halvings do not part are degenerate.
MAX_HALVINGS = 45
#: The steps of inverse iteration. Each shrinks the admixture of another level by the error of the
#: shift over its distance from that level.
SOLVES = 4
#: A vector is kept orthogonal to this many before it, whose levels may equal its own.
NEIGHBOURS = 3


def rough_levels(form: Form, energies: Array, counts: Array) -> Array:
    """Bisect between two energies, by counting, until each level has a bracket clear of the others.

    Args:
        form: The basis.
        energies: A lower and an upper energy.
        counts: The number of levels below each of the two.

    Returns:
        The middle of each level's bracket, as [level]. Degenerate levels get the same value.
    """
    for _ in range(MAX_HALVINGS):
        # The brackets are the intervals between the `energies` across which the count rises.
        occupied = np.flatnonzero(np.diff(counts))
        low, high = energies[occupied], energies[occupied + 1]
        gap_above = np.append(low[1:], energies[-1]) - high
        gap_below = np.append(np.inf, gap_above[:-1])
        is_wide = ISOLATION * (high - low) > np.minimum(gap_above, gap_below)
        if not is_wide.any():
            break
        middles = (low + high)[is_wide] / 2
        energies = np.insert(energies, occupied[is_wide] + 1, middles)
        counts = np.insert(counts, occupied[is_wide] + 1, form.count(middles))
        # Rounding may miscount next to a level, and the counts must not fall.
        counts = np.minimum(np.maximum.accumulate(counts), counts[-1])
    return np.repeat((energies[1:] + energies[:-1]) / 2, np.diff(counts))


def trial_vectors(form: Form, shifts: Array, floor: float) -> Array:
    """Return coefficients as [state, function] that nearly give the level nearest to each shift.

    Each comes from a few steps of inverse iteration, c → Q(shift)⁻¹ W c, and has cᵀ W c = 1.

    Args:
        form: The basis.
        shifts: A rough energy for each state. One below `floor` asks for a zero mode.
        floor: An energy a little above the pole of Q, and below every level but the zero modes.
    """
    # A random start has a part along every state. The seed makes the result reproducible.
    vectors = np.random.default_rng(0).standard_normal((len(shifts), form.size))
    # Every function starts with a like weight, or the wide elements far out would drown the rest.
    # A function that is not `free` is held at zero by a boundary condition, and has no norm.
    squared_norms = np.bincount(form.index.ravel(), (form.U**2).sum(axis=-1).ravel())
    vectors /= np.sqrt(np.where(form.free, squared_norms, 1.0))
    # W c for each finished vector.
    weighted = np.empty_like(vectors)
    for i, shift in enumerate(shifts):
        step = _zero_mode_step(form, floor) if shift < floor else _inverse_step(form, shift)
        vector, neighbours = vectors[i], slice(max(i - NEIGHBOURS, 0), i)
        for _ in range(SOLVES):
            # Project out the last few vectors, or degenerate levels would converge on one.
            vector = step(vector - weighted[neighbours] @ vector @ vectors[neighbours])
            vector /= np.abs(vector).max()
        weighted[i] = form.gram(form.U, vector)
        norm = np.sqrt(weighted[i] @ vector)
        vectors[i], weighted[i] = vector / norm, weighted[i] / norm
    return vectors


def _inverse_step(form: Form, shift: float) -> Callable[[Array], Array]:
    """Return the map c → Q(shift)⁻¹ W c, which amplifies the level nearest to the shift."""
    solve = form.solver(form.blocks(np.array([shift]))[0])
    return lambda vector: solve(form.gram(form.U, vector))


def _zero_mode_step(form: Form, floor: float) -> Callable[[Array], Array]:
    """Return a map of c that amplifies a zero mode: a state with K c = 0, in a massless system.

    Its level lies exactly on the pole of Q. At the `floor`, a height h above the pole, Q is
    K/h - hW. We invert A = Q + 2hW = K/h + hW instead, whose least eigenvalue belongs to the zero
    mode however near another level lies. The step c → A⁻¹ hW c is written as c - A⁻¹ K c/h, so that
    its rounding vanishes with K c.
    """
    height = floor - form.lower.max()
    solve = form.solver(form.blocks(np.array([floor]))[0] + 2 * height * form.overlaps)
    return lambda vector: (vector - solve(form.gram(form.C, vector) / height)) * form.free
