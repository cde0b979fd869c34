"""Momentum along the string, and chiral fermions."""

import numpy as np
import pandas as pd
import pytest
from helpers import (
    assert_within_error,
    background_of,
    each_method,
    overlaps,
    reference_cases,
    vortex,
)
from scipy.integrate import quad
from scipy.special import iv

import vortex_spectra as vs
from vortex_spectra.beyond.questions.ladder import find_threshold


@each_method
@pytest.mark.parametrize(
    "case",
    reference_cases("kz") + reference_cases("chiral"),
    ids=lambda case: str(case["arguments"]),
)
def test_levels_meet_the_reference(case, method):
    call = vs.spectrum if "kz" in case["arguments"] else vs.chiral_spectrum
    levels = call(background_of(case), **case["arguments"], method=method)
    assert_within_error(levels, case["energies"], case["uncertainty"])


@each_method
@pytest.mark.parametrize(("mass", "omega", "kz"), [(1, 0.5, 0.3), (1, 0.5, 3.5), (0.05, 2e4, 100)])
def test_the_lowest_band_is_flat_on_the_cone(method, mass, omega, kz):
    levels = vs.spectrum(
        vs.cone(a=0.9, b=0.7), mass=mass, omega=omega, kz=kz, j=1.5, levels=1, method=method
    )
    assert_within_error(levels, [0.9 * mass])


@each_method
@pytest.mark.parametrize(
    "case", [{"field": 0.7, "charge": 0.4, "flux": 0.2}, {"yukawa": 3, "mass": 0.5}], ids=str
)
def test_without_an_oscillator_a_boost_adds_kz_squared(method, case):
    string = vortex(1, 0.3)
    rest = pd.concat([vs.spectrum(string, omega=0, s=s, levels=2, **case) for s in (1, -1)])
    moving = vs.spectrum(string, omega=0, kz=1.3, levels=2, method=method, **case)
    assert_within_error(moving, np.hypot(np.sort(rest.energy)[:2], 1.3), rest.error.max())


@each_method
def test_at_rest_both_spins_are_counted_and_told_apart(method):
    levels = vs.spectrum(vs.minkowski(), omega=0.5, kz=0, levels=5, method=method)
    assert list(levels)[-3:] == ["shift", "spin", "error"]
    np.testing.assert_allclose(levels.spin, [1, 1, -1, 1, -1], atol=1e-6)


@each_method
def test_a_degenerate_pair_splits_linearly(method):
    gaps = [
        np.diff(vs.spectrum(vs.minkowski(), omega=0.5, kz=kz, method=method).energy)[1]
        for kz in (1e-7, 1e-4)
    ]
    assert gaps[1] == pytest.approx(1000 * gaps[0], rel=5e-3)


def test_a_near_tie_with_the_next_level_does_not_cost_the_last_its_digits():
    case = {"mass": 0.146046, "omega": 0.00422206, "j": -13.5, "branch": "negative", "kz": 4e-7}
    found = vs.spectrum(vs.minkowski(), **case, levels=14, tol=3e-13)
    other = vs.spectrum(vs.minkowski(), **case, levels=16, tol=3e-13, method="galerkin")[:14]
    assert_within_error(found, other.energy, other.error)


def test_the_flat_band_has_its_bessel_state_and_spin():
    kz, r = 0.7, np.array([0.1, 1, 2.5])

    def upper(order, r):
        return np.sqrt(r) * iv(order, kz * r) * np.exp(-r * r / 4)

    plus, minus = (quad(lambda r, k=k: upper(k, r) ** 2, 0, 20, epsabs=1e-13)[0] for k in (0, 1))
    wave = vs.wavefunction(vs.minkowski(), omega=0.5, kz=kz)
    np.testing.assert_allclose(
        wave.U(r), [upper(0, r), -upper(1, r)] / np.sqrt(plus + minus), atol=1e-8
    )
    np.testing.assert_allclose(wave.V(r), 0, atol=1e-8)
    spin = vs.spectrum(vs.minkowski(), omega=0.5, kz=kz).spin[0]
    assert spin == pytest.approx((plus - minus) / (plus + minus), abs=1e-6)


@pytest.mark.parametrize("kz", [0, 1e-13, 1e-9, 1e-5, 0.7])
def test_degenerate_and_nearly_degenerate_states_are_orthonormal(kz):
    waves = [vs.wavefunction(vs.minkowski(), omega=0.5, kz=kz, n=n) for n in range(4)]
    np.testing.assert_allclose(overlaps(waves, vs.minkowski(), 14), np.eye(4), atol=1e-7)


@each_method
@pytest.mark.parametrize("winding", range(1, 6))
def test_a_string_has_as_many_zero_modes_as_its_winding(method, winding):
    string, zeros = vortex(1, winding=winding, b=0.7), []
    for j in np.arange(winding + 2) - (winding + 1) / 2:
        levels = vs.chiral_spectrum(
            string, yukawa=2, charge=0.2, j=j, levels=1, method=method, tol=1e-7
        )
        zeros += [j] * int(levels.energy[0] <= levels.error[0])
    assert zeros == list(np.arange(winding) - (winding - 1) / 2)


@each_method
@pytest.mark.parametrize(
    ("winding", "j", "shape_mode"),
    [(1, 1, 0.7774728125), (2, 1.5, 0.5385970190), (2, 2.5, 0.9730355350)],
)
def test_supersymmetry_gives_the_shape_modes_of_the_vortex(method, winding, j, shape_mode):
    levels = vs.chiral_spectrum(
        vortex(2, 0, winding), yukawa=2**0.5, charge=0.5, j=j, method=method
    )
    assert list(levels) == ["n", "energy", "energy_normalized", "error"]
    assert levels.energy[0] ** 2 / 2 == pytest.approx(shape_mode, abs=1e-10)


def test_chiral_states_are_orthonormal_and_the_zero_mode_is_that_of_jackiw_and_rossi():
    string, r = vortex(1, 0), np.array([0.3, 1, 3])
    waves = [vs.chiral_wavefunction(string, yukawa=3, n=n) for n in range(3)]
    np.testing.assert_allclose(overlaps(waves, string, 25), np.eye(3), atol=1e-7)
    np.testing.assert_allclose(waves[0].V(r), 0, atol=1e-8)
    exponent = [quad(lambda x: string.P(x) / (2 * x) - 3 * string.X(x), 1, end)[0] for end in r]
    np.testing.assert_allclose(waves[0].U(r) / waves[0].U(1)[0], [np.exp(exponent)] * 2, rtol=1e-7)


@pytest.mark.parametrize(("winding", "j"), [(1, 0), (1, 1), (2, 1.5)])
def test_the_first_massive_mode_appears_at_its_threshold(winding, j):
    string = vortex(1, 0.3, winding)
    onset = find_threshold(string, j, 0).value
    counts = [
        (vs.chiral_spectrum(string, yukawa=x * onset, j=j).energy > 0.1).sum()
        for x in (0.9999, 1.01)
    ]
    assert counts == [0, 1]
    assert find_threshold(string, j + 2, 0).value > onset


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: vs.spectrum(vs.minkowski(), omega=1, kz=0, s=1), "s cannot be given with kz"),
        (lambda: vs.wavefunction(vs.minkowski(), omega=1, kz=1, s=-1), "s cannot be given"),
        (lambda: vs.chiral_spectrum(vortex(1, 0.3), yukawa=1, j=0.5), "does not fit the winding 1"),
        (lambda: vs.chiral_spectrum(vortex(1, 0.3, 2), yukawa=1), "does not fit the winding 2"),
        (lambda: vs.chiral_spectrum(vs.cone(), yukawa=1), "needs the Higgs and gauge fields"),
        (lambda: vs.chiral_spectrum(vortex(1, 0.3), yukawa=0), "not bound"),
    ],
)
def test_a_fermion_that_does_not_fit_is_refused_with_the_cause(call, message):
    with pytest.raises(vs.InputError, match=message):
        call()
