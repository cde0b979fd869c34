"""A user's function is followed, or else refused with its radius. It is never guessed."""

import math
import warnings
from itertools import pairwise

import numpy as np
import pytest
from helpers import METHODS, assert_within_error, each_method
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import solve_ivp
from scipy.interpolate import (
    AAA,
    CubicSpline,
    Rbf,
    RegularGridInterpolator,
    UnivariateSpline,
    interp1d,
    make_interp_spline,
)
from scipy.special import i0

import vortex_spectra as vs

FLAT = vs.minkowski()


def flat(**arguments):
    return vs.spectrum(FLAT, **{"omega": 0} | arguments)


def gaussian(r):
    return -0.8 * np.exp(-r * r / 4)


def sampled(interpolator, end, **options):
    r = np.linspace(0, end, int(34 * end))
    return interpolator(r, gaussian(r), **options)


@pytest.mark.parametrize("height", [np.inf, 1e50, 1e17])
@pytest.mark.parametrize("case", [{"omega": 0.5}, {"mass": 0}])
@pytest.mark.parametrize("radius", [1, 2])
def test_an_infinite_step_is_refused_by_naming_the_wall(height, case, radius):
    with pytest.raises(vs.InputError, match=rf"beyond r = {radius},.* wall={radius}\."):
        flat(**case, scalar=lambda r: np.where(r > radius, height, 0.0))


@pytest.mark.parametrize("height", [1e8, 1e10, 1e14])
def test_a_high_step_is_followed_to_the_levels_of_the_wall(height):
    found = flat(omega=0.5, scalar=lambda r: np.where(r > 2, height, 0.0))
    assert list(found.energy) == pytest.approx([1.1586913256, 2.5715378753, 4.0696937913], abs=2e-8)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"scalar": sampled(interp1d, 3, bounds_error=False)}, r"undefined \(NaN\) beyond r = 3,"),
        ({"scalar": sampled(interp1d, 3)}, "raised ValueError.*beyond r = 3,"),
        ({"scalar": lambda r: 0.3 * np.sqrt(3 - r)}, "beyond r = 3,.*which levels exist"),
        ({"omega": 1, "scalar": lambda r: np.where(r < 0.1, np.inf, 0)}, "inner_wall=0.1"),
        ({"omega": 1, "vector": lambda r: np.where(r < 0.01, np.nan, 0)}, "within r = 0.01,"),
        ({"omega": 1, "scalar": lambda r: np.where(abs(r - 30) < 1, np.nan, 0)}, "r = 29,"),
        (
            {"vector": lambda r: -0.4 * i0(r * r / 4) * np.exp(-r * r / 4)},
            "overflows beyond r = 53",
        ),
        ({"scalar": lambda r: 0.3 * np.cos(2 * r)}, "no limit far away"),
    ],
)
def test_a_state_that_reaches_an_unknown_part_is_refused_with_the_radius(arguments, message):
    with pytest.raises(vs.InputError, match=message):
        flat(**arguments)


def test_a_metric_is_held_to_the_same_rule():
    own = vs.from_functions(lambda r: np.where(r < 9, 1, np.nan), lambda r: 0.8 * r)
    assert_within_error(vs.spectrum(own, omega=2, s=-1, levels=1), [np.sqrt(1 + 8 * 1.125)])
    for call in (vs.spectrum, vs.wavefunction):
        with pytest.raises(vs.InputError, match=r"N is undefined.*beyond r = 9,"):
            call(own, omega=0.05)


def test_a_function_may_end_where_the_states_have_died_out():
    found = flat(vector=lambda r: -0.4 * i0(r * r / 4) * np.exp(-r * r / 4), levels=1)
    assert_within_error(found, [0.8759192450], 1e-10)
    whole = flat(omega=2, scalar=gaussian)
    cut = flat(omega=2, scalar=lambda r: np.where(r < 6, gaussian(r), np.nan))
    assert_within_error(cut, whole.energy, whole.error)


@pytest.mark.parametrize(
    "interpolator", [CubicSpline, make_interp_spline, lambda *x: UnivariateSpline(*x, s=0)]
)
def test_a_spline_is_not_trusted_past_its_data(interpolator):
    exact = flat(vector=gaussian, levels=1).energy[0]
    assert flat(vector=sampled(interpolator, 25), levels=1).energy[0] == pytest.approx(exact, 1e-8)
    with pytest.warns(vs.AccuracyWarning) as caught:
        short = flat(vector=sampled(interpolator, 3), levels=1)
    assert "extrapolated from its data beyond r = 3," in str(caught[0].message)
    assert abs(short.energy[0] - exact) < short.error[0]


@pytest.mark.parametrize(
    "interpolator", [Rbf, AAA, lambda r, y: RegularGridInterpolator((r,), y, "linear", False, None)]
)
def test_no_other_interpolator_is_trusted_past_its_data(interpolator):
    with pytest.warns(vs.AccuracyWarning) as caught:
        flat(omega=0.5, vector=sampled(interpolator, 1), levels=1)
    assert "extrapolated from its data beyond r = 1," in str(caught[0].message)


@pytest.mark.parametrize("method", METHODS[1:])
def test_a_tiny_core_is_seen(method):
    found = flat(vector=lambda r: -0.45 / np.maximum(r, 1e-5), levels=1, method=method)
    assert_within_error(found, [0.4393933643], 1e-10)
    with pytest.warns(UserWarning, match="sunk"):
        found = flat(vector=lambda r: -0.6 / np.maximum(r, 1e-6), levels=1, method=method)
    assert_straddled(found, lambda r: 0, lambda r: -0.6 / max(r, 1e-6), 0, [1e-6, 1, 40])


def test_a_tiny_core_of_a_metric_is_seen():
    core = vs.regular_core(1, 0.8, 1e-7, 1e-7)
    own, exact = (
        vs.spectrum(x, omega=0.5, flux=0.3, s=-1) for x in (vs.from_functions(core.N, core.L), core)
    )
    assert_within_error(own, exact.energy, exact.error)


def test_rounding_near_the_axis_is_not_taken_for_a_core():
    noisy = flat(omega=0.5, vector=lambda r: -0.3 * (1 - np.exp(-r)) / r**2)
    clean = flat(omega=0.5, vector=lambda r: 0.3 * np.expm1(-r) / r**2)
    assert_within_error(noisy, clean.energy, clean.error)


@each_method
def test_a_ring_between_two_steps_is_found(method):
    found = flat(mass=0, scalar=lambda r: np.where((r > 1) & (r < 2), 0, 10), method=method)
    assert_within_error(found, [1.4158606778, 4.2775275919, 7.0739227046], 1e-10)


@pytest.mark.parametrize("wrap", [lambda f: f, lambda f: lambda r: 1.0 * f(r)])
def test_a_vectorized_well_is_not_rounded_to_integers(wrap):
    well = np.vectorize(lambda r: -0.9 if 5 <= r <= 5.05 else 0)
    assert_within_error(flat(omega=0.05, vector=wrap(well), levels=1), [0.9931812921], 1e-10)


def test_a_coulomb_tail_is_said_to_hold_infinitely_many_levels():
    with pytest.warns(UserWarning, match="Infinitely many exist.*within 1e-6 of the continuum"):
        flat(vector={"coulomb": -1 / 137}, levels=8)
    with pytest.warns(UserWarning, match="Only 1 of the 8 levels asked for are returned"):
        flat(vector=lambda r: gaussian(2 * r), levels=8)


def assert_straddled(levels, scalar, vector, omega, stops):
    """Level n must lie between two energies at which SciPy's phase straddles -nπ.

    The phase runs from the axis to the last stop, where it is compared with the decaying angle.
    """

    def mismatch(energy):
        def slope(t, theta):
            r = math.exp(t)
            B, m = omega * r - 0.5 / r, 1 + scalar(r)
            return r * (
                B * math.sin(2 * theta[0]) + m * math.cos(2 * theta[0]) - energy + vector(r)
            )

        theta = 0.0
        for span in pairwise(np.log([1e-16, *stops])):
            span = span[0] + 1e-15, span[1] - 1e-15
            theta = solve_ivp(slope, span, [theta], "DOP853", rtol=1e-13, atol=1e-14).y[0, -1]
        r = stops[-1]
        B, m = omega * r - 0.5 / r, 1 + scalar(r)
        tilt = math.asin((energy - vector(r)) / math.hypot(B, m))
        return theta - (math.atan2(B, m) - math.pi / 2 + tilt) / 2

    for n, energy, error in zip(levels.n, levels.energy, levels.error, strict=True):
        assert mismatch(energy - error - 1e-11) > -n * np.pi > mismatch(energy + error + 1e-11)


@settings(max_examples=40)
@given(
    st.sampled_from(["step", "wall", "ring", "core", "end"]),
    st.floats(0, 1),
    st.floats(0, 1),
    st.sampled_from(METHODS[1:]),
)
def test_a_drawn_potential_is_right_or_refused_with_its_true_cause(feature, x, y, method):
    radius, height = 0.3 + 9 * x, 2 + 30 * y
    scalar = vector = lambda r: 0.0
    stops, given_scalar = [radius, 14], None
    if feature == "step":
        vector = lambda r: (y - 0.7) * (r < radius)  # noqa: E731
    elif feature == "ring":
        scalar = lambda r: 0.0 if radius < r < radius + 0.5 + y else height  # noqa: E731
        stops = [radius, radius + 0.5 + y, 14 + radius]
    elif feature == "core":
        stops = [10 ** (-3 - 8 * x), 1, 14]
        vector = lambda r: -0.49 * y / max(r, stops[0])  # noqa: E731
    else:
        # Whatever stands past the radius, levels that are returned must be those without it.
        beyond = np.inf if feature == "wall" else np.nan
        given_scalar = lambda r: 0.0 if r < radius else beyond  # noqa: E731
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            levels = flat(omega=0.5, scalar=given_scalar or scalar, vector=vector, method=method)
    except vs.InputError as error:
        assert given_scalar
        assert f"beyond r = {radius:.6g}," in str(error)
        # The density of level 2 is below 1e-12 from here on.
        assert radius < 9.5
    else:
        assert list(levels.n) == [0, 1, 2]
        assert_straddled(levels, scalar, vector, 0.5, stops)
