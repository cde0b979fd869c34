"""A second route to each finding past the paper, by the public calls or a closed form."""

import re
from functools import cache
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from helpers import vortex
from scipy.integrate import quad, solve_ivp
from scipy.optimize import brentq
from scipy.special import jv, yv

import vortex_spectra as vs
from vortex_spectra.beyond.questions import boundary, momentum

ROUTES = {}
SPINS = {"positive": 1, "negative": -1}


def route(pattern):
    """Register a function of the id's groups and the value, which returns a value and its doubt."""
    return lambda function: ROUTES.setdefault(pattern, function)


def shift(string, n=0, **arguments):
    return vs.spectrum(string, **{"omega": 0.5} | arguments, levels=n + 1)["shift"][n]


@route(r"sign_change_(beta|r_half).*")
def sign_change(name, value):
    return (2 if name == "beta" else vortex(2, b=0.82).r_half), 0


@route("least_excited_shift")
def least_shift(value):
    return min(shift(vortex(50, b=0.82), n) for n in range(1, 5)), 1e-10


@route(r"mechanism_(\w+)_sj_(\w+)_n(\d)")
def mechanism(part, sign, n, value):
    string = vortex(1, b=0.82)
    metrics = {
        "shift": string,
        "lapse": vs.from_functions(string.N, lambda r: 0.82 * r),
        "circumference": vs.from_functions(lambda r: string.a, string.L),
    }
    found = {name: shift(x, int(n), s=SPINS[sign]) for name, x in metrics.items()}
    return found.get(part, 2 * found["shift"] - sum(found.values())), 1e-10


@route("first_order_shift")
def first_order(value):
    string, r = vortex(1, b=0.82), np.linspace(0, 12, 24001)[1:]
    excess = 1 / string.L(r) - 1 / r
    weight = r * np.exp(-r * r / 2 + (np.cumsum(excess) - excess / 2) * r[0])
    return 1 - weight.sum() / (weight / string.N(r)).sum() / string.a, 1e-9


@route(r"strong_limit_sj_([a-z]+).*")
def strong_limit(sign, value):
    return shift(vortex(1, 0.3), omega=1e9, s=SPINS[sign]), 1e-9


@route(r"weak_exponent_sj_([a-z]+).*")
def weak_exponent(sign, value):
    return (0.5 / vortex(1, 0.3).b + 0.5 if sign == "positive" else 1.5), 0


@route(r"maximum_(\w+)_n(\d)")
def maximum(name, n, value):
    found = np.array([0.91, 0.76])[int(n) - 1] + np.linspace(-0.02, 0.02, 7)
    curve = np.polynomial.Polynomial.fit(
        found, [shift(vortex(1, 0.3), int(n), omega=x) for x in found], 5
    )
    top = brentq(curve.deriv(), found[0], found[-1])
    return (top, 1e-6) if name == "confinement" else (curve(top), 1e-11)


@route(r"cone_valid_(\w+)_percent_sj_(\w+)")
def validity(contour, sign, value):
    def excess(omega):
        strings = [vortex(beta, b=0.82) for beta in (0.125, 1, 32)]
        largest = max(abs(shift(x, n, omega=omega, s=SPINS[sign])) for x in strings for n in (0, 1))
        return largest - {"tenth": 1e-3, "one": 1e-2}[contour]

    return brentq(excess, 1e-3, 0.3, rtol=1e-5), 0


@route(r"winding_(\d)_shift_sj_(\w+)")
def winding(nu, sign, value):
    return shift(vortex(1, winding=int(nu), b=0.82), s=SPINS[sign], method="galerkin"), 1e-11


@route(r"critical_epsilon_beta_([\d.]+)(?:_winding_(\d))?")
def critical(beta, nu, value):
    near = [vs.vortex(float(beta), winding=int(nu or 1), b=b).epsilon for b in (0.01, 0.02, 0.03)]
    return 3 * near[0] - 3 * near[1] + near[2], 2e-5


@route("core_level(_thin_line)?")
def core_level(thin, value):
    string = vortex(1, b=0.8)
    level = vs.spectrum(string, omega=0.02, charge=1.6, method="galerkin").energy[0] / string.a
    return (np.sqrt(1 + 0.08 * (0.5 + 1.1 / 0.8)) if thin else level), 1e-12


@route(r"thin_(\w+)_beta_(\d)_kappa_(.*)")
def thin_line(name, beta, kappa, value):
    if name == "exponent":
        return float(kappa) + 0.5, 0
    found = vs.spectrum(vortex(int(beta), b=0.8), omega=1e-6, charge=0.5 - 0.8 * float(kappa))
    return (found.energy_normalized[1] ** 2 - 1) / 4e-6 - 1, 1e-6


@route(r"band_(\w+)|additive_ratio")
def band(name, value):
    string = vortex(1, 0.3)
    rest, near, nearer, far = (
        vs.spectrum(string, omega=0.5, kz=kz, method="galerkin").energy[0]
        for kz in (0, 0.04, 0.02, 3.5)
    )
    return {
        "depth": (1 - rest / string.a, 1e-11),
        "rise": ((far - rest) / string.a, 1e-11),
        "on_cone": (0, 0),
        "curvature": ((16 * nearer - near - 15 * rest) / (6 * 0.02**2), 2e-8),
        None: (np.hypot(rest, 3.5) / far, 1e-11),
    }[name]


@route(r"first_mode_winding_(\d)_epsilon_(.*)")
def first_mode(nu, epsilon, value):
    """A mode is bound a little above the threshold, and none a little below it."""
    string, j, zero_modes = vortex(1, float(epsilon), int(nu)), 1 / int(nu), int(nu) - 1
    counts = [len(vs.chiral_spectrum(string, yukawa=x * value, j=j)) for x in (0.999, 1.15)]
    return (value if counts == [zero_modes, zero_modes + 1] else np.nan), 0


@route(r"non_abelian_(?:ground|(\w+)_g_(.*)_sj_(\w+))")
def non_abelian(part, g, sign, value):
    """Here the metric itself is stretched, and not the fermion."""
    if part is None:
        return 0, 0
    string, twin = vs.un_string(beta=2, beta_2=2, g=float(g), b=0.82), vortex(2, b=0.82)
    factor = twin.c / string.c if part == "remainder" else 1
    stretched = vs.from_functions("1", lambda r: factor * string.L(r / factor))
    level = {"n": int(sign == "positive"), "s": SPINS[sign]}
    return shift(stretched, **level) - shift(twin, **level), 1e-10


def core_phase(beta, p):
    """Integrate the angle of (U, V), and match it to Bessel's functions."""
    string = vortex(beta, b=0.82)
    energy, order = string.a * np.hypot(p, 1), 0.5 / string.b - 0.5

    def turning(r, angle):
        return np.cos(2 * angle) - energy / string.N(r) - np.sin(2 * angle) / (2 * string.L(r))

    start = [(1 - energy) * 5e-6]
    angle = solve_ivp(turning, (1e-5, 40), start, "DOP853", rtol=1e-12, atol=1e-14).y[0, -1]
    z, ratio = p * string.L(40) / string.b, np.tan(angle) * (np.hypot(p, 1) + 1) / p
    J, Y = (Z(order + 1, z) + ratio * Z(order, z) for Z in (jv, yv))
    return np.arctan(J / Y)


@cache
def probe(name, beta):
    string, p = vortex(beta, b=0.82), 0.5**0.5
    if name != "excess":
        return shift(string) if name == "shift" else core_phase(beta, p)
    found = vs.cross_section(
        string, energy=string.a * np.hypot(p, 1), angles=0, method="second_order"
    )
    # Forwards, the cone's two geometric series add up to 1/sin[π (1/b - 1)/2].
    of_cone = 1 / (2 * np.pi * p * 0.82 * np.sin(np.pi * (1 / 0.82 - 1) / 2) ** 2)
    return found.cross_section[0] / of_cone - 1


@route(r"probe_(\w+?)_(?:gap|beta_(.*))")
def probes(name, beta, value):
    values = [probe(name, x) for x in ([float(beta)] if beta else (0.5, 1, 2, 4))]
    return values[0] if beta else np.diff(np.sort(values)).min(), 2e-10


@route(r"offset_(\w+)_j(.*)")
def offset(name, j, value):
    string, case = vortex(1, 0.3), {"omega": 0.5, "j": float(j), "s": -1}
    if name == "probability":
        return quad(vs.wavefunction(string, **case).density, 0, 2 * string.r_half)[0], 0
    levels = vs.spectrum(string, **case, method="galerkin").iloc[0]
    if name == "cone_shift":
        tensor = f"{-0.5 * string.c / string.b!r} + 0*r"
        moved = vs.spectrum(
            vs.cone(a=string.a, b=string.b), **case, tensor=tensor, method="galerkin"
        )
        levels["energy"] = moved.energy[0]
    return 1 - levels.energy / levels.cone_energy, 1e-10


@route(r"phase_zero_p_(.*)")
def phase_zero(p, value):
    at, beside = (core_phase(value * x, float(p)) for x in (1, 1.001))
    return value * (1 - 0.001 * at / (beside - at)), 1e-8


@pytest.fixture(scope="module")
def findings(reproduction):
    return pd.read_parquet(reproduction / "results/findings.parquet")


def test_each_finding_has_a_second_route(findings):
    assert all(any(re.fullmatch(pattern, name) for pattern in ROUTES) for name in findings.id)


@pytest.mark.parametrize("pattern", ROUTES)
def test_a_finding_meets_its_second_route(findings, pattern):
    rows = findings[findings.id.str.fullmatch(pattern)]
    assert len(rows)
    for row in rows.itertuples():
        value, doubt = ROUTES[pattern](*re.fullmatch(pattern, row.id).groups(), row.value)
        assert abs(row.value - value) <= row.error + doubt, row.id


@pytest.mark.parametrize("question", [boundary, momentum])
def test_an_error_scales_as_its_finding_when_the_clock_is_slowed(reproduction, question):
    """With t and z in a unit 8 times as short, a, kz and every energy are 8 times as small."""

    def findings_at(rate):
        def levels(study):
            table = pd.read_parquet(reproduction / f"results/studies/{study}/levels.parquet")
            return table.assign(
                **rate * table.filter(["a", "kz", "energy", "cone_energy", "error"])
            )

        return pd.DataFrame(question.findings(SimpleNamespace(levels=levels)))

    usual, slowed = findings_at(1), findings_at(1 / 8)
    assert len(usual) >= 5
    # A value that vanishes has no scale of its own.
    rows = usual.id != "band_on_cone"
    np.testing.assert_allclose(
        (slowed.error / slowed.value)[rows], (usual.error / usual.value)[rows], rtol=1e-3
    )
