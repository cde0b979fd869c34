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


def test_a_coulomb_term_takes_only_its_own_choice():
    case = {"omega": 0.5, "flux": 0.2, "vector": {"coulomb": -0.1}}
    assert vs.spectrum(CONE, **case, axis="irregular").equals(vs.spectrum(CONE, **case))
    with pytest.raises(vs.InputError, match="contradicts the Coulomb term"):
        vs.spectrum(CONE, **case, axis="regular")
    with pytest.raises(vs.InputError, match="axis must be one of regular, irregular"):
        vs.spectrum(CONE, omega=1, axis="smooth")
