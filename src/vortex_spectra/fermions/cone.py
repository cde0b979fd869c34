"""The levels of the same oscillator on the ideal cone, against which a shift is measured."""

import warnings
from dataclasses import replace

import numpy as np

from vortex_spectra.arrays import Array
from vortex_spectra.backgrounds.analytic import Cone
from vortex_spectra.errors import AccuracyWarning, ConvergenceError, InputError
from vortex_spectra.fermions.oscillator import Oscillator
from vortex_spectra.solvers.levels import clear_of_continuum, run_solver, solver
from vortex_spectra.solvers.system import Levels

#: Below this relative error of a and b, their effect on a level is estimated and not measured.
NEGLIGIBLE = 1e-11


def exact_energies(fermion: Oscillator, n: Array) -> Array:
    """Return the levels n of one channel without potentials, on an ideal cone.

    With B = Ω r - κ/r the paper's Sec. IV D gives E²/a² = m² + 4|Ω| (n + n₀), where

                    U leads     V leads
        Ω > 0       0           ½ - κ
        Ω < 0       ½ + κ       1

    For n + n₀ = 0 the level is the threshold state, with V = 0 and E = a m, whatever m's sign.
    """
    ((B,), m, _), axis = fermion.far_away, fermion.axis
    slope, mass = B.get(1, 0.0), m.get(0, 0.0)
    if not slope:
        return np.full(len(n), np.nan)
    rising = slope > 0
    quanta = n + (float(not rising) if axis.upper_leads[0] == rising else 0.5 + axis.powers[0])
    energies = np.where(quanta, np.sqrt(mass**2 + 4 * abs(slope) * quanta), mass)
    return np.asarray(fermion.background.a * energies)


def cone_levels(fermion: Oscillator, levels: Levels, tol: float) -> tuple[Array, Array]:
    """Return the cone's counterpart of each level, or NaN, and a bound on its error.

    A flux tube with a core can hold a level that the thin line has not: where U leads on the
    real axis and V on the cone's. It is level 0, and the others then meet the cone's one lower.
    """
    if type(fermion.background) is Cone and (fermion.potentials or fermion.kz is not None):
        return levels.energy, np.zeros_like(levels.energy)
    ideal = fermion.on_cone()
    pairs = zip(fermion.axis.upper_leads, ideal.axis.upper_leads, strict=True)
    n = levels.n - sum(real and not thin for real, thin in pairs)
    energy, error = _solve(ideal, n, tol)
    doubts = fermion.background.cone_uncertainty()
    if max(doubts) < NEGLIGIBLE:
        return energy, error + sum(doubts) * np.abs(energy)
    for change in np.diag(np.log1p(doubts)):
        moved = [_solve(_scaled(ideal, np.exp(sign * change)), n, tol)[0] for sign in (1, -1)]
        error = error + np.fmax(*np.abs(moved - energy))
    return energy, error


def _scaled(ideal: Oscillator, factors: Array) -> Oscillator:
    cone = ideal.background
    return replace(ideal, background=Cone(cone.a * factors[0], cone.b * factors[1], cone.winding))


def _solve(ideal: Oscillator, n: Array, tol: float) -> tuple[Array, Array]:
    if ideal.kz is None and not ideal.potentials:
        energy = exact_energies(ideal, np.where(n < 0, np.nan, n))
        return energy, 1e-15 * np.abs(energy)
    energy, error = np.full((2, len(n)), np.nan)
    if not (n >= 0).any():
        return energy, error
    try:
        ideal.require_well_posed()
        found = run_solver(ideal, int(n[-1]) + 1, tol, "pruefer", solver("pruefer"))[0]
    except InputError:
        # The cone's sharper axis may let the fermion fall, or leave its state undetermined.
        return energy, error
    except ConvergenceError as cause:
        warnings.warn(f"cone_energy is left empty. {cause}", AccuracyWarning, stacklevel=5)
        return energy, error
    found = clear_of_continuum(ideal, found)
    _, here, there = np.intersect1d(n, found.n, return_indices=True)
    energy[here], error[here] = found.energy[there], found.error[there]
    return energy, error
