import math
from itertools import pairwise

import numpy as np
import pytest
from helpers import METHODS, assert_within_error, each_method, overlaps, regular_core
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import solve_ivp

import vortex_spectra as vs
from vortex_spectra.solvers import extent


@pytest.mark.parametrize("method", METHODS)
def test_functions_give_the_levels_of_the_same_metric_in_closed_form(method):
    core = regular_core()
    own = vs.from_functions(core.N, core.L)
    assert [own.a, own.b, own.c] == pytest.approx([0.94, 0.72, 0.35], abs=1e-7)
    levels, exact = (vs.spectrum(b, omega=0.25, s=-1, method=method) for b in (own, core))
    np.testing.assert_allclose(levels.energy, exact.energy, rtol=2e-10)


def test_functions_of_single_numbers_with_a_kink_are_respected():
    def circumference(r):
        return r if r < 1.3 else 1.3 + 0.6 * (r - 1.3)

    string = vs.from_functions(lambda r: 1, circumference)
    assert string.L([1.2999, 1.3001]) == pytest.approx([1.2999, 1.30006], abs=1e-12)
    first, second = (vs.spectrum(string, omega=0.5, s=-1, method=method) for method in METHODS[1:])
    assert ((first.energy - second.energy).abs() <= first.error + second.error).all()


def test_a_function_that_overflows_far_away_is_still_a_cone():
    own = vs.from_functions(lambda r: 1, lambda r: 0.7 * r + 0.3 * math.sinh(r) / math.cosh(r))
    assert [own.b, own.c] == pytest.approx([0.7, 0.3], abs=1e-10)


@pytest.mark.parametrize(
    ("N", "L", "message"),
    [
        (lambda r: 1 - r, lambda r: r, "N must be positive"),
        (lambda r: 1, np.sin, "L must be positive"),
        (lambda r: 1, lambda r: r + 1, "vanish on the axis"),
        (lambda r: 1 + r, lambda r: r, "not conical"),
        (lambda r: 1, np.arcsinh, "not conical"),
        (1.0, lambda r: r, "must be a function"),
    ],
)
def test_functions_that_are_no_string_are_refused(N, L, message):
    with pytest.raises(vs.InputError, match=message):
        vs.from_functions(N, L)


def pot(radius, slope):
    return lambda r: r if r < radius else radius + slope * (r - radius)


@each_method
@pytest.mark.parametrize(
    ("radius", "slope", "exact"), [(0.5, 0.8, 1.7650653407878), (2, 0.9, 1.7326769961192)]
)
def test_a_kink_on_a_round_radius_is_found(method, radius, slope, exact):
    string = vs.from_functions(lambda r: 1, pot(radius, slope))
    assert_within_error(
        vs.spectrum(string, omega=0.5, s=-1, levels=1, method=method), [exact], 2e-12
    )


def distant_well():
    return vs.from_functions(lambda r: 1 - 0.9 * np.exp(-((r - 40) ** 2)), lambda r: r)


@each_method
def test_a_distant_well_is_not_missed(method):
    levels = vs.spectrum(distant_well(), omega=0.1, method=method)
    assert_within_error(levels, [0.6079323122067, 0.9871624111232, 1], 2e-12)


def test_a_well_that_the_window_misses_is_caught_by_the_count(monkeypatch):
    whole = extent.first_grid
    monkeypatch.setattr(extent, "first_grid", lambda *given: (r := whole(*given))[r < 33])
    with pytest.raises(vs.ConvergenceError, match="A count over all radii finds 5 levels"):
        vs.spectrum(distant_well(), omega=0.1)


def dip(r):
    return 0.8 + 0.2 * np.exp(-r * r)


@pytest.mark.parametrize(
    "N",
    [
        lambda r: np.mean([1 + 0 * r, dip(r)]),
        lambda r: np.sum([0.5 + 0 * r, dip(r) / 2]) + 0 * r,
        lambda r: 0.9 + 0 * r + 0.1 * np.exp(-(np.linalg.norm(r) ** 2)),
        lambda r: (1 + dip(r)) / 2 + 0j,
        lambda r: np.reshape((1 + dip(r)) / 2, (-1, 1)),
        lambda r: (1 + dip(r[:])) / 2,
    ],
    ids=["mean", "sum", "norm", "complex", "column", "arrays only"],
)
def test_a_function_counts_by_its_values_for_single_numbers(N):
    string = vs.from_functions(N, lambda r: 0.8 * r + 0.2 * np.tanh(r))
    assert_within_error(vs.spectrum(string, omega=0.5, levels=1), [0.9308409305485], 2e-12)


@pytest.mark.parametrize(
    ("N", "message"),
    [
        (lambda r: 1 + 0.1j * r, "one real number"),
        (lambda r: [1, 2], "one real number"),
        (lambda r: None, "one real number"),
        (lambda r: {}["N"], "raised KeyError"),
    ],
)
def test_a_function_without_one_real_value_is_refused(N, message):
    with pytest.raises(vs.InputError, match=message):
        vs.from_functions(N, lambda r: r)


def test_states_of_two_wells_stay_orthonormal_as_their_levels_cross():
    def string(depth):
        return vs.from_functions(
            lambda r: 1 - 0.1 * np.exp(-((r - 2) ** 2)) - depth * np.exp(-((r - 8) ** 2)),
            lambda r: r,
        )

    case = {"mass": 12, "omega": 0.05 / 12}

    def splitting(depth):
        return np.diff(vs.spectrum(string(depth), **case, levels=2).energy)[0]

    # Each level is nearly a straight line in the depth, so the gap is a V with a rounded tip.
    depth = 0.105
    for step in (1e-3, 1e-6, 1e-8):
        near = splitting(depth)
        depth -= near * step / (splitting(depth + step) - near)
        depth += step / 30 * (step > 1e-8)
    assert splitting(depth) < 1e-9
    waves = [vs.wavefunction(string(depth), **case, n=n) for n in (0, 1)]
    np.testing.assert_allclose(overlaps(waves, string(depth), 14), np.eye(2), atol=1e-7)


def scipy_mismatch(energy, mass, omega, s, N, L, V, stops):
    """Return θ_L - θ_R at stops[0] by SciPy's own integrator, restarted at each stop."""

    def slope(t, theta):
        r = math.exp(t)
        local, B = (energy - V(r)) / N(r), mass * omega * r - s / 2 / L(r)
        return r * (B * math.sin(2 * theta[0]) + mass * math.cos(2 * theta[0]) - local)

    def carry(theta, radii):
        for span in pairwise(np.log(radii)):
            theta = solve_ivp(slope, span, [theta], "DOP853", rtol=3e-13, atol=1e-14).y[0, -1]
        return theta

    inner, outer = (sorted({x for x in stops if sign * x >= sign * stops[0]}) for sign in (-1, 1))
    end = outer[-1] + 7 / math.sqrt(mass * omega)
    return carry(0 if s > 0 else math.pi / 2, [1e-8, *inner]) - carry(0, [end, *outer[::-1]])


radii = st.sampled_from([0.25, 0.5, 1, 2, 3, 4, 8]) | st.floats(0.1, 6)


@settings(max_examples=20)
@given(
    st.sampled_from(["kink", "step", "narrow", "distant"]),
    radii,
    st.floats(0.1, 0.9),
    st.sampled_from([1, -1]),
    st.sampled_from(METHODS),
)
def test_no_error_is_understated_wherever_a_feature_lies(feature, radius, size, s, method):
    """Level n must lie between two energies at which SciPy's phase straddles -nπ."""
    N, L, V, omega, stops = (lambda r: 1.0), (lambda r: r), None, 0.5, [radius]
    if feature == "kink":
        L = pot(radius, size)
    elif feature == "step":
        V = lambda r: -size * (r < radius)  # noqa: E731
    else:
        radius, width = (radius, radius / 200) if feature == "narrow" else (30 * radius, 1)
        omega, stops = (
            omega if feature == "narrow" else 0.5 / radius,
            radius + width * np.array([0, -6, -2, 2, 6]),
        )
        N = lambda r: 1 - size * np.exp(-(((r - radius) / width) ** 2))  # noqa: E731
        stops = stops[stops > 0]
    levels = vs.spectrum(
        vs.from_functions(N, L), omega=omega, s=s, vector=V, levels=2, method=method
    )
    for n, energy, error in zip(levels.n, levels.energy, levels.error, strict=True):
        below, above = (
            scipy_mismatch(
                energy + side * (error + 3e-12), 1, omega, s, N, L, V or (lambda r: 0), stops
            )
            for side in (-1, 1)
        )
        assert below > -n * np.pi > above
