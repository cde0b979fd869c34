"""The recipes of the manual, each against a closed form."""

import numpy as np
import pytest
from helpers import ROOT, run_examples
from scipy.optimize import brentq, newton
from scipy.special import expit, hankel1, jn_zeros, jv, spherical_jn, spherical_yn, yv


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


def test_the_resonance_is_the_pole_of_the_scattering_matrix(made):
    def frame(E, m, r):
        """Return (U, V) of a regular and of an outgoing wave, as columns."""
        p = np.sqrt(E * E - m * m) if m < E.real else 1j * np.sqrt(m * m - E * E)
        return np.array([[Z(0, p * r), -p / (E + m) * Z(1, p * r)] for Z in (jv, hankel1)]).T

    def incoming(E):
        in_shell = np.linalg.solve(frame(E, 7, 2), frame(E, 1, 2)[:, 0])
        return np.linalg.solve(frame(E, 1, 2.7), frame(E, 7, 2.7) @ in_shell)[0]

    pole = newton(incoming, 1.4 + 0j, tol=1e-13)
    assert made["width"] == pytest.approx(-2 * pole.imag, rel=1e-3)
    assert made["position"] == pytest.approx(pole.real, abs=1e-3 * made["width"])


@pytest.mark.parametrize(("k", "upper", "lower"), [(-1, 0, 1), (1, 1, 0)])
def test_the_phase_in_three_dimensions_is_that_of_spherical_bessel_functions(made, k, upper, lower):
    def spinor(Z, E):
        p = np.sqrt(E * E - 1)
        return np.array([Z(upper, 2 * p), p / (E + 1) * Z(lower, 2 * p)])

    free = np.column_stack([spinor(spherical_jn, 1.5), -spinor(spherical_yn, 1.5)])
    cos, sin = np.linalg.solve(free, spinor(spherical_jn, 1.9))
    assert made["phases"][k] == pytest.approx(np.arctan2(sin, cos), abs=1e-10)


def test_the_ion_and_the_dipole(made):
    assert made["ion"].energy[0] == pytest.approx(0.75**0.5, abs=1e-10)
    assert abs(made["dipole"] - 0.5**0.5) <= made["error"]


def test_schroedingers_and_paulis_levels_on_the_cone(made):
    M, n, field = 1.5, np.arange(3), 0.6

    def order(j, inverse_square):
        return np.sqrt(((j - 0.3) / 0.8) ** 2 + 2 * M * inverse_square)

    coulomb = -M * 0.5**2 / (2 * (n + order(0, 0) + 0.5) ** 2)
    kratzer = -M * 2**2 / (2 * (n + order(1, 1) + 0.5) ** 2)
    frequency, cyclotron = np.sqrt(2 * 0.4 / M + (field / (2 * M)) ** 2), field / M
    pauli = frequency * (2 * n + 1 + order(1, 0.9)) - cyclotron / 2 * (0.7 / 0.8 - 1)
    for name, exact in (("coulomb", coulomb), ("kratzer", kratzer), ("pauli", pauli)):
        np.testing.assert_allclose(made[name], exact, atol=5e-10)


def test_the_heat_capacity_is_that_of_the_closed_forms_levels(made):
    exact = np.sqrt(1 + 2 * np.arange(2000))
    np.testing.assert_allclose(made["ladder"], exact, 1e-10)
    assert made["capacity"](made["ladder"]) == pytest.approx(made["capacity"](exact), rel=1e-9)


def test_the_recipe_for_schroedinger_refuses_a_lapse(made):
    with pytest.raises(ValueError, match="lapse"):
        made["schroedinger"](made["vs"].vortex(beta=1, b=0.8), 1.5, {"coulomb": -0.5})
