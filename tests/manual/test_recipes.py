"""The recipes of the manual, each against a closed form."""

import numpy as np
import pytest
from helpers import ROOT, run_examples
from scipy.integrate import quad
from scipy.optimize import brentq, newton
from scipy.special import expit, hankel1, iv, jn_zeros, jv, spherical_jn, spherical_yn, yv

import vortex_spectra as vs

FLAT = vs.minkowski()


@pytest.fixture(scope="module")
def made():
    return run_examples(ROOT / "docs/recipes.md")


def test_the_heat_of_a_fermi_gas_is_the_slope_of_its_energy(made):
    zeros = np.concatenate([jn_zeros(abs(order), 12) for order in range(-30, 31)])
    levels = np.hypot(1, zeros / 3).repeat(2)

    def energy(temperature):
        mu = brentq(lambda mu: expit((mu - levels) / temperature).sum() - 6, 0, 5, xtol=1e-15)
        return levels @ expit((mu - levels) / temperature)

    assert made["heat"] == pytest.approx((energy(0.05001) - energy(0.04999)) / 2e-5, rel=1e-6)


@pytest.mark.parametrize("flux", [0.1, 0.3])
def test_the_persistent_current_is_that_of_bessels_cross_products(made, flux):
    def level(order):
        def cross(k):
            return jv(order, k) * yv(order, 1.5 * k) - jv(order, 1.5 * k) * yv(order, k)

        return np.hypot(1, brentq(cross, 5, 8, xtol=1e-15))

    def energy(flux):
        return 2 * sum(level(abs(m - flux)) for m in range(-2, 3))

    exact = (energy(flux - 1e-4) - energy(flux + 1e-4)) / 2e-4
    assert made["current"][flux] == pytest.approx(exact, rel=1e-6)


@pytest.mark.parametrize(
    ("case", "order"), [({"particle": "boson", "j": 1}, 0.7), ({"j": 0.5}, 0.3)], ids=str
)
@pytest.mark.parametrize("kz", [None, 0.8])
def test_a_levels_current_for_both_particles_and_with_kz(case, order, kz):
    def energy(order):
        def cross(k):
            return jv(order, k) * yv(order, 1.5 * k) - jv(order, 1.5 * k) * yv(order, k)

        return np.linalg.norm([1, kz or 0, brentq(cross, 5, 8, xtol=1e-15)])

    # The Bessel function has the order |l - flux|, with l = 1 for the boson and 0 for the fermion.
    exact = np.sign(0.5 - order) * (energy(order + 1e-4) - energy(order - 1e-4)) / 2e-4
    ring = {"omega": 0, "inner_wall": 1, "wall": 1.5, "wall_kind": "dirichlet", "flux": 0.3}
    levels = vs.spectrum(FLAT, **ring, **case, kz=kz, levels=1, observables="dE_dflux")
    assert levels.dE_dflux[0] == pytest.approx(exact, rel=1e-6)


@pytest.mark.parametrize("particle", ["fermion", "boson"])
def test_the_resonance_is_the_pole_of_the_scattering_matrix(made, particle):
    def frame(E, m, r):
        """Return (U, V), or a boson's (f, f'), of a regular and an outgoing wave, as columns."""
        p = np.sqrt(E * E - m * m) if m < E.real else 1j * np.sqrt(m * m - E * E)
        factor = p / (E + m) if particle == "fermion" else p
        return np.array([[Z(0, p * r), -factor * Z(1, p * r)] for Z in (jv, hankel1)]).T

    def incoming(E):
        in_shell = np.linalg.solve(frame(E, 7, 2), frame(E, 1, 2)[:, 0])
        return np.linalg.solve(frame(E, 1, 2.7), frame(E, 7, 2.7) @ in_shell)[0]

    position, width = made["position"], made["width"]
    if particle == "boson":
        position, width = made["resonance"](1.3, 1.7, scalar="6 * (2 < r < 2.7)", particle=particle)
    pole = newton(incoming, 1.45 + 0j, tol=1e-13)
    assert width == pytest.approx(-2 * pole.imag, rel=1e-3)
    assert position == pytest.approx(pole.real, abs=1e-3 * width)


@pytest.mark.parametrize(("k", "upper", "lower"), [(-1, 0, 1), (1, 1, 0), (-2, 1, 2), (2, 2, 1)])
def test_the_phase_in_three_dimensions_is_that_of_spherical_bessel_functions(made, k, upper, lower):
    def spinor(Z, E):
        p = np.sqrt(E * E - 1)
        return np.array([Z(upper, 2 * p), p / (E + 1) * Z(lower, 2 * p)])

    free = np.column_stack([spinor(spherical_jn, 1.5), -spinor(spherical_yn, 1.5)])
    cos, sin = np.linalg.solve(free, spinor(spherical_jn, 1.9))
    well = vs.phase_shifts(FLAT, energy=1.5, **made["channel"](k), vector="-0.4 * (r < 2)")
    assert well.core_phase[0] == pytest.approx(np.arctan2(sin, cos), abs=1e-10)


@pytest.mark.parametrize("k", [-2, -1, 1, 2])
@pytest.mark.parametrize("charge", [0.5, 0.95])
def test_an_ion_has_sommerfelds_levels(made, k, charge):
    levels = vs.spectrum(FLAT, omega=0, **made["channel"](k), vector={"coulomb": -charge})
    radial = np.arange(3) + (k > 0) + np.sqrt(k**2 - charge**2)
    np.testing.assert_allclose(levels.energy, (1 + (charge / radial) ** 2) ** -0.5, 1e-10)


@pytest.mark.parametrize("orbital", [0, 1])
def test_a_boson_in_three_dimensions(orbital):
    channel = {"particle": "boson", "j": orbital, "flux": -0.5}
    levels = vs.spectrum(FLAT, omega=0, **channel, vector={"coulomb": -0.3})
    radial = np.arange(3) + 0.5 + np.sqrt((orbital + 0.5) ** 2 - 0.3**2)
    np.testing.assert_allclose(levels.energy, (1 + (0.3 / radial) ** 2) ** -0.5, 1e-10)


def test_the_dipole(made):
    assert abs(made["dipole"] - 0.5**0.5) <= made["error"]


def test_the_dipole_of_a_fermion_with_kz():
    def integral(first, second, power):
        """A threshold state has U ∝ √r exp(-r²/4) I(kz r), of the orders j ∓ 1/2 for the spins."""

        def integrand(r):
            spins = sum(iv(first + x, 0.8 * r) * iv(second + x, 0.8 * r) for x in (-0.5, 0.5))
            return r ** (power + 1) * np.exp(-(r**2) / 2) * spins

        return quad(integrand, 0, 20, epsabs=1e-13)[0]

    exact = integral(0.5, 1.5, 1) / 2 / np.sqrt(integral(0.5, 0.5, 0) * integral(1.5, 1.5, 0))
    states = [vs.wavefunction(FLAT, omega=0.5, j=j, kz=0.8) for j in (0.5, 1.5)]
    assert vs.matrix_element(*states, "r / 2")[0] == pytest.approx(exact, rel=1e-10)


@pytest.mark.parametrize("kz", [None, 0.8])
def test_the_dipole_of_a_boson(kz):
    states = [vs.wavefunction(FLAT, omega=0.5, particle="boson", j=j, kz=kz) for j in (0, 1)]
    dipole, error = vs.matrix_element(*states, "r / 2")
    # The Klein-Gordon product multiplies Schrödinger's element by a factor of the energies.
    first, second = (state.energy for state in states)
    assert abs(dipole - 0.5**0.5 * (first + second) / (2 * np.sqrt(first * second))) <= error


def test_the_heat_capacity_of_one_channel_is_that_of_the_closed_form(made):
    exact, capacity = np.sqrt(1 + 2 * np.arange(100_000)), made["capacity"]
    np.testing.assert_allclose(made["ladder"], exact[:2000], 1e-10)
    # The free energy F = -T ln Z has the heat capacity -T F''.
    F = [-T * np.log(np.exp(-exact / T).sum()) for T in (4.99, 5, 5.01)]
    assert capacity(exact) == pytest.approx(-5 * np.diff(F, 2)[0] / 0.01**2, rel=1e-5)
    assert round(capacity(exact), 1) == 2.0
    boson = vs.spectrum(FLAT, particle="boson", omega=0.5, levels=100).energy
    assert capacity(boson, T=0.5) == pytest.approx(capacity(exact, T=0.5), rel=1e-6)
