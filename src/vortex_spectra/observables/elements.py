"""The public call `matrix_element`: the integral of a user's function between two states.

The integral is taken on ever finer meshes, as an observable is. U and V are the upper and the lower
component of a state, and N is the lapse.
"""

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
from vortex_spectra.solvers.states import States, least_parts

#: Where the states end, the integrand must have fallen to this fraction of the integral.
TAIL = 1e-6
#: The natural scale of the integral leaves out radii within this fraction of a singularity of f.
NEAR_SINGULARITY = 0.01
#: It also leaves out radii below this fraction of the states' mean radius.
NEAR_AXIS = 0.1
#: Two states share a background if their metrics and rotations agree to this, relatively.
SAME_BACKGROUND = 1e-11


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
    integral = _Integral(bra, ket, Factor(bind("function", formula, parameters), ket.mean_radius))
    coarsest = max(least_parts(wave._solution.window, wave._levels) for wave in (bra, ket))
    (value,), (error,), (scale,) = converged(integral.on_mesh, coarsest)
    if not np.isfinite(value):
        raise InputError(
            "The integral does not converge: the function is too singular on the axis."
        )
    if error > np.sqrt(FLOOR) * scale + integral.tail_error:
        raise InputError(
            "The integral does not converge on finer meshes: the function varies too fast, or "
            "lives where the states are too small to be known."
        )
    mixed = sum(admixture(x._solution, _states(x, coarsest))[x._index] for x in (bra, ket))
    if mixed >= MIXED:
        warn("A state is degenerate, and the result is that of one choice among its partners.")
    if getattr(bra._system, "spins", None) != getattr(ket._system, "spins", None):
        warn(
            "The states have opposite spins s, and so are orthogonal whatever f is. This is only "
            "their radial integral, as the equation in three dimensions needs it."
        )
    error += integral.sliver_error + integral.tail_error + SENSITIVITY / 2 * min(mixed, 1) * scale
    return float(value), float(error)


def _states(wave: WaveFunction, parts: int) -> States:
    """Return the states among which `wave` was found, with each coarse step cut into `parts`."""
    return wave._solution.states_of(wave._levels, parts)


class _Integral:
    """The integral of a factor f between two states, on a mesh of any fineness.

    Attributes:
        sliver_error: On the last mesh, the error of the parts right beside singularities of f.
        tail_error: On the last mesh, a bound on the part beyond its last radius.
    """

    def __init__(self, bra: WaveFunction, ket: WaveFunction, factor: Factor) -> None:
        self.bra, self.ket, self.factor = bra, ket, factor
        self.sliver_error = self.tail_error = 0.0

    def on_mesh(self, parts: int) -> tuple[Array, Array]:
        """Return the integral and its natural scale, each as [1], for `converged`."""
        bra, ket, factor = self.bra, self.ket, self.factor
        both = [_states(bra, parts), _states(ket, parts)]
        edges = np.union1d(*map(block_edges, both))
        edges = edges[(edges >= max(x.t[0] for x in both)) & (edges <= min(x.t[-1] for x in both))]
        if len(edges) < 2:
            # The two states do not overlap.
            return np.zeros(1), np.ones(1)
        from_axis = all(states.window.on_axis for states in both)
        quadrature = Quadrature.between(edges, factor.radii(parts), from_axis)
        r, f = quadrature.r, factor.on(quadrature)
        if not np.isfinite(f).all():
            radius = r[~np.isfinite(f)][0]
            fault = factor.function.fault(radius)
            raise InputError(f"The {fault} at r = {radius:.6g}, which the states reach.")

        bra_spinor, ket_spinor = (
            _spinor(bra, both[0], quadrature),
            _spinor(ket, both[1], quadrature),
        )
        overlap = _product(r, bra, bra_spinor, ket, ket_spinor)
        overlap += bra._system.dragging(r, bra_spinor, ket._system, ket_spinor)
        size = np.abs(f * overlap) @ quadrature.dr
        in_slivers, sliver_error = factor.slivers(quadrature, overlap)
        self.sliver_error = float(sliver_error)
        if np.isnan(in_slivers):
            listed = ", ".join(f"{radius:.6g}" for radius in factor.singularities[:3])
            raise InputError(
                f"The integral does not converge: the function has a pole at r = {listed}."
            )
        if not any(states.system.outer.is_wall for states in both):
            typical = size + abs(factor.function.at(ket.mean_radius))
            self.tail_error = _tail(factor.function, r[-1], overlap[-1], typical)

        # By Cauchy and Schwarz, an admixture to one state counts with the norm of f × the other.
        # That norm may diverge at a singularity where the integral itself does not.
        is_regular = r > NEAR_AXIS * np.sqrt(bra.mean_radius * ket.mean_radius)
        is_regular &= (np.abs(r[:, None] / factor.singularities - 1) > NEAR_SINGULARITY).all(axis=1)
        squared_norms = [
            np.where(is_regular, f**2 * np.abs(_product(r, wave, x, wave, x)), 0) @ quadrature.dr
            for wave, x in ((bra, bra_spinor), (ket, ket_spinor))
        ]
        value = quadrature(f * overlap) + in_slivers
        return value[None], np.array([size + np.sqrt(max(squared_norms))])


def _spinor(wave: WaveFunction, states: States, quadrature: Quadrature) -> Array:
    """Return the normalised physical components of one of the `states`, as [component, node]."""
    norm = np.sqrt(Sample(states).norms[wave._index])
    spinor = quadrature.spinors_of(states)[wave._index] / norm
    return wave._system.lab_components(quadrature.r, wave._level, spinor)


def _product(r: Array, bra: WaveFunction, first: Array, ket: WaveFunction, second: Array) -> Array:
    """Return the integrand of the scalar product of two `_spinor`s, without rotation's term."""
    N = bra._particle.background.metric(r)[0]
    weight = bra._system.weight(r, bra._level, ket._system, ket._level) / N
    return np.asarray(weight * (first * second).sum(axis=0))


def _tail(f: UserFunction, end: float, overlap: float, size: float) -> float:
    """Bound the integral past the last radius of the states, or refuse it if it is too large.

    Args:
        f: The user's function.
        end: That radius.
        overlap: The product of the two states there.
        size: The size of the whole integral.
    """
    beyond = np.abs(f(end * np.geomspace(1, 1e3, 400)))
    has_stopped_growing = beyond[-1] <= beyond[: len(beyond) // 2].max()
    if np.isfinite(beyond).all() and has_stopped_growing:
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
    metrics = [x._particle.background.metric(r) for x in (bra, ket)]
    rotations = [values_of(getattr(x._particle, "rotation", 0.0), r) for x in (bra, ket)]
    same_metric = np.allclose(metrics[0], metrics[1], rtol=SAME_BACKGROUND, atol=0)
    # A rotation that vanishes may be rounding in one of the two.
    same_rotation = np.allclose(rotations[0], rotations[1], rtol=SAME_BACKGROUND, atol=1e-13)
    if not (same_metric and same_rotation):
        raise InputError("The two states must live on the same background, with the same rotation.")
    if isinstance(bra._system, DiracSystem) != isinstance(ket._system, DiracSystem):
        raise InputError(
            "One state is a boson's and the other a fermion's, and they have no overlap."
        )
    if bra._particle.system.channels != ket._particle.system.channels:
        raise InputError("One state has two channels and the other one. Give both a kz, if only 0.")
