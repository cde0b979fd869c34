"""The tools that a theorist would otherwise pick, each in its best set-up."""

import math

import numpy as np
from pyslise import Pyslise
from scipy.integrate import solve_bvp, solve_ivp
from scipy.special import jv, yv

CORE = {"a": 0.94, "b": 0.72, "c": 0.35, "r_c": 1.2}
MASS, OMEGA, SJ = 1.0, 0.25, 0.5
R_MIN, R_MAX = 0.06, 14.0


def liouville_potential(energy: float):
    """Return W(r) of -u'' + W u = 0, where U = √ε₊ u, on the regular test geometry."""
    a, b, c, r_c = CORE.values()
    w = MASS * OMEGA

    def potential(r: float) -> float:
        x = r / r_c
        f, t = 1 / (1 + x * x), math.tanh(x)
        df, ddf = -2 * x * f * f / r_c, (6 * x * x - 2) * f**3 / r_c**2
        N, dN, ddN = a + (1 - a) * f, (1 - a) * df, (1 - a) * ddf
        L = r * (b + (1 - b) * f) + c * t**3
        dL = b + (1 - b) * (f + r * df) + 3 * c * t * t * (1 - t * t) / r_c
        B, dB = w * r - SJ / L, w + SJ * dL / (L * L)
        plus = energy / N + MASS
        g = -energy * dN / (N * N * plus)
        bend = energy * (2 * dN * dN / N - ddN) / (N * N * plus)
        return B * B - dB + g * B + 0.75 * g * g - bend / 2 - plus * (energy / N - MASS)

    return potential


#: Radii below R_MIN, and the matrix that takes W + 1/4r² there to its series in r².
NEAR_AXIS = R_MIN * np.sqrt((1 + np.polynomial.chebyshev.chebpts1(4)) / 2)
TO_SERIES = np.linalg.inv(np.vander(NEAR_AXIS**2, increasing=True))


def axis_slope(potential) -> float:
    """Return u'/u at R_MIN, from four terms past the first of u = √r Σ c_k r^2k."""
    W = (TO_SERIES @ [potential(r) + 0.25 / r**2 for r in NEAR_AXIS.tolist()]).tolist()
    c = [1.0]
    for k in range(1, 5):
        c.append(sum(W[i] * c[k - 1 - i] for i in range(k)) / (4 * k * k))
    terms = [factor * R_MIN ** (2 * k) for k, factor in enumerate(c)]
    return (0.5 + sum(2 * k * term for k, term in enumerate(terms)) / sum(terms)) / R_MIN


def pyslise_level(n: int, tolerance: float) -> float:
    """Find the E at which eigenvalue n of the Liouville form is zero, by the secant method."""

    def eigenvalue(energy: float) -> float:
        potential = liouville_potential(energy)
        problem = Pyslise(potential, R_MIN, R_MAX, tolerance=tolerance)
        return problem.eigenvaluesByIndex(n, n + 1, (1.0, axis_slope(potential)), (0.0, 1.0))[0][1]

    old = CORE["a"] * math.sqrt(MASS**2 + 4 * MASS * OMEGA * n)
    old_value = eigenvalue(old)
    new = old + old_value * CORE["a"] ** 2 / (2 * old)
    while abs(new - old) > 1e-7 * new:
        value = eigenvalue(new)
        old, old_value, new = new, value, new - value * (new - old) / (value - old_value)
    return new


def scipy_vortex(beta: float, epsilon: float, tol: float, end: float = 24.0) -> tuple[float, float]:
    """Return a and b from solve_bvp, in the variables X = r x, P = 1 - r² q and L = r ℓ."""

    def equations(r, y):
        x, q, N, ell, dx, dq, dN, dell = y
        axis = r == 0
        over_r = 1 / np.where(axis, np.inf, r)
        X, P, dX, field = r * x, 1 - r * r * q, x + r * dx, (2 * q + r * dq) / ell
        lapse, ratio = dN / N, dell / ell
        angular, potential = (x * P / ell) ** 2, beta / 4 * (X * X - 1) ** 2
        rho = dX**2 + field**2 / 2 + angular + potential
        T_phi = dX**2 - field**2 / 2 - angular + potential
        ddN = -epsilon / 2 * N * T_phi - dN * lapse / 2
        # On the axis each quotient by r takes its limit.
        lapse_r = np.where(axis, ddN / N, lapse * over_r)
        ddell = -epsilon * ell * rho - ell * ddN / N - lapse_r * (ell + r * dell)
        ratio_r = np.where(axis, ddell / 3, ratio * over_r)
        barrier = np.where(axis, -2 * q - ratio_r, ((P / ell) ** 2 - 1) * over_r**2)
        ddx = beta / 2 * x * (X * X - 1) + x * barrier - (2 * lapse_r + ratio_r) * dX
        ddq = -2 * x * x * P - (2 * lapse_r - ratio_r) * (2 * q + r * dq)
        return np.array([dx, dq, dN, dell, ddx, ddq, ddN, ddell])

    def conditions(axis, far):
        return np.array([*axis[4:], *(axis[2:4] - 1), end * far[0] - 1, end**2 * far[1] - 1])

    r = np.sinh(np.linspace(0, np.arcsinh(end), 200))
    x, q = 1 / np.sqrt(r * r + 2), 1 / (r * r + 2)
    guess = np.array([x, q, 1 + 0 * r, 1 + 0 * r, -r * x**3, -2 * r * q * q, 0 * r, 0 * r])
    singular = np.diag([0, 0, 0, 0, -3, -3, 0, -2.0])
    solution = solve_bvp(equations, conditions, r, guess, S=singular, tol=tol, max_nodes=100_000)
    far = solution.y[:, -1]
    return far[2], far[3] + end * far[7]


def scipy_u2_string(beta, beta_2, g, epsilon, tol, end=30.0):
    """Return a and b from solve_bvp, in the variables X = r x, Y, Aₐ = r² qₐ and L = r ℓ."""
    charges = np.array([[1, g], [1, -g]]) / np.sqrt(2)
    far = np.linalg.solve(charges, [1, 0])

    def equations(r, y):
        (x, Y, *_, N, ell), (dx, dY, *_, dN, dell), q, dq = y[:6], y[6:], y[2:4], y[8:10]
        axis = r == 0
        over_r = 1 / np.where(axis, np.inf, r)
        X, dX, field, (u, v) = r * x, x + r * dx, (2 * q + r * dq) / ell, charges @ q
        w, lapse, ratio = 1 - r * r * u, dN / N, dell / ell
        trace, traceless = X * X + Y * Y - 2, g * g * (X * X - Y * Y)
        V = (beta * trace**2 + beta_2 * traceless**2 / g**2) / 8
        gauge = (field**2).sum(axis=0) / 2 + (x * w / ell) ** 2 + (Y * r * v / ell) ** 2
        ddN = -epsilon / 2 * N * (dX**2 + dY**2 - gauge + V) - dN * lapse / 2
        # On the axis each quotient by r takes its limit.
        lapse_r = np.where(axis, ddN / N, lapse * over_r)
        rho = dX**2 + dY**2 + gauge + V
        ddell = -epsilon * ell * rho - ell * ddN / N - lapse_r * (ell + r * dell)
        ratio_r = np.where(axis, ddell / 3, ratio * over_r)
        barrier = np.where(axis, -2 * u - ratio_r, ((w / ell) ** 2 - 1) * over_r**2)
        ddx = x * (beta * trace + beta_2 * traceless) / 4 + x * barrier
        ddx -= (2 * lapse_r + ratio_r) * dX
        ddY = Y * (beta * trace - beta_2 * traceless) / 4 + (r * v / ell) ** 2 * Y
        ddY -= (2 * lapse + ratio) * dY
        ddq = -2 * charges.T @ [x * x * w, -v * Y * Y] - (2 * lapse_r - ratio_r) * ell * field
        return np.vstack([y[6:], ddx, ddY, ddq, ddN, ddell])

    def conditions(axis, out):
        outer = [end * out[0] - 1, out[1] - 1, *(end**2 * out[2:4] - far)]
        return np.array([*axis[6:], *(axis[4:6] - 1), *outer])

    r = np.sinh(np.linspace(0, np.arcsinh(end), 200))
    x, q, one = 1 / np.sqrt(r * r + 2), far[:, None] / (r * r + 2), np.ones_like(r)
    guess = np.vstack([x, one, q, one, one, -r * x**3, 0 * r, -2 * r * q * x * x, 0 * r, 0 * r])
    singular = np.diag([0, 0, 0, 0, 0, 0, -3, -1, -3, -3, 0, -2.0])
    solution = solve_bvp(equations, conditions, r, guess, S=singular, tol=tol, max_nodes=5000)
    out = solution.y[:, -1]
    return out[4], out[5] + end * out[11]


def scipy_phases(string, energies, tol, start=1e-4, end=20.0):
    """Return the phase shifts of j = 1/2 less whole turns, with all energies in one solve_ivp."""

    def turning(r, angle):
        N, L = (x.item() for x in string.metric(np.array([r])))
        return MASS * np.cos(2 * angle) - energies / N - SJ / L * np.sin(2 * angle)

    on_axis = (MASS - energies) * start / 2
    angle = solve_ivp(turning, (start, end), on_axis, "DOP853", rtol=tol, atol=tol).y[:, -1]
    p, order = np.sqrt((energies / string.a) ** 2 - MASS**2), SJ / string.b - 0.5
    z, U = p * string.L(end) / string.b, np.cos(angle)
    V = np.sin(angle) * (energies / string.a + MASS) / p
    J, Y = (U * Z(order + 1, z) + V * Z(order, z) for Z in (jv, yv))
    return np.arctan(J / Y) - np.pi * order / 2


def pyslise_schroedinger(count, tolerance, start=1e-4, end=17.0):
    """Return E = √(1 + W) of -u'' + (3/4r² + r² + 2 exp(-r²)) u = W u, where u starts as r^1.5."""
    problem = Pyslise(
        lambda r: 0.75 / (r * r) + r * r + 2 * math.exp(-r * r), start, end, tolerance=tolerance
    )
    found = problem.eigenvaluesByIndex(0, count, (1.0, 1.5 / start), (0.0, 1.0))
    return np.sqrt([1 + W for _, W in found])
