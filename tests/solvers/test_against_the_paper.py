"""Each solver's central function, against the paper's equation integrated by SciPy."""

import numpy as np
import pytest
from helpers import regular_core
from scipy.integrate import quad, solve_ivp
from scipy.linalg import eigh
from scipy.special import eval_genlaguerre, gammaln

from vortex_spectra.particles.oscillator import Oscillator
from vortex_spectra.solvers.extent import find_window
from vortex_spectra.solvers.galerkin.basis import Stretch
from vortex_spectra.solvers.galerkin.pencil import Basis, Pencil
from vortex_spectra.solvers.pruefer.phase import Mismatch, shooting_mesh
from vortex_spectra.solvers.pruefer.steps import Steps
from vortex_spectra.solvers.second_order.matching import Matching, panel_edges

STRING, M, OMEGA, J = regular_core(), 1.0, 0.5, 1.5
#: None of these is a level. Between them lie the first three or four.
ENERGIES = np.array([0.7, 1.3, 2.05, 2.9])
NEAR_AXIS, FAR_AWAY = 1e-5, 14.0
TIGHT = {"method": "DOP853", "rtol": 1e-12, "atol": 1e-14}
each_spin = pytest.mark.parametrize("s", [1, -1])


def system_and_window(s):
    system = Oscillator.make(STRING, mass=M, omega=OMEGA, j=J, s=s).system
    return system, find_window(system, 6)


def coefficients(r, E, s):
    """Return B, ε₊ and ε₋ of Eq. (25)."""
    return M * OMEGA * r - s * J / STRING.L(r), E / STRING.N(r) + M, E / STRING.N(r) - M


def derivative(function, r):
    """By a complex step, as the test geometry is analytic."""
    return function(np.asarray(r + 1e-30j)).imag / 1e-30


@each_spin
def test_the_mismatch_is_that_of_equation_52(s):
    system, window = system_and_window(s)
    mesh = shooting_mesh(system, window)
    mismatch = Mismatch(system, mesh, 16, window.starts(system, mesh), reference=2.0, stretch=1)

    def direct(E):
        def equation_52(r, theta):
            B, plus, minus = coefficients(r, E, s)
            return B * np.sin(2 * theta) - minus * np.cos(theta) ** 2 - plus * np.sin(theta) ** 2

        # On the axis U leads for sj > 0, and V otherwise. Far away V is small. From those angles
        # θ is drawn to the regular and to the decaying solution.
        starts = ((NEAR_AXIS, 0 if s > 0 else np.pi / 2), (FAR_AWAY, 0))
        left, right = (
            solve_ivp(equation_52, (r, window.r[window.well]), [theta], **TIGHT).y[0, -1]
            for r, theta in starts
        )
        return left - right

    exact = np.array([direct(E) for E in ENERGIES])
    np.testing.assert_allclose(mismatch(ENERGIES)[:, 0], exact, atol=1e-9)
    assert exact[0] - exact[-1] > 2 * np.pi


@pytest.mark.parametrize("more", [{"s": -1}, {"kz": 0.8}], ids=["one channel", "two channels"])
def test_a_magnus_step_has_the_sixth_order(more):
    system, E = Oscillator.make(STRING, omega=OMEGA, j=J, **more).system, 1.7
    size = 2 * system.channels

    def radial_system(t, Y):
        B, m, _, N = (x[..., 0] for x in system.coefficients(np.exp([t])))
        unit = np.eye(len(B))
        A = np.block([[-B, (E / N + m) * unit], [(m - E / N) * unit, B]])
        return (np.exp(t) * A @ Y.reshape(size, size)).ravel()

    def error(h):
        ends = np.array([-h / 2, h / 2])
        exact = solve_ivp(radial_system, ends, np.eye(size).ravel(), **TIGHT).y[:, -1]
        step = Steps(system, ends[:1], ends[1:], reference=1.0).matrices(np.array([E]))[..., 0, 0]
        # A step is returned up to a positive factor, and the true one has the determinant 1.
        return np.abs(step.ravel() / np.linalg.det(step) ** (1 / size) - exact).max()

    # The error of a single step of order six goes as h⁷. The term in h⁸ adds a multiple of h to the
    # measured power, which is extrapolated away.
    coarse, fine = -np.diff(np.log2([error(h) for h in (0.2, 0.1, 0.05)]))
    assert 2 * fine - coarse == pytest.approx(7, abs=0.1)


@each_spin
def test_the_wronskian_is_that_of_equation_54(s):
    system, window = system_and_window(s)
    matching = Matching(system, window, panel_edges(system, window), halvings=2, decoupled=True)
    r_m = window.r[window.well]

    def solutions(E):
        def equation_33(r, y):
            B, plus, minus = coefficients(r, E, s)
            dB = M * OMEGA - s * J * derivative(lambda x: 1 / STRING.metric(x)[1], r)
            g = E * derivative(lambda x: 1 / STRING.metric(x)[0], r) / plus
            return y[1], g * y[1] - (plus * minus + dB - B * B - g * B) * y[0]

        # Eqs. (37) to (39) give the power on the axis and the decay far away.
        power = abs(J - s / 2) + 0.5
        starts = ((NEAR_AXIS, [NEAR_AXIS, power]), (FAR_AWAY, [1, -M * OMEGA * FAR_AWAY]))
        return [solve_ivp(equation_33, (r, r_m), y, **TIGHT).y[:, -1] for r, y in starts]

    def M_U(left, right, length):
        (U_L, dU_L), (U_R, dU_R) = left * [1, length], right * [1, length]
        return (U_L * dU_R - dU_L * U_R) / (np.hypot(U_L, dU_L) * np.hypot(U_R, dU_R))

    direct = [solutions(E) for E in ENERGIES]
    # Ours has the other sign, and measures U' in a length of its own. With the length 1 it is -M_U.
    for length in (matching.unit * r_m, 1.0):
        matching.unit = length / r_m
        exact = [-M_U(*sides, length) for sides in direct]
        np.testing.assert_allclose(matching(ENERGIES)[0], exact, atol=1e-9)


@each_spin
def test_the_pencil_is_that_of_equations_45_to_50(s):
    size, kappa = 4, M * OMEGA
    pencil = Pencil(system_and_window(s)[0], Basis((size, size), Stretch(kappa**0.5), r_max=20))

    def phi(n, alpha, r):
        norm = np.sqrt(2 * kappa ** (alpha + 1) * np.exp(gammaln(n + 1) - gammaln(n + alpha + 1)))
        polynomial = eval_genlaguerre(n, alpha, kappa * r * r)
        return norm * r ** (alpha + 0.5) * np.exp(-kappa * r * r / 2) * polynomial

    def matrix(integrand):
        rows = [[quad(integrand, 0, 20, (i, k))[0] for k in range(size)] for i in range(size)]
        return np.array(rows)

    upper, lower = abs(J - s / 2), abs(J + s / 2)

    def coupling(r, i, k):
        image = coefficients(r, 0, s)[0] * phi(k, lower, r)
        return phi(i, upper, r) * (image - derivative(lambda x: phi(k, lower, x), r))

    W_U, W_V = (
        matrix(lambda r, i, k, a=a: phi(i, a, r) * phi(k, a, r) / STRING.N(r))
        for a in (upper, lower)
    )
    C, unit = matrix(coupling), np.eye(size)
    H, W = np.block([[M * unit, C], [C.T, -M * unit]]), np.block([[W_U, 0 * C], [0 * C, W_V]])
    np.testing.assert_allclose(pencil.H, H, atol=1e-9)
    np.testing.assert_allclose(pencil.W, W, atol=1e-9)
    energies, vectors = eigh(H, W)
    np.testing.assert_allclose(pencil.eigenvalues, energies, atol=1e-9)
    np.testing.assert_allclose(np.abs(vectors.T @ W @ pencil.vectors), np.eye(2 * size), atol=1e-8)
