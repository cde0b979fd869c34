"""Cut a domain into steps that are short enough for a method, and that miss no feature.

The equation is u'' + I(x, E) u = 0, whose I is called the invariant. A `Domain` is the range of x
to be integrated for some energies E, from both ends towards a matching point. I is also known on
the *probes*, a fine fixed grid, and *landmarks* are points at which its formula has a feature.
"""

from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre

from vortex_spectra.arrays import Array, gauss_legendre, subdivide
from vortex_spectra.errors import ConvergenceError, InputError
from vortex_spectra.sturm_liouville.domain import Domain
from vortex_spectra.sturm_liouville.ends import SIGNIFICANT
from vortex_spectra.sturm_liouville.probes import singular_point

#: The Gauss nodes at which the coefficients are sampled in a step.
NODES = 17
#: The first steps grow by this factor away from a singular point.
GRADING = 1.6
#: A step is cut into at most this many parts at once.
MAX_PARTS = 20
#: Rounds of cuts. Grading a mesh down to a cusp takes about 30.
MAX_ROUNDS = 80
#: A mesh with more steps would take minutes.
MAX_STEPS = 30_000
#: A step that is shorter than this fraction of |x| cannot be cut.
SHORTEST = 1e-13
#: Within this fraction of |x| from an end, such a step is due to that end.
NEAR_END = 1e-6
#: A feature that the nodes of a step have missed matters if it turns the phase by this much.
MISSED_PHASE = 1e-13

#: Takes the starts and the lengths of some steps, and returns into how many parts to cut each.
#: A number up to 1 means no cut.
Criterion = Callable[[Array, Array], Array]


class Mesh(NamedTuple):
    """Steps in the order of integration: from the left to the matching point, then from the right.

    Attributes:
        edges: The ends of the steps, in ascending order.
        split: The number of steps to the left of the matching point.
    """

    edges: Array
    split: int

    def steps(self) -> tuple[Array, Array]:
        """Return the x at which each step starts, and that at which it stops."""
        left, right = self.edges[: self.split + 1], self.edges[self.split :][::-1]
        return np.append(left[:-1], right[:-1]), np.append(left[1:], right[1:])

    def halved(self) -> "Mesh":
        """Return the mesh with each step cut in two."""
        return Mesh(subdivide(self.edges, 2), 2 * self.split)


def nodes_of(start: Array, length: Array) -> Array:
    """Return the Gauss nodes of some steps, as [node, step]."""
    return np.asarray(start + length * gauss_legendre(NODES)[0][:, None])


@cache
def _to_legendre() -> Array:
    """Return the matrix from values at the nodes to Legendre coefficients."""
    nodes, weights = gauss_legendre(NODES)
    polynomials = legendre.legvander(2 * nodes - 1, NODES - 1).T
    return np.asarray((2 * np.arange(NODES)[:, None] + 1) * polynomials * weights)


def legendre_series(values: Array) -> Array:
    """Turn values at the nodes into Legendre coefficients, both along the first axis."""
    # Without the constant part, rounding follows the variation across the step.
    series = _to_legendre() @ (values - values[NODES // 2]).reshape(NODES, -1)
    series = series.reshape(values.shape)
    series[0] += values[NODES // 2]
    return np.asarray(series)


def is_needed(domain: Domain, start: Array, length: Array) -> Array:
    """Mark which of the domain's energies reach into each step, as [step, energy]."""
    left, right = domain.reach
    return np.asarray(((start + length)[:, None] > left) & (start[:, None] < right))


def state_scale(domain: Domain, start: Array, length: Array) -> Array:
    """Return for each step a length over which a state changes much, but at least the step's own.

    An error δI across a step of the length h turns the phase by δI h times this scale.
    """
    scale = np.full(len(start), domain.width / 4)
    for end, side in zip(domain.probes.ends, domain.sides, strict=True):
        if side.is_graded:
            scale = np.minimum(scale, end.distance(start + length / 2))
    return np.asarray(np.maximum(scale, length))


def adapt(domain: Domain, criterion: Criterion) -> Mesh:
    """Return a mesh on which every step meets a method's criterion."""
    edges = _first_edges(domain)
    is_new = np.ones(len(edges) - 1, bool)
    for _ in range(MAX_ROUNDS):
        start, length = edges[:-1][is_new], np.diff(edges)[is_new]
        needed = criterion(start, length)
        _require_progress(domain, start, length, needed)
        parts = np.ones(len(is_new), int)
        parts[is_new] = np.where(_is_shortest(start, length), 1, np.ceil(needed.clip(1, MAX_PARTS)))
        if parts.sum() > MAX_STEPS:
            break
        if parts.max() > 1:
            edges, is_new = subdivide(edges, parts), np.repeat(parts > 1, parts)
            continue
        missed = _missed_features(domain, edges)
        if not len(missed):
            return Mesh(edges, int(np.searchsorted(edges, domain.match)))
        edges = np.union1d(edges, missed)
        is_new = np.isin(edges[1:], missed) | np.isin(edges[:-1], missed)
    name = domain.equation.variable
    raise ConvergenceError(
        f"the coefficients vary too fast between {name} = {edges[0]:.6g} and {edges[-1]:.6g} to be "
        f"followed in {MAX_STEPS:,} steps. Shorten the interval, or ask for fewer levels"
    )


def _is_shortest(start: Array, length: Array) -> Array:
    """Mark the steps that floating point does not allow to be cut."""
    return np.asarray(length < SHORTEST * np.abs(start))


def _require_progress(domain: Domain, start: Array, length: Array, needed: Array) -> None:
    """Refuse a step on which the equation has no value, or that fails although it is shortest."""
    is_shortest = _is_shortest(start, length)
    is_undefined = np.isnan(needed)
    if is_undefined.any():
        x = (start + length / 2)[is_undefined][0]
        raise InputError(
            f"The coefficients are not finite near {domain.equation.variable} = {x:.6g}. "
            "Write them in a form that has no 0/0 there, or let the interval end there."
        )
    is_stuck = is_shortest & (needed > 1.5)
    if is_stuck.any():
        x = start[is_stuck][0]
        ends = [end for end in domain.equation.interval if abs(x - end) < NEAR_END * abs(x)]
        if not ends:
            raise singular_point(domain.equation, x)
        raise ConvergenceError(
            f"a state reaches closer to {domain.equation.variable} = {ends[0]:g} than floating "
            "point resolves. Choose a variable in which that end is 0 or infinite"
        )


def _first_edges(domain: Domain) -> Array:
    """Return the landmarks, and edges that spread from the matching point and singular ends."""
    left, right = (side.x for side in domain.sides)
    edges = [np.array([left, domain.match, right]), domain.probes.landmarks]
    for end, side in zip(domain.probes.ends, domain.sides, strict=True):
        span = abs(side.x - domain.match)
        nearest = min(domain.width, span)
        offsets = _geometric(nearest, span, 2)
        if side.is_graded:
            outer = float(end.distance(domain.match))
            graded = _geometric(float(end.distance(side.x)), outer, GRADING)[1:]
            edges.append(end.position + end.inward * graded)
            offsets = offsets[offsets < outer / 4]
        edges.append(domain.match - end.inward * offsets)
    merged = np.unique(np.concatenate(edges))
    return np.asarray(merged[(merged >= left) & (merged <= right)])


def _geometric(low: float, high: float, ratio: float) -> Array:
    """Return numbers from `low` up to but without `high`, each at most `ratio` times the last."""
    if not 0 < low < high:
        return np.empty(0)
    count = np.ceil(np.log(high / low) / np.log(ratio))
    return np.asarray(low * (high / low) ** (np.arange(count) / count))


def _missed_features(domain: Domain, edges: Array) -> Array:
    """Return new edges for the steps whose nodes have missed a narrow feature of I.

    The polynomial through each step's nodes is compared with I at the probes inside the step. The
    new edge is the probe with the worst miss that neither truncation nor rounding explains.
    """
    equation, profile = domain.equation, domain.profile
    inside = slice(
        np.searchsorted(profile.x, edges[0], "right"), np.searchsorted(profile.x, edges[-1])
    )
    x, lengths = profile.x[inside], np.diff(edges)
    step = np.searchsorted(edges, x) - 1
    values = equation.invariant(nodes_of(edges[:-1], lengths)[..., None], domain.energies)
    series = legendre_series(values)
    polynomials = legendre.legvander(2 * (x - edges[step]) / lengths[step] - 1, NODES - 1)
    fitted = np.einsum("pk,kpe->pe", polynomials, series[:, step])
    # The next arrays are as [probe, energy].
    misses = np.abs(fitted - profile.invariant[:, inside].T)
    is_explained = misses <= SIGNIFICANT * np.abs(series[-2:]).sum(axis=0)[step]
    # The nearer neighbour bounds the width of a feature that only this probe sees.
    spacing = np.diff(profile.x, prepend=-np.inf, append=np.inf)
    spacing = np.minimum(spacing[1:], spacing[:-1])[inside]
    phases = misses * (spacing * state_scale(domain, edges[:-1], lengths)[step])[:, None]
    is_missed = (phases > MISSED_PHASE) & ~is_explained & is_needed(domain, x, 0 * x)
    probe, energy = np.nonzero(is_missed & ~np.isin(x, edges)[:, None])
    if len(probe):
        noise = equation.invariant_and_noise(x[probe], domain.energies[energy])[1]
        noise += 1e-16 * np.abs(values).max(axis=0)[step[probe], energy]
        is_real = misses[probe, energy] > SIGNIFICANT * noise
        probe, energy = probe[is_real], energy[is_real]
    worst_first = probe[np.argsort(-phases[probe, energy])]
    first_of_each_step = np.unique(step[worst_first], return_index=True)[1]
    return np.asarray(x[worst_first[first_of_each_step]])
