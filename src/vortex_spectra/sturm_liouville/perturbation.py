"""The series of the constant-perturbation method, which crosses many waves in one step.

On a step scaled to 0 ≤ δ ≤ 1 the equation is u'' = (Z + ΔV(δ)) u, with a constant Z and a small
ΔV = Σ V_i P_i(δ) in shifted Legendre polynomials. For ΔV = 0 the solutions are ξ = cosh √Z δ and
δ η₀ = sinh(√Z δ)/√Z. Each order of perturbation theory in ΔV then adds (Ixaru's method)

    p(δ) = Σ_m C_m(δ) δ^(2m+1) η_m(Z δ²),       η_m = (η_(m-2) - (2m - 1) η_(m-1))/Z,     η₋₁ = ξ.

If ΔV times the previous order is G ξ + Σ R_m δ^(2m+1) η_m, the polynomials C_m follow from

    C_0 = ½ ∫ G dδ,       C_m = ½ δ^(-m) ∫ δ^(m-1) (R_(m-1) - C_(m-1)'') dδ,

and the slope is p' = C_0 ξ + Σ_m (C_m' + δ C_(m+1)) δ^(2m+1) η_m. So each entry of a step's matrix
is a sum of η_m(Z) times products of the V_i. This module computes the table of those terms, once.

V_i shrinks as the power i + 2 of the step's length. All products up to the power `ORDER` are kept.
Their error does not grow with -Z, so the mesh need not resolve the waves.
"""

import math
from functools import cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from vortex_spectra.arrays import Array

#: The highest power of the step's length that is kept. The highest V_i is then the last one that
#: the nodes of a step give. It is a multiple of 3, so that the last terms include a power of V_1.
ORDER = 18
#: The number of the functions ξ, η₀, η₁ and so on that those terms need.
FUNCTIONS = ORDER // 2 + 2
#: Below this |Z| the recurrence for η_m loses its digits, and Taylor's series is used.
SMALL = 1.5
#: Terms of that series, of which the last is below rounding.
TAYLOR_TERMS = 11


class Table(NamedTuple):
    """The terms of a step's matrix.

    Attributes:
        parents, degrees: Product j is product parents[j] times V_i with i = degrees[j]. The first
            product is 1.
        generations: Where the products of 1, 2, 3 … factors start, and where the last ones end.
        terms: The factor of each product and function in u, v, u' and v', as [entry, function,
            product]. u starts with the value 1, and v with the slope 1. The term Z η₀ of u' is left
            out.
        bounds: For the products of the two highest orders, their largest effect at any Z, else 0.
    """

    parents: Array
    degrees: Array
    generations: list[int]
    terms: Array
    bounds: Array


@cache
def _taylor_coefficients() -> Array:
    """Return the series of ξ and the η_m in powers of Z, as [function, power]."""
    powers = range(TAYLOR_TERMS)
    rows = [[1 / math.factorial(2 * q) for q in powers]]
    for m in range(FUNCTIONS - 1):
        rows.append([2**m * math.perm(q + m, m) / math.factorial(2 * (q + m) + 1) for q in powers])
    return np.array(rows)


def eta_functions(Z: Array) -> Array:
    """Return ξ and the η_m along a new first axis. For Z > 0 a common factor bounds them."""
    eta = np.empty((FUNCTIONS, *Z.shape))
    root = np.sqrt(np.abs(Z))
    # The tangent of the half angle gives the sine and the cosine, and costs less than either.
    tangent = np.tan(root / 2)
    is_barrier = Z > 0
    if is_barrier.any():
        np.copyto(tangent, np.tanh(root / 2), where=is_barrier)
    square = tangent * tangent
    inverse = 1 / (1 + square)
    # In a barrier these are 1 and tanh √Z/√Z.
    np.multiply(1 + np.copysign(square, Z), inverse, out=eta[0])
    np.divide(2 * tangent * inverse, root, out=eta[1])
    inverse = 1 / Z
    for m in range(1, FUNCTIONS - 1):
        np.multiply(eta[m], 1 - 2 * m, out=eta[m + 1])
        eta[m + 1] += eta[m - 1]
        eta[m + 1] *= inverse
    small = np.flatnonzero(root < SMALL**0.5)
    if len(small):
        powers = np.empty((TAYLOR_TERMS, len(small)))
        powers[0], powers[1] = 1, Z.ravel()[small]
        for previous, power in pairwise(powers[1:]):
            np.multiply(previous, powers[1], out=power)
        eta.reshape(FUNCTIONS, -1)[:, small] = _taylor_coefficients() @ powers
    return eta


def products(V: Array) -> Array:
    """Return the table's products of the V_i, which stand along the first axis from V_0 on."""
    parents, degrees, generations, *_ = table()
    result = np.empty((len(parents), *V.shape[1:]))
    result[0] = 1
    for start, stop in pairwise(generations):
        np.multiply(result[parents[start:stop]], V[degrees[start:stop]], out=result[start:stop])
    return result


@cache
def table() -> Table:
    """Carry out the perturbation series, with one column for each product of the V_i."""
    size = ORDER + 1
    # A solution is held as the polynomials that multiply ξ, δ η₀, δ³ η₁ …: [u or v, function,
    # power].
    start = np.zeros((2, FUNCTIONS, size))
    start[0, 0, 0] = start[1, 1, 0] = 1
    # The term of each product of the V_i, which is named by its i in ascending order.
    solutions: dict[tuple[int, ...], Array] = {(): start}
    multipliers = [_legendre_multiplier(degree, size) for degree in range(ORDER - 1)]
    generation: list[tuple[int, ...]] = [()]
    generations = [1]
    # Each generation has one factor more than the last, up to the power ORDER.
    while generation := [
        (*factors, degree)
        for factors in generation
        for degree in range(max(factors, default=1), ORDER - 1 - _order(factors))
    ]:
        sources = [
            sum(solutions[_without(factors, i)] @ multipliers[i] for i in set(factors))
            for factors in generation
        ]
        solutions |= zip(generation, _next_order(np.array(sources)), strict=True)
        generations.append(len(solutions))
    polynomials = np.array(list(solutions.values()))
    values = polynomials.sum(axis=-1)
    slopes = polynomials @ np.arange(size)
    slopes[..., :-1] += values[..., 1:]
    terms = np.concatenate([values, slopes], axis=1).transpose(1, 2, 0).copy()
    place = {factors: index for index, factors in enumerate(solutions)}
    parents = np.array([place[factors[:-1]] for factors in solutions])
    degrees = np.array([max(factors, default=0) for factors in solutions])
    is_last = np.array([_order(factors) >= ORDER - 1 for factors in solutions])
    return Table(parents, degrees, generations, terms, is_last * _largest_effects(terms))


def _order(factors: tuple[int, ...]) -> int:
    """Return the power of the step's length in the product of the V_i with these i."""
    return sum(factors) + 2 * len(factors)


def _without(factors: tuple[int, ...], degree: int) -> tuple[int, ...]:
    """Return a product with one of its factors V_degree removed."""
    index = factors.index(degree)
    return factors[:index] + factors[index + 1 :]


def _legendre_multiplier(degree: int, size: int) -> Array:
    """Return the matrix that multiplies a row of powers of δ by a shifted Legendre polynomial."""
    matrix = np.zeros((size, size))
    for k in range(degree + 1):
        factor = (-1) ** (degree + k) * math.comb(degree, k) * math.comb(degree + k, k)
        matrix += factor * np.eye(size, k=k)
    return matrix


def _next_order(sources: Array) -> Array:
    """Return the C_m from G and the R_m. Both are as [..., function, power], with ξ first."""
    k = np.arange(sources.shape[-1])
    C = np.zeros_like(sources)
    C[..., 1, 1:] = sources[..., 0, :-1] / (2 * k[1:])
    for m in range(1, FUNCTIONS - 1):
        integrand = sources[..., m, :].copy()
        integrand[..., :-2] -= C[..., m, 2:] * k[2:] * k[1:-1]
        C[..., m + 1, :] = integrand / (2 * (m + k))
    return C


def _largest_effects(terms: Array) -> Array:
    """Return by how much each product can turn the phase, over a range of Z."""
    roots = np.arange(0.5, 2 * ORDER)
    Z = np.append(-(roots**2), roots**2)
    entries = np.abs(np.einsum("efp,fz->epz", terms, eta_functions(Z)))
    wavenumber = np.sqrt(1 + np.abs(Z))
    return np.asarray(
        np.max([entries[0], entries[1] * wavenumber, entries[2] / wavenumber], axis=(0, 2))
    )
