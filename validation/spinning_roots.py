"""The whole list of levels of a spinning string, from formulas and shooting of our own.

These are the families of `stationary_sweep.py` that look for a missing, extra or mislabelled level.
Each draws a case, and returns the call's arguments with the labels and energies that it must give.
Nothing here uses the package's solvers. All cases have M = 1 and lie on a cone with a = 1.
"""

from typing import NamedTuple

import numpy as np
from scipy import optimize, special

#: The largest |S|, in units of 1/M.
MOST_SPIN = 8.0
#: The labels that a closed form is evaluated for.
LABELS = np.arange(16)
#: Levels this near to a continuum are not returned.
EDGE = 1e-6


class Expected(NamedTuple):
    b: float
    arguments: dict
    #: Pairs of E, made positive by the sign of the branch, and n. None if the call must be refused.
    levels: list[tuple[float, int]] | None
    uncertainty: float = 1e-12


def draw_line(rng, particle, most_j=6):
    """Return b, the sign of the branch, the arguments, and w as a function of sign × E."""
    S, sign = rng.choice([-1, 1]) * MOST_SPIN * rng.random() ** 2, rng.choice([1, -1])
    j = int(rng.integers(-most_j, most_j + 1)) + (0.5 if particle == "fermion" else 0)
    if rng.random() < 0.6:
        # The labels fold where w passes zero among the levels.
        j = j % 1 - round(S * sign * rng.uniform(0.3, 2))
    flux = rng.uniform(-1, 1) * (rng.random() < 0.5)
    arguments = {"particle": particle, "j": j, "flux": flux, "rotation": S}
    arguments |= {
        "branch": "positive" if sign > 0 else "negative",
        "levels": int(rng.integers(1, 7)),
    }
    return rng.uniform(0.5, 1.2), sign, arguments, lambda x: j - flux + S * sign * x


def fixed_points(static_levels, grid, special_points=()):
    """Return each (x, n) at which level n of `static_levels(x)`, an array [x, n], equals x."""
    near = np.geomspace(1e-9, 1e-2, 30)
    grid = np.union1d(grid, [x + d for x in special_points for d in (*near, *-near)])
    misses, roots = static_levels(grid) - grid[:, None], []
    for cell, n in zip(*np.nonzero(misses[1:] * misses[:-1] < 0), strict=True):

        def miss(x, n=n):
            return static_levels(np.array([x]))[0, n] - x

        root = optimize.brentq(miss, grid[cell], grid[cell + 1], xtol=1e-15, rtol=1e-15)
        # A change of sign may be a jump of the labels.
        if abs(miss(root)) < 1e-9:
            roots.append((root, int(n)))
    return sorted(roots)


def where_w_is(w, values):
    """Return the energies at which the linear function w takes these values."""
    return [(value - w(0)) / (w(1) - w(0)) for value in values]


def trap_grid(b, arguments):
    """Return energies that reach past the wanted levels of an oscillator with ω < 1.5."""
    return np.linspace(0.5, 30 + 7 * abs(arguments["rotation"]) / b, 40_001) + 1e-7 * np.pi


def coulomb_grid():
    return np.union1d(np.linspace(-0.999, 0.99, 8001), 1 - np.geomspace(EDGE, 1e-2, 2001))


def boson_trap(rng):
    b, _, arguments, w = draw_line(rng, "boson")
    omega, kz = rng.uniform(0.1, 1.5), rng.uniform(-1, 1)

    def static(x):
        return np.sqrt(1 + kz**2 + 2 * omega * (2 * LABELS + np.abs(w(x))[:, None] / b))

    roots = fixed_points(static, trap_grid(b, arguments), where_w_is(w, [0]))
    return Expected(b, arguments | {"omega": omega, "kz": kz}, roots[: arguments["levels"]])


def fermion_trap(rng):
    """One spin, or with kz = 0 both, under each choice of `axis` and under none."""
    b, sign, arguments, w = draw_line(rng, "fermion", most_j=2)
    omega, axis = rng.uniform(0.1, 1.5), [None, "regular", "irregular"][rng.integers(3)]
    spins = [(1,), (-1,), (1, -1)][rng.integers(3)]
    arguments |= {"omega": omega, "axis": axis} | ({"kz": 0} if spins[1:] else {"s": spins[0]})

    def roots_with(upper_leads):
        def static(x):
            ladders = []
            for s in spins:
                kappa = s * w(x)[:, None] / b
                has_U = np.where(np.abs(kappa) >= 0.5, kappa > 0, upper_leads(kappa, s))
                quanta = LABELS + np.where(has_U, sign < 0, 0.5 - kappa)
                ladders.append(np.sqrt(1 + 4 * omega * quanta))
            return np.sort(np.hstack(ladders), axis=1)[:, : len(LABELS)]

        return fixed_points(static, trap_grid(b, arguments), where_w_is(w, [-b / 2, 0, b / 2]))

    if axis:
        roots = roots_with(lambda kappa, s: axis == "irregular")
        return Expected(b, arguments, roots[: arguments["levels"]])
    of_tube = roots_with(lambda kappa, s: s * arguments["j"] > 0)[: arguments["levels"]]
    of_core = [root for root in roots_with(lambda kappa, s: kappa > 0) if root <= of_tube[-1]]
    is_open = any(-b / 2 < w(x) * np.sign(arguments["j"]) <= 0 for x, _ in of_tube + of_core)
    return Expected(b, arguments, None if is_open else of_tube)


def boson_coulomb(rng):
    b, sign, arguments, w = draw_line(rng, "boson", most_j=2)
    charge = rng.uniform(0.05, 0.9)

    def static(x):
        return 1 / np.hypot(
            1, charge / (LABELS + 0.5 + np.sqrt((w(x)[:, None] / b) ** 2 - charge**2))
        )

    roots = fixed_points(static, coulomb_grid(), where_w_is(w, [-b * charge, b * charge]))
    arguments |= {"omega": 0, "vector": {"coulomb": -sign * charge}}
    falls = max(abs(w(-1)), abs(w(1))) < b * charge
    return Expected(b, arguments, None if falls else roots[: arguments["levels"]])


def fermion_coulomb(rng):
    b, sign, arguments, w = draw_line(rng, "fermion", most_j=2)
    alpha, s = rng.uniform(0.05, 0.7), int(rng.choice([1, -1]))
    sigma = rng.uniform(0, 0.5) * (rng.random() < 0.5)

    def static(x):
        kappa = sign * s * w(x)[:, None] / b
        n = LABELS + (kappa < 0) + np.sqrt(kappa**2 + sigma**2 - alpha**2)
        return (n * np.sqrt(n**2 + alpha**2 - sigma**2) - alpha * sigma) / (n**2 + alpha**2)

    edge = b * np.sqrt(max(alpha**2 - sigma**2, 0))
    roots = fixed_points(static, coulomb_grid(), where_w_is(w, [-edge, edge]))
    arguments |= {"omega": 0, "s": s, "axis": "regular", "vector": {"coulomb": -sign * alpha}}
    arguments |= {"scalar": {"coulomb": -sigma}} if sigma else {}
    falls = max(abs(w(-1)), abs(w(1))) < edge
    return Expected(b, arguments, None if falls else roots[: arguments["levels"]])


def square_well(rng):
    """All levels of a boson below the continuum, by matching Bessel functions."""
    b, sign, arguments, w = draw_line(rng, "boson", most_j=3)
    depth, radius = rng.uniform(0.3, 1), rng.uniform(1, 5)

    def wronskian(x):
        order, k, q = np.abs(w(x)) / b, np.sqrt((x + depth) ** 2 - 1), np.sqrt(1 - x * x)
        outside = order / radius - q * special.kve(order + 1, q * radius) / special.kve(
            order, q * radius
        )
        return k * special.jvp(order, k * radius) - outside * special.jv(order, k * radius)

    grid = np.union1d(coulomb_grid(), where_w_is(w, [0]))
    grid = grid[(grid > 1 - depth + 1e-9) & (grid <= 1 - EDGE)]
    values, roots = wronskian(grid), []
    for cell in np.flatnonzero(values[1:] * values[:-1] < 0):
        x = optimize.brentq(wronskian, grid[cell], grid[cell + 1], xtol=1e-15, rtol=1e-15)
        inside = special.jv(
            abs(w(x)) / b, np.sqrt((x + depth) ** 2 - 1) * np.linspace(0.1, radius, 500)
        )
        roots.append((x, int((inside[1:] * inside[:-1] < 0).sum())))
    arguments |= {"omega": 0, "vector": f"{-sign * depth}*(r < {radius})", "levels": None}
    return Expected(b, arguments, roots)


def spinning_core(rng):
    """A spin S tanh²(r/ρ) inside a wall, by Runge-Kutta steps for the Pruefer angle."""
    particle = str(rng.choice(["fermion", "boson"]))
    b, _, arguments, _ = draw_line(rng, particle, most_j=3)
    S, j, s = arguments["rotation"], arguments["j"], int(rng.choice([1, -1]))
    width, omega, wall = rng.uniform(0.8, 2), rng.uniform(0, 1), rng.uniform(2, 4)

    def rate(t, theta, E):
        r = np.exp(t)
        shape = np.tanh(r / width)
        orbital = (j + S * shape**2 * E) / b
        if particle == "boson":
            # tan θ = r (f' + ω r f)/(c f), where the constant c keeps θ' within the stable range.
            q, c = r * r * (E * E - 1) - orbital**2, scale(E)
            mean, half = (q / c + c) / 2, (q / c - c) / 2
            return omega * r * r * np.sin(2 * theta) - half * np.cos(2 * theta) - mean
        mass = 1 - s * S * shape * (1 - shape**2) / (2 * width * b * r)
        B = omega * r * r - s * orbital
        return B * np.sin(2 * theta) + r * (mass * np.cos(2 * theta) - E)

    def scale(E):
        return 1 + abs(j) / b + np.abs(E) * (wall + abs(S) / b) / 2

    def count(E):
        """Return how many multiples of π the mismatch has passed."""
        times = np.concatenate(
            [np.linspace(-11, -3, 400)[:-1], np.linspace(-3, np.log(wall), 1500)]
        )
        if particle == "boson":
            theta, outer = np.arctan(abs(j) / b / scale(E)), -np.pi / 2
        else:
            theta, outer = np.full(len(E), 0 if s * j > 0 else np.pi / 2), -np.pi / 4
        for t, h in zip(times, np.diff(times), strict=False):
            k1 = rate(t, theta, E)
            k2 = rate(t + h / 2, theta + h / 2 * k1, E)
            k3 = rate(t + h / 2, theta + h / 2 * k2, E)
            theta = theta + h / 6 * (k1 + 2 * k2 + 2 * k3 + rate(t + h, theta + h * k3, E))
        return np.maximum(np.floor((outer - theta) / np.pi) + 1, 0).astype(int)

    least = 0 if particle == "boson" else min(0, 1 - abs(S) / (2 * width**2 * b))
    grid = np.linspace(least, 10, 1200)
    counts = count(grid)
    cells = np.flatnonzero(np.diff(counts))[: arguments["levels"]]
    fine = grid[cells, None] + (grid[1] - grid[0]) * np.linspace(0, 1, 150)
    counts = count(fine.ravel()).reshape(fine.shape)
    roots = [
        (fine[row, i : i + 2].mean(), int(counts[row, i : i + 2].min()))
        for row, i in zip(*np.nonzero(np.diff(counts)), strict=True)
    ]
    if not roots:
        return spinning_core(rng)
    arguments |= {
        "omega": omega,
        "wall": wall,
        "flux": 0,
        "branch": "positive",
        "levels": len(roots),
    }
    arguments |= {"rotation": f"{S}*tanh(r/{width})^2"} | ({} if particle == "boson" else {"s": s})
    return Expected(b, arguments, roots, 2e-4)


FAMILIES = (boson_trap, fermion_trap, boson_coulomb, fermion_coulomb, square_well, spinning_core)
