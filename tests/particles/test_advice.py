"""A message denies no level that was not sought, and its advice works."""

import re

import numpy as np
import pytest
from helpers import assert_within_error

import vortex_spectra as vs

FLAT = vs.minkowski()


def test_a_level_too_shallow_to_be_sought_is_found_as_the_warning_says():
    case = {"particle": "boson", "omega": 0, "mass": 3.5, "levels": 1}
    string = vs.vortex(1, b=0.8)
    with pytest.warns(UserWarning, match="A level lies within 1e-6 of") as warned:
        assert vs.spectrum(string, **case).empty
    wall = float(re.search(r"wall=(\S+):", str(warned[0].message))[1])
    (energy,) = vs.spectrum(string, **case, wall=wall).energy
    assert 1 - energy / (3.5 * string.a) == pytest.approx(3.2e-7, rel=0.02)


def test_a_weak_coulomb_term_is_not_said_to_bind_nothing():
    with pytest.warns(UserWarning, match="A level lies within 1e-6 of"):
        vs.spectrum(FLAT, omega=0, vector={"coulomb": -1e-5}, levels=1)


def test_the_inner_wall_that_a_refusal_asks_for_works():
    well = dict.fromkeys(["scalar", "vector"], "0.3/r^2 + 0.1*r^2") | {"omega": 0, "levels": 2}
    with pytest.raises(vs.InputError, match="inner_wall"):
        vs.spectrum(vs.cone(b=0.8), **well)
    levels = vs.spectrum(vs.cone(b=0.8), **well, inner_wall=0.3)
    np.testing.assert_allclose(levels.energy, [2.19362, 3.03046], atol=1e-5)


def test_equal_scalar_and_vector_bind_once_the_vector_is_in_the_coordinate_time():
    cone, well = vs.cone(a=0.9, b=0.8), {"omega": 0, "scalar": {"quadratic": 1}}
    with pytest.raises(vs.InputError, match="multiplied by a"):
        vs.spectrum(cone, **well, vector={"quadratic": 1})
    local = vs.spectrum(vs.cone(b=0.8), **well, vector={"quadratic": 1})
    levels = vs.spectrum(cone, **well, vector={"quadratic": 0.9})
    assert_within_error(levels, 0.9 * local.energy, local.error)


def test_the_irregular_condition_has_a_level_that_does_not_move_with_kz():
    """V = 0 and U′ + B U = 0 solve the radial system at E = M, and U is normalisable."""
    for kz in (0.5, 2):
        levels = vs.spectrum(FLAT, omega=0, field=1, flux=0.3, axis="irregular", kz=kz, levels=1)
        assert_within_error(levels, [1.0])


@pytest.mark.parametrize(("particle", "hint"), [("boson", r"j = l\b[^+]*$"), ("fermion", r"l \+")])
def test_the_orbital_number_is_explained_for_the_particle(particle, hint):
    with pytest.raises(vs.InputError, match=hint):
        vs.spectrum(FLAT, particle=particle, omega=1, l=1)


def test_a_ground_level_at_zero_is_named_as_the_cause():
    with pytest.raises(vs.InputError, match=r"ground level .* is E = 0"):
        vs.spectrum(FLAT, particle="boson", mass=0, omega=0, tensor={"linear": 0.5})


def test_too_many_angles_are_called_angles():
    with pytest.raises(vs.InputError, match="101 cases of 100,000 angles"):
        vs.scan(FLAT, energy=np.linspace(2, 3, 101), angles=np.linspace(0.1, 3, 100_000))
