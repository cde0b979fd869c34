import math

import numpy as np
import pytest
from helpers import vortex

import vortex_spectra as vs
from vortex_spectra.solvers.states import States


def test_the_threshold_state_of_the_cone_is_the_closed_form():
    a, k, w = 0.9, 1.5 / 0.6, 0.4
    wave = vs.wavefunction(vs.cone(a=a, b=0.6), omega=w, j=1.5)
    r = np.array([0, 1e-9, 0.1, 1, 3, 7, 40])
    norm = math.sqrt(2 * a * w ** (k + 0.5) / math.gamma(k + 0.5))
    np.testing.assert_allclose(wave.U(r), norm * r**k * np.exp(-w * r**2 / 2), atol=1e-9)
    np.testing.assert_allclose(wave.V(r), 0, atol=1e-9)
    assert wave.mean_radius == pytest.approx(math.gamma(k + 1) / math.gamma(k + 0.5) / w**0.5)


@pytest.mark.parametrize("branch", ["positive", "negative"])
@pytest.mark.parametrize("s", [1, -1])
def test_a_state_solves_the_radial_system_and_has_n_nodes(branch, s):
    string, h, r = vortex(1, 0.3), 1e-4, np.linspace(0.05, 7, 300)
    wave = vs.wavefunction(string, omega=0.5, s=s, n=3, branch=branch)
    U, V, local = wave.U(r), wave.V(r), wave.energy / string.N(r)
    dU, dV = ((f(r + h) - f(r - h)) / (2 * h) for f in (wave.U, wave.V))
    B = 0.5 * r - s / 2 / string.L(r)
    np.testing.assert_allclose(dU, -B * U + (local + 1) * V, atol=1e-5)
    np.testing.assert_allclose(dV, B * V - (local - 1) * U, atol=1e-5)
    np.testing.assert_allclose(wave.density(r), (U**2 + V**2) / string.N(r))
    large = U if branch == "positive" else V
    assert large[0] > 0
    assert np.count_nonzero(np.diff(large > 0)) == 3


def test_a_negative_radius_is_refused():
    with pytest.raises(vs.InputError, match="not negative"):
        vs.wavefunction(vs.minkowski(), omega=1).U(-1)


@pytest.mark.parametrize(("offset", "detuning"), [(1e-11, 1e-11), (1e-6, 0.0)])
def test_a_state_knows_how_far_its_energy_is_off_or_mends_it(offset, detuning):
    solution = vs.wavefunction(vs.minkowski(), omega=0.5)._solution
    levels = solution.levels.take(slice(1))._replace(energy=np.array([1.0 + offset]))
    states = States(solution.particle.system, solution.window, levels, 16)
    assert states.detuning[0] == pytest.approx(detuning, rel=0.05, abs=0)
    exact = np.sqrt(states.r) * np.exp(-(states.r**2) / 4)
    assert np.abs(states.spinors[0, 0] - exact).max() < 1e-10
