"""The public call `matrix_element`: the integral of a user's function between two states."""

import numpy as np

from vortex_spectra.arrays import Array
from vortex_spectra.errors import InputError, warn
from vortex_spectra.functions.user_function import FunctionLike, UserFunction, bind, split
from vortex_spectra.inputs import checks
from vortex_spectra.levels.sample import FLOOR, MIXED, Sample, admixture, converged
from vortex_spectra.levels.wavefunction import WaveFunction
from vortex_spectra.observables.factor import Factor
from vortex_spectra.observables.measure import SENSITIVITY
from vortex_spectra.particles.dirac import DiracSystem
from vortex_spectra.particles.stationary import values_of
from vortex_spectra.solvers.quadrature import Quadrature, block_edges
from vortex_spectra.solvers.states import least_parts

#: Where the states end, the integrand must have fallen to this fraction of the integral.
TAIL = 1e-6


def matrix_element(
    bra: WaveFunction, ket: WaveFunction, function: FunctionLike
) -> tuple[float, float]:
    """Return the radial matrix element of a function f(r) between two states.

    For fermions it is ∫ f (U₁U₂ + V₁V₂)/N dr. For bosons it is the Klein-Gordon product, ∫ f [(E₁ +
    E₂)/2 - vector] U₁U₂/N dr. The angular integral, and so any selection rule, is left to you.

    Args:
        bra: The first state, from `wavefunction` or `chiral_wavefunction`.
        ket: The second state, on the same background. It may differ in any parameter, such as j.
        function: f, as a formula, a function of r, or a mapping with a `formula` and its
            parameters.

    Returns:
        The integral, and its estimated absolute error.

    Raises:
        InputError: The states do not fit together, or the integral does not exist.

    Warns:
        UserWarning: A state is degenerate, or the two have opposite spins.

    Example:
        >>> lower, upper = (vs.wavefunction(vs.minkowski(), omega=0.5, j=j) for j in (0.5, 1.5))
        >>> value, error = vs.matrix_element(lower, upper, "r")
        >>> round(value**2, 8)
        2.0
    """
    _require_pair(bra, ket)
    formula, parameters = split("function", function)
    waves = (bra, ket)
    factor = Factor(bind("function", formula, parameters), ket.mean_radius)
    f = factor.function
    #: What lies outside the last quadrature: in the slivers about singularities, and past its end.
    unreached = np.zeros(2)

    def evaluate(parts: int) -> tuple[Array, Array]:
        """Return the integral and its natural scale, with each coarse step cut into `parts`."""
        both = [wave._solution.states_of(wave._levels, parts) for wave in waves]
        edges = np.union1d(*map(block_edges, both))
        edges = edges[(edges >= max(x.t[0] for x in both)) & (edges <= min(x.t[-1] for x in both))]
        if len(edges) < 2:
            return np.zeros(1), np.ones(1)
        quadrature = Quadrature.between(
            edges, factor.radii(parts), all(x.window.on_axis for x in both)
        )
        values, spinors = factor.on(quadrature), []
        bad = ~np.isfinite(values)
        if bad.any():
            radius = quadrature.r[bad][0]
            raise InputError(f"The {f.fault(radius)} at r = {radius:.6g}, which the states reach.")
        for wave, states in zip(waves, both, strict=True):
            norm = np.sqrt(Sample(states).norms[wave._index])
            spinor = quadrature.spinors_of(states)[wave._index] / norm
            spinors.append(wave._system.physical(quadrature.r, wave._level, spinor))
        N = bra._particle.background.metric(quadrature.r)[0]
        weight = bra._system.weight(quadrature.r, bra._level, ket._system, ket._level) / N
        overlap = weight * (spinors[0] * spinors[1]).sum(axis=0)
        overlap += bra._system.dragging(quadrature.r, spinors[0], ket._system, spinors[1])
        size = np.abs(values * overlap) @ quadrature.dr
        in_slivers, unreached[0] = factor.slivers(quadrature, overlap)
        if np.isnan(in_slivers):
            listed = ", ".join(f"{radius:.6g}" for radius in factor.singularities[:3])
            raise InputError(
                f"The integral does not converge: the function has a pole at r = {listed}."
            )
        if not any(x.system.outer.is_fixed for x in both):
            unreached[1] = _tail(
                f, quadrature.r[-1], overlap[-1], size + abs(f.at(ket.mean_radius))
            )
        # By Cauchy and Schwarz, an admixture to one state counts with the norm of f × the other.
        # That norm may diverge at a singularity where the integral itself does not.
        away = quadrature.r > np.sqrt(bra.mean_radius * ket.mean_radius) / 10
        away &= (np.abs(quadrature.r[:, None] / factor.singularities - 1) > 0.01).all(axis=1)
        densities = [
            np.abs(wave._system.weight(quadrature.r, wave._level, wave._system, wave._level))
            * (x**2).sum(axis=0)
            / N
            for wave, x in zip(waves, spinors, strict=True)
        ]
        norms = [np.where(away, values**2 * density, 0) @ quadrature.dr for density in densities]
        return (quadrature(values * overlap) + in_slivers)[None], np.array(
            [size + np.sqrt(max(norms))]
        )

    first = max(least_parts(wave._solution.window, wave._levels) for wave in waves)
    (value,), (error,), (scale,) = converged(evaluate, first)
    if not np.isfinite(value):
        raise InputError(
            "The integral does not converge: the function is too singular on the axis."
        )
    if error > np.sqrt(FLOOR) * scale + unreached[1]:
        raise InputError(
            "The integral does not converge on finer meshes: the function varies too fast, or "
            "lives where the states are too small to be known."
        )
    mixed = sum(
        admixture(x._solution, x._solution.states_of(x._levels, first))[x._index] for x in waves
    )
    if mixed >= MIXED:
        warn("A state is degenerate, and the result is that of one choice among its partners.")
    spins = [getattr(x._system, "spins", None) for x in waves]
    if spins[0] != spins[1]:
        warn(
            "The states have opposite spins s, and so are orthogonal whatever f is. This is only "
            "their radial integral, as the equation in three dimensions needs it."
        )
    return float(value), float(error + unreached.sum() + SENSITIVITY / 2 * min(mixed, 1) * scale)


def _tail(f: UserFunction, end: float, overlap: float, size: float) -> float:
    """Bound the integral past the last radius of the states, or refuse it if it is too large.

    Args:
        f: The user's function.
        end: That radius.
        overlap: The product of the two states there.
        size: The size of the whole integral.
    """
    beyond = np.abs(f(end * np.geomspace(1, 1e3, 400)))
    if np.isfinite(beyond).all() and beyond[-1] <= beyond[:200].max():
        # The function has stopped growing.
        return float(beyond.max() * abs(overlap) * end)
    if beyond[0] * abs(overlap) * end > TAIL * size:
        raise InputError(
            f"The integral does not converge within r = {end:.3g}, and the states are not known "
            "farther out. The function grows nearly as fast as they decay, or faster."
        )
    return float(beyond[0] * abs(overlap) * end)


def _require_pair(bra: object, ket: object) -> None:
    """Refuse two states that have no overlap, as they belong to different systems."""
    if not (isinstance(bra, WaveFunction) and isinstance(ket, WaveFunction)):
        raise InputError(
            f"matrix_element takes two states from wavefunction, not {checks.brief((bra, ket))}."
        )
    r = bra.mean_radius * np.geomspace(1e-3, 1e3, 25)
    first, second = (x._particle.background.metric(r) for x in (bra, ket))
    one, other = (values_of(getattr(x._particle, "rotation", 0.0), r) for x in (bra, ket))
    if not (np.allclose(first, second, 1e-11, 0) and np.allclose(one, other, 1e-11, 1e-13)):
        raise InputError("The two states must live on the same background, with the same rotation.")
    if isinstance(bra._system, DiracSystem) != isinstance(ket._system, DiracSystem):
        raise InputError(
            "One state is a boson's and the other a fermion's, and they have no overlap."
        )
    if bra._particle.system.channels != ket._particle.system.channels:
        raise InputError("One state has two channels and the other one. Give both a kz, if only 0.")
