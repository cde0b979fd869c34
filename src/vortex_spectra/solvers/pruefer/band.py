"""A *band*: an interval of energies of an `EnergyDependentSystem`, with meshes that serve it all.

Such a system is d(U, V)/d ln r = A (U, V), where A = [[-b, u], [l, b]] is a polynomial in E. Its
local wavenumber p obeys (p r)² = -(b² + u l), and a *well* is a region with p² > 0. The wells move
as E changes, so no one mesh suits every level. A band is narrow enough for its wells to overlap. It
gets a `Window`, the range of radii in which its states live, from the largest p² at each radius.
From there the meshes are those of `phase.py`, and so is the mismatch δ(E) between the angles θ =
arctan(V/U) of the solutions from the two ends. `scan.py` looks for its roots.
"""

from functools import partial

import numpy as np

from vortex_spectra.arrays import Array, deep_dips
from vortex_spectra.solvers.coefficients import eigenvectors
from vortex_spectra.solvers.ends import Axis, Barrier, Start
from vortex_spectra.solvers.energies import Energies
from vortex_spectra.solvers.energy_dependent import EnergyDependentSystem, EnergyRange
from vortex_spectra.solvers.extent import (
    DEEP_WELL,
    WellMap,
    refined_window,
)
from vortex_spectra.solvers.pruefer.phase import Mismatch, shooting_mesh
from vortex_spectra.solvers.pruefer.steps import PolynomialSteps, local_terms
from vortex_spectra.solvers.starts import Mesh, extended
from vortex_spectra.solvers.survey import CANCELLATION, first_grid
from vortex_spectra.solvers.window import DECAY, Window

#: The local wavenumber is sampled at this many energies across a band.
SAMPLES = 9
#: A band spans at most this many of the system's `energy_step`.
MOST_ENERGY_STEPS = 3.0
#: Nor does it span more than this times |E|, so that its lowest levels keep their digits.
MOST_GROWTH = 3.0
#: Each round locates a band's end SAMPLES - 1 times better, so this many reach the rounding of E.
MAX_NARROWINGS = 18
#: The action that sizes a band is integrated from this fraction of the system's shortest length.
FIRST_RADIUS = 1e-5
#: The two sides are not matched inside this fraction of the system's shortest length.
INNERMOST_MATCH = 1e-2
#: The least factor on V, for a band in which u happens to vanish in the well.
LEAST_STRETCH = 1e-3


def evaluate(generator: Array, offsets: Array) -> Array:
    """Return A as [entry, E, r], from its coefficients [entry, power, r] and each E - reference."""
    return np.asarray(offsets[:, None] ** np.arange(generator.shape[1]) @ generator)


class Landscape:
    """The squared local wavenumber p² on a grid of radii r, at any energy near a `reference`."""

    def __init__(self, system: EnergyDependentSystem, r: Array, reference: float) -> None:
        self.r, self.reference, self.generator = r, reference, system.generator(r, reference)
        self.m, self.vector, self.N = system.potentials(r)

    def terms(self, energies: Array) -> tuple[Array, Array, Array]:
        """Return the eigenvalues of b as [channel, E, r], and u and l as [E, r]."""
        return local_terms(evaluate(self.generator, energies - self.reference))

    def p2(self, energies: Array) -> Array:
        """Return p² as [channel, E, r]. Where a term overflows, the barrier is infinite."""
        b, upper, lower = self.terms(energies)
        # The last term keeps the rounding of large potentials that cancel from looking like a well.
        p2 = -(b * b + upper * lower) / self.r**2 - 2 * CANCELLATION * (self.vector / self.N) ** 2
        return np.where(np.isfinite(p2), p2, -1e200)

    def action(self, energies: Array) -> Array:
        """Return ∫p dr over all wells and channels, which changes by π from level to level."""
        p = np.sqrt(np.maximum(self.p2(energies), 0)).sum(axis=0)
        return np.asarray(np.trapezoid(p, self.r))


def band_end(system: EnergyDependentSystem, start: float, limit: float, levels: float) -> float:
    """Return the energy at which a band ends that runs from `start` towards `limit`.

    `limit` may lie below `start`. The band holds about `levels` levels at most, by the
    semiclassical rule.
    """
    width = min(
        MOST_ENERGY_STEPS * system.energy_step(start),
        MOST_GROWTH * max(abs(start), system.energy_unit),
    )
    end = float(np.clip(limit, start - width, start + width))
    grid = first_grid(system, FIRST_RADIUS * system.lengths.shortest, system.breakpoints)
    landscape = Landscape(system, grid, start)
    near, at_start = start, landscape.action(np.array([start]))[0]
    for _ in range(MAX_NARROWINGS):
        energies = np.linspace(near, end, SAMPLES)
        level_counts = np.abs(landscape.action(energies) - at_start) / np.pi
        too_many = np.flatnonzero(level_counts[1:] > levels)
        if not too_many.size:
            break
        near, end = energies[too_many[0] :][:2].tolist()
        # A fifth more levels than were asked for, and one, is near enough.
        if level_counts[too_many[0] + 1] < 1.2 * levels + 1:
            break
    return end


class Band:
    """The phase mismatch for the energies of one band, on meshes that are halved in turn.

    Args:
        system: The equation.
        energies: The band, which lies within one of the system's `energy_ranges`.

    Raises:
        ConvergenceError: The states do not decay, or no grid of a feasible size resolves them.
    """

    def __init__(self, system: EnergyDependentSystem, energies: EnergyRange) -> None:
        self.system, self.energies = system, energies
        self.centre = (energies.low + energies.high) / 2
        self._samples = np.linspace(energies.low, energies.high, SAMPLES)
        self.window, self._stretch = self._find_window()
        self._coarsest = shooting_mesh(system, self.window)
        self._mismatches: dict[tuple[int, float], Mismatch] = {}

    def mismatch(self, halvings: int, detuning: float = 0.0) -> Mismatch:
        """Return δ(E) on the mesh that has been halved so often.

        Each halving after the first also lengthens the mesh, except at a wall. A `detuning` is
        added to the E in ε± = (E - vector)/N ± m, while the E inside the coefficients stays fixed.
        """
        if (halvings, detuning) not in self._mismatches:
            mesh = extended(self.system, self._coarsest, halvings - 1)
            self._mismatches[halvings, detuning] = Mismatch(
                self.system,
                mesh,
                2**halvings,
                _Starts(self, mesh, detuning),
                self.centre,
                self._stretch,
                partial(PolynomialSteps, detuning=detuning),
            )
        return self._mismatches[halvings, detuning]

    def _find_window(self) -> tuple[Window, float]:
        """Return the window of the band, and the factor by which shooting multiplies V."""
        system, samples = self.system, self._samples
        inner = system.inner
        if not inner.is_wall:
            # The window needs only the least power of r that any of the states has.
            _, powers = system.axis_solutions(samples, self.centre)
            inner = Axis(kappa=(float(powers.min()),), upper_leads=(True,))
        wavelength = min(system.lengths.shortest, 1 / np.abs(samples).max()) / DEEP_WELL
        window, _ = refined_window(system, inner, wavelength, self._map_wells)
        # In a well |U/V| is about u/(p r).
        radius = window.r[[window.well]]
        _, upper, _ = Landscape(system, radius, self.centre).terms(samples)
        stretch = np.abs(upper).max() / (window.wavenumber * radius[0])
        return window, float(max(stretch, LEAST_STRETCH))

    def _map_wells(self, r: Array) -> WellMap:
        """Say where on the radii r a state with any energy of the band may live."""
        system, samples = self.system, self._samples
        landscape = Landscape(system, r, self.centre)
        p2, actions = landscape.p2(samples), landscape.action(samples)
        b, upper, lower = landscape.terms(samples)
        envelope = p2.max(axis=1)
        largest_p2 = envelope.max(axis=0)
        wells = largest_p2 > 0
        wells[1:-1] |= deep_dips(-largest_p2)
        # A zero of b, or of the mass, may bind a state between two radii, unless in a deep barrier.
        is_shallow = largest_p2[:-1] * np.diff(r) ** 2 > -(DECAY**2)
        for term in (*b, upper):
            wells[:-1] |= (term[:, 1:] * term[:, :-1] < 0).any(axis=0) & is_shallow
        well = self._matching_point(r, p2.max(axis=0), actions)

        low, high = samples[[0, -1]]
        count = np.ptp(actions) / np.pi
        spacing = min(system.energy_unit, (high - low) / max(count, 1e-100))
        middle = SAMPLES // 2
        # The mixing angle χ = arctan(b/mass) at the band's centre, with the mass term (u + l)/2.
        # It is unwrapped from each end, as its whole turns decide the labels of the levels.
        chi = np.nan_to_num(np.arctan2(b[:, middle], (upper + lower)[middle] / 2))
        return WellMap(
            Energies(low, high, guesses=np.linspace(low, high, int(count) + 1), spacing=spacing),
            landscape.m,
            landscape.vector,
            landscape.N,
            p2=envelope,
            p2_lowest=p2.min(axis=1),
            wells=wells,
            well=well,
            wavenumber=max(1 / system.lengths.shortest, np.sqrt(np.abs(envelope[:, well]).max())),
            mixing_angles=(np.unwrap(chi), np.unwrap(chi[:, ::-1])[:, ::-1]),
        )

    def _matching_point(self, r: Array, p2: Array, actions: Array) -> int:
        """Return the index of a radius inside the narrowest well that can hold a level.

        The two sides are matched there. The wider wells of the band's other energies then mostly
        include it too. p² is as [E, r], and `actions` has ∫p dr for each E.
        """
        # A well with less than a quarter of the action between two levels binds none.
        binding = np.flatnonzero(actions > np.pi / 4)
        profile = p2[binding[np.argmin(actions[binding])]] if binding.size else p2.max(axis=0)
        is_eligible = r >= min(INNERMOST_MATCH * self.system.lengths.shortest, r[-2])
        return int(np.argmax(np.where(is_eligible, profile * r**2, -np.inf)))


class _Starts:
    """The boundary conditions of `ends.py` at both ends of a mesh, for a matrix A that holds E."""

    def __init__(self, band: Band, mesh: Mesh, detuning: float) -> None:
        self.band = band
        radii = np.exp([side[0] for side in mesh])
        self.generator = band.system.generator(radii, band.centre, detuning)

    def __call__(self, energies: Array) -> Start:
        """Return the fundamental matrices as [E, end, row, column], and their phases [E, end]."""
        A, window = evaluate(self.generator, energies - self.band.centre), self.band.window
        starts = []
        for side, (end, chi) in enumerate(zip(window.ends, window.mixing_angles, strict=True)):
            if isinstance(end, Axis):
                starts.append(self._on_axis(A[..., side], energies))
            elif isinstance(end, Barrier):
                starts.append(_in_barrier(A[..., side], end, chi))
            else:
                angles = np.full((len(energies), len(chi)), end.fixed_angle)
                starts.append(Start(_columns(angles), angles.sum(axis=1)))
        return Start(*(np.stack(parts, axis=1) for parts in zip(*starts, strict=True)))

    def _on_axis(self, A: Array, energies: Array) -> Start:
        """Return the Frobenius solutions to first order in r, as `Axis.starter` derives them."""
        angles, powers = self.band.system.axis_solutions(energies, self.band.centre)
        regular = _columns(angles)
        channels = angles.shape[1]
        # The irregular solutions, which are at right angles to the regular ones.
        across = np.concatenate([-regular[:, channels:], regular[:, :channels]], axis=1)
        entries = np.array([*A, -A[0]]) if channels == 1 else A
        matrices = entries.T.reshape(len(energies), 2 * channels, 2 * channels)
        turn = across.mT @ matrices @ regular / (powers[:, None] + powers[:, :, None] + 1)
        return Start(regular + across @ turn, angles.sum(axis=1))


def _columns(angles: Array) -> Array:
    """Return (cos θ, sin θ) in each channel as [E, row, column], from θ as [E, channel].

    A component that vanishes at θ = π/2 is exactly 0, since it is the one that may grow fastest.
    """
    cos = np.where(np.abs(angles) == np.pi / 2, 0, np.cos(angles))
    unit = np.eye(angles.shape[1])
    return np.concatenate([unit * cos[:, None], unit * np.sin(angles)[:, None]], axis=1)


def _in_barrier(A: Array, end: Barrier, mixing_angles: Array) -> Start:
    """Return the solutions that die out towards an end, given A there as [entry, E].

    `mixing_angles` is the unwrapped χ of each channel there, and fixes the whole turns of θ.
    """
    b, upper, lower = local_terms(A)
    mass, local = (upper + lower) / 2, (upper - lower) / 2
    chi = np.arctan2(b, mass).T
    chi += 2 * np.pi * np.rint((mixing_angles - chi) / (2 * np.pi))
    # This is arccos(ε/ρ) of `Barrier`, in a form that keeps its digits if u and l differ in size.
    opening = np.arctan2(np.sqrt(np.maximum(b * b + upper * lower, 0)), local).T
    angles = (chi + end.side * opening) / 2
    fundamentals = _columns(angles)
    if len(b) == 2:
        basis = np.moveaxis(eigenvectors(A.reshape(4, 4, -1)[2:, 2:]), -1, 0)
        fundamentals = np.concatenate([basis @ half for half in np.split(fundamentals, 2, 1)], 1)
    return Start(fundamentals, angles.sum(axis=1))
