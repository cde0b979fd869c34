"""Hundreds of levels, and the refusal of work that would take too long."""

import numpy as np
import pytest
from helpers import assert_within_error, each_method

import vortex_spectra as vs


@each_method
@pytest.mark.parametrize("mass", [0, 1])
def test_two_degenerate_ladders_come_out_whole(method, mass):
    """In flat space kz only adds to the mass, and both spins have nearly the same Landau levels."""
    found = vs.spectrum(vs.minkowski(), mass=mass, omega=0, field=2, kz=0, levels=21, method=method)
    one = [
        vs.spectrum(vs.minkowski(), mass=mass, omega=0, field=2, s=s, levels=11) for s in (1, -1)
    ]
    exact = np.sort(np.concatenate([x.cone_energy for x in one]))[:21]
    assert (np.diff(exact) == 0).sum() >= 9
    assert_within_error(found, exact)


def test_galerkin_finds_every_mode_of_a_deep_and_wide_string():
    string = vs.vortex(0.05, winding=5, b=0.1)
    found, other = (
        vs.chiral_spectrum(string, yukawa=20, method=x) for x in ("galerkin", "pruefer")
    )
    assert len(found) > 200
    assert_within_error(found, other.energy, other.error)
    assert found.energy[0] < 1e-11


@pytest.mark.parametrize(
    "case",
    [
        {"omega": 0.5, "field": 0.9999, "levels": 40},
        {"omega": 0, "field": -110, "tensor": {"quadratic": 1}},
    ],
    ids=["unequal traps", "separate wells"],
)
def test_a_mesh_that_would_take_minutes_is_refused_with_its_cause(case):
    with pytest.raises(vs.ConvergenceError, match=r"takes too long.*barrier of the other channel"):
        vs.spectrum(vs.cone(b=0.8), kz=0.5, **case)


@each_method
@pytest.mark.parametrize("coulomb", [1.5, 2, 2.5])
def test_no_level_is_lost_where_a_longer_mesh_meets_a_zero_of_the_upper_energy(method, coulomb):
    """Near the axis a repulsive Coulomb term lifts the zero of ε₊ through all the levels."""
    case = {"mass": 6, "omega": 26, "j": 13.5, "vector": {"coulomb": coulomb}, "levels": 15}
    one = [vs.spectrum(vs.cone(), **case, s=s).energy for s in (1, -1)]
    try:
        found = vs.spectrum(vs.cone(), **case, kz=0, method=method)
    except vs.ConvergenceError as error:
        assert method == "galerkin" and "changes sign" in str(error)
    else:
        np.testing.assert_allclose(found.energy, np.sort(np.concatenate(one))[:15], rtol=2e-10)


def test_galerkin_finds_a_lone_level_of_a_mesh_that_reaches_far_out():
    string, case = vs.vortex(31.08, 0, 3), {"yukawa": 3.494, "j": -2, "charge": 0.05}
    found, other = (vs.chiral_spectrum(string, **case, method=x) for x in ("galerkin", "pruefer"))
    assert len(found) == 1
    assert_within_error(found, other.energy, other.error)


def test_the_other_solvers_refuse_what_only_the_default_can_hold():
    with pytest.raises(vs.ConvergenceError, match="at most 500 levels"):
        vs.spectrum(vs.minkowski(), omega=0.5, levels=600, method="galerkin")


def test_levels_that_are_solved_apart_join_without_a_gap():
    levels = vs.spectrum(vs.cone(b=0.8), particle="boson", omega=0.5, j=1, kz=0.3, levels=260)
    exact = np.sqrt(1.09 + 2 * np.arange(260) + 1 / 0.8)
    assert (np.abs(levels.energy - exact) <= levels.error).all()
