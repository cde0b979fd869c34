"""The choice between the two conditions on the axis."""

import numpy as np
import pytest
from helpers import assert_within_error, background_of, each_method, reference_cases, vortex
from scipy.optimize import brentq
from scipy.special import jv

import vortex_spectra as vs

CONE = vs.cone(b=0.8)
each_axis = pytest.mark.parametrize("axis", ["regular", "irregular"])


def order_of(kappa, axis):
    """Return the order of U's Bessel or Laguerre function."""
    return abs(kappa - 0.5) * (1 if axis == "regular" else -1)


@each_method
@pytest.mark.parametrize("case", reference_cases("axis"), ids=lambda x: x["arguments"]["axis"])
def test_levels_meet_the_reference(case, method):
    found = vs.spectrum(background_of(case), **case["arguments"], method=method)
    assert_within_error(found, case["energies"], case["uncertainty"])


@each_method
@each_axis
@pytest.mark.parametrize("s", [1, -1])
@pytest.mark.parametrize("kappa", [-0.499, -0.25, 0, 0.25, 0.499])
def test_the_cone_has_laguerres_levels(method, axis, s, kappa):
    case = {"omega": 0.5, "s": s, "flux": 0.5 - 0.8 * s * kappa, "axis": axis, "method": method}
    squares = 1 + 2 * np.arange(4) + order_of(kappa, axis) + 0.5 - kappa
    found = vs.spectrum(CONE, **case)
    assert_within_error(found, np.sqrt(squares[:3]))
    assert list(found.cone_energy) == pytest.approx(np.sqrt(squares[:3]), rel=1e-14)
    # The level E = M has no partner on the negative branch.
    below = -np.sqrt(squares[1:] if axis == "irregular" else squares[:3])
    assert_within_error(vs.spectrum(CONE, **case, branch="negative"), below)


@each_method
@each_axis
def test_inside_a_wall_the_levels_are_zeros_of_bessels_function(method, axis):
    found = vs.spectrum(
        CONE, omega=0, flux=0.7, wall=2, wall_kind="dirichlet", axis=axis, method=method
    )
    order, z = order_of(-0.25, axis), np.linspace(0.01, 12, 200)
    cells = np.flatnonzero(np.diff(np.sign(jv(order, z))))[:3]
    zeros = np.array([brentq(lambda x: jv(order, x), z[i], z[i + 1], xtol=1e-15) for i in cells])
    assert_within_error(found, np.hypot(1, zeros / 2), 1e-14)


@each_axis
def test_with_kz_it_holds_for_each_spin(axis):
    case = {"omega": 0.5, "flux": 0.3, "axis": axis}
    each = np.concatenate([vs.spectrum(CONE, **case, s=s).energy for s in (1, -1)])
    assert_within_error(vs.spectrum(CONE, **case, kz=0), np.sort(each)[:3], 3e-10)


@each_axis
@pytest.mark.parametrize("method", ["pruefer", "second_order"])
def test_phases_make_the_same_choice(axis, method):
    found = vs.phase_shifts(CONE, energy=[1.5, 4], flux=0.3, axis=axis, method=method)
    assert list(found.phase_shift) == pytest.approx([-np.pi / 2 * order_of(0.25, axis)] * 2)
    assert (found.core_phase.abs() <= found.error).all()


@each_axis
def test_without_a_choice_it_changes_nothing(axis):
    string = vortex(1, 0.3)
    assert_within_error(
        vs.spectrum(string, omega=0.5, axis=axis), vs.spectrum(string, omega=0.5).energy, 3e-10
    )


def test_the_axis_is_one_of_two_words():
    with pytest.raises(vs.InputError, match="axis must be one of regular, irregular"):
        vs.spectrum(CONE, omega=1, axis="smooth")


@pytest.mark.parametrize("flux", [0.2, 0.3, 0.7, 0.8, 1.3])
def test_with_a_coulomb_term_regular_is_the_textbook_solution_at_every_flux(flux):
    kappa = (0.5 - flux) / 0.8
    shifted = np.arange(3) + (kappa < 0) + np.sqrt(kappa**2 - 0.01)
    levels = vs.spectrum(CONE, omega=0, flux=flux, vector={"coulomb": -0.1}, axis="regular")
    assert_within_error(levels, 1 / np.hypot(1, 0.1 / shifted), 1e-15)


@pytest.mark.parametrize(("flux", "level"), [(0.7, 1.7164160619), (0.3, 1.3206659843)])
def test_regular_levels_are_periodic_in_the_flux(flux, level):
    case = {"omega": 0.5, "scalar": {"coulomb": 0.1, "linear": 0.1}, "axis": "regular", "levels": 1}
    for shift in (-1, 0, 1):
        levels = vs.spectrum(vortex(1, 0.3), **case, j=0.5 + shift, flux=flux + shift)
        assert_within_error(levels, [level], 1e-10)


def test_a_coulomb_term_has_a_default_only_where_a_flux_tube_agrees():
    case = {"omega": 0.5, "vector": {"coulomb": -0.1}}
    default = vs.spectrum(CONE, **case, flux=0.2).energy
    assert vs.spectrum(CONE, **case, flux=0.2, axis="irregular").energy.equals(default)
    with pytest.raises(vs.InputError, match='Give axis="regular"'):
        vs.spectrum(CONE, **case, flux=0.7)
    with pytest.raises(vs.InputError, match="contradicts the Coulomb term"):
        vs.spectrum(CONE, **case, flux=0.7, axis="irregular")


@each_method
def test_a_spinning_line_takes_the_regular_condition_as_kappa_moves(method):
    n, case = np.arange(3), {"omega": 0.5, "axis": "regular", "method": method}
    exact = 0.375 + np.sqrt(0.375**2 + 0.75 + 2 * n)
    assert_within_error(vs.spectrum(CONE, **case, rotation=-0.3), exact, 1e-15)
    # The ground level lies just where κ = 1/2.
    exact = 0.125 + np.sqrt(0.125**2 + 0.75 + 2 * n)
    assert_within_error(vs.spectrum(CONE, **case, j=-0.5, s=-1, rotation=0.1), exact, 1e-15)


@each_method
def test_a_spinning_line_asks_for_the_axis_where_a_core_would_choose_otherwise(method):
    case = {"omega": 0.5, "rotation": -0.3, "method": method}
    assert_within_error(vs.spectrum(CONE, **case, levels=1), [1])
    with pytest.raises(vs.InputError, match=r"near E = 1\.732 .* Give axis="):
        vs.spectrum(CONE, **case)


def test_the_axis_is_asked_for_if_only_the_cores_limit_has_a_level_there():
    # κ runs from -1/2 to 0 as E runs from 1.2 to 1.6, where U ∝ r^κ has no level.
    with pytest.raises(vs.InputError, match="Give axis="):
        vs.spectrum(CONE, omega=0.5, flux=2.1, rotation=1, levels=2)
    # Here κ = 0 at the ground level.
    with pytest.raises(vs.InputError, match="near E = 1 "):
        vs.spectrum(CONE, omega=0.5, flux=-0.5, rotation=-1, levels=1)
    # Here that range lies below E = 0.2, and holds no level under either condition.
    assert len(vs.spectrum(CONE, omega=0.5, j=-0.5, rotation=3)) == 3


def test_a_spinning_core_has_no_shift_where_its_thin_line_is_undetermined():
    with pytest.warns(UserWarning) as caught:
        levels = vs.spectrum(CONE, omega=0.5, rotation="-0.3*(1 - exp(-r^2/1e-8))", tol=1e-7)
    assert any("cone_energy and shift are NaN" in str(x.message) for x in caught)
    np.testing.assert_allclose(levels.energy, [1.016, 2.058, 2.586], atol=1e-3)
    assert list(levels["shift"].isna()) == [False, True, True]


def test_a_thin_dislocation_asks_for_the_axis_as_its_core_mixes_the_solutions():
    case = {"omega": 0.5, "kz": 0, "flux": 0.8, "levels": 1}
    with pytest.raises(vs.InputError, match="thin dislocation"):
        vs.spectrum(CONE, **case, dislocation=0.01)
    # A narrow core takes the flux tube's level at E = √1.25 away, and gives V ∝ r^0.375 instead.
    core = {"dislocation": "0.01*tanh(r/1e-3)^2", "levels": 2, "tol": 1e-6}
    with pytest.warns(UserWarning, match="cone_energy"):
        levels = vs.spectrum(CONE, **case | core)
    np.testing.assert_allclose(levels.energy, [1, 2.75**0.5], atol=1e-3)
