"""Seeded properties over the supported domain."""

import numpy as np
from helpers import METHODS, vortex
from hypothesis import given
from hypothesis import strategies as st

import vortex_spectra as vs
from vortex_spectra.arrays import gauss_panels


def spread(low, high):
    return st.floats(0, 1).map(lambda x: low * (high / low) ** x)


@st.composite
def oscillators(draw):
    mass = draw(spread(0.05, 20))
    return {
        "mass": mass,
        "omega": draw(spread(1e-4, 1e3)) / mass,
        "j": draw(st.integers(-21, 20)) + 0.5,
        "s": draw(st.sampled_from([1, -1])),
        "branch": draw(st.sampled_from(["positive", "negative"])),
    }


strings = st.builds(vortex, spread(0.05, 100), winding=st.integers(1, 5), b=spread(0.05, 1))


@given(spread(0.5, 2), spread(0.05, 1), oscillators(), st.integers(1, 41), st.sampled_from(METHODS))
def test_the_cone_has_the_spectrum_that_the_paper_derives(a, b, case, count, method):
    index = case["j"] / b - case["s"] / 2
    quanta = 2 * np.arange(count + 1) + abs(index) - case["s"] * index
    exact = a * np.sqrt(case["mass"] ** 2 + 2 * case["mass"] * case["omega"] * quanta)
    if case["branch"] == "negative":
        exact = -exact[quanta > 0]
    levels = vs.spectrum(vs.cone(a=a, b=b), **case, levels=count, method=method)
    assert (np.abs(levels.energy - exact[:count]) <= levels.error).all()
    np.testing.assert_allclose(levels.cone_energy, exact[:count], rtol=1e-14)


@given(strings, oscillators(), st.integers(1, 12))
def test_the_three_solvers_agree_within_their_errors(string, case, count):
    first, *others = (vs.spectrum(string, **case, levels=count, method=m) for m in METHODS)
    assert (np.diff(first.energy.abs()) > 0).all()
    for other in others:
        assert ((other.energy - first.energy).abs() <= other.error + first.error).all()
        assert (other.error <= 1e-10 * other.energy.abs()).all()


@given(spread(0.01, 100), oscillators(), st.sampled_from(METHODS))
def test_stretching_all_lengths_divides_all_energies(factor, case, method):
    core, wide = (vs.regular_core(0.94, 0.72, 0.35 * k, 1.2 * k) for k in (1, factor))
    slow = case | {"mass": case["mass"] / factor, "omega": case["omega"] / factor}
    original, scaled = vs.spectrum(core, **case), vs.spectrum(wide, **slow, method=method)
    np.testing.assert_allclose(factor * scaled.energy, original.energy, rtol=2e-10)


@given(strings, oscillators(), st.integers(0, 6))
def test_states_are_orthonormal_under_the_weight(string, case, n):
    flipped = {"branch": "negative" if case["branch"] == "positive" else "positive"}
    waves = [
        vs.wavefunction(string, **case, n=n),
        vs.wavefunction(string, **case, n=n + 1),
        vs.wavefunction(string, **case | flipped, n=n),
    ]
    radii = [wave.mean_radius for wave in waves]
    edges = np.append(0, np.geomspace(1e-4 * min(radii), 40 * max(radii), 1000))
    r, dr = (array.ravel() for array in gauss_panels(edges, 5))
    spinors = np.array([[wave.U(r), wave.V(r)] for wave in waves])
    overlaps = np.einsum("acr,bcr,r->ab", spinors, spinors, dr / string.N(r))
    np.testing.assert_allclose(overlaps, np.eye(3), atol=1e-6)
