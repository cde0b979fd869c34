"""Hard walls and rings, against closed forms and two other programs."""

import numpy as np
import pandas as pd
import pytest
from helpers import (
    DATA,
    assert_within_error,
    background_of,
    each_method,
    reference_cases,
    regular_core,
    vortex,
)
from scipy.optimize import brentq
from scipy.special import jv, yv

import vortex_spectra as vs
from vortex_spectra.arrays import gauss_panels
from vortex_spectra.levels.methods import solve
from vortex_spectra.particles.oscillator import Oscillator

FLAT, C = vs.minkowski(), 137.03599907


def zeros(function, start, stop, count):
    x = np.linspace(start, stop, 4000)
    changes = np.flatnonzero(np.diff(np.sign(function(x))))[:count]
    return np.array([brentq(function, x[i], x[i + 1], xtol=1e-15) for i in changes])


@each_method
@pytest.mark.parametrize("case", reference_cases("walls"), ids=lambda x: str(x["arguments"]))
def test_levels_meet_the_reference(case, method):
    levels = vs.spectrum(background_of(case), **case["arguments"], method=method)
    assert_within_error(levels, case["energies"], case["uncertainty"])


@each_method
@pytest.mark.parametrize("radius", [0.01, 1, 1000])
def test_a_massless_disc_has_its_bessel_levels(method, radius):
    exact = zeros(lambda x: jv(0, x) - jv(1, x), 0.1, 9, 3)
    assert exact[:2] == pytest.approx([1.4346956508, 4.6801025541], abs=1e-10)
    levels = vs.spectrum(FLAT, mass=0, omega=0, wall=radius, method=method)
    assert_within_error(levels, exact / radius)


@each_method
@pytest.mark.parametrize(("inner", "outer"), [(1, 2), (0.01, 0.0101), (990, 1000), (0.01, 1000)])
def test_a_massless_ring_has_its_bessel_levels(method, inner, outer):
    def determinant(E):
        """U ∝ Z₀ and V ∝ -Z₁, with U = V at the inner wall and U = -V at the outer."""
        (a, b), (c, d) = (
            [Z(0, E * r) + side * Z(1, E * r) for Z in (jv, yv)]
            for r, side in ((inner, 1), (outer, -1))
        )
        return a * d - b * c

    exact = zeros(determinant, 0.1 / (outer - inner), 12 / (outer - inner), 3)
    levels = vs.spectrum(FLAT, mass=0, omega=0, inner_wall=inner, wall=outer, method=method)
    assert_within_error(levels, exact, 1e-13 * exact)
    if outer == 2:
        assert list(exact[:2]) == pytest.approx([1.5608168050, 4.7189751580], abs=1e-10)


@each_method
def test_the_oscillator_in_a_bag(method):
    levels = vs.spectrum(FLAT, omega=0.5, wall=2, method=method)
    assert_within_error(levels, [1.1586913256, 2.5715378753, 4.0696937913], 1e-10)


@each_method
@pytest.mark.parametrize("s", [1, -1])
@pytest.mark.parametrize("branch", ["positive", "negative"])
def test_a_dirichlet_wall_on_the_cone_has_the_zeros_of_a_bessel_function(method, s, branch):
    exact = np.hypot(1, zeros(lambda x: jv(abs(1.5 / 0.8 - s / 2), x), 1, 20, 3) / 3)
    if branch == "negative":
        # Where V leads, a state with U = 0 meets the wall's condition at E = -M.
        exact = -(np.append(1, exact[:2]) if s < 0 else exact)
    case = {"omega": 0, "j": 1.5, "s": s, "branch": branch, "wall_kind": "dirichlet"}
    assert_within_error(vs.spectrum(vs.cone(b=0.8), **case, wall=3, method=method), exact)


@each_method
def test_a_far_wall_changes_nothing_but_may_hold_a_state_of_its_own(method):
    case = {"omega": 0.5, "wall": 1000, "method": method}
    assert_within_error(vs.spectrum(FLAT, **case), np.sqrt([1, 3, 5]))
    on_wall = vs.spectrum(FLAT, **case, wall_kind="dirichlet", branch="negative")
    assert_within_error(on_wall, -np.sqrt([1, 3, 5]))


@each_method
def test_an_inner_wall_alone_hides_the_axis(method):
    case = {"omega": 0.5, "inner_wall": 1, "method": method}
    steep = vs.spectrum(FLAT, **case, vector=lambda r: -2 / r**3)
    smoothed = vs.spectrum(FLAT, **case, vector=lambda r: -2 / np.maximum(r, 0.9) ** 3, wall=12)
    assert_within_error(steep, smoothed.energy, smoothed.error)


@each_method
def test_a_function_need_only_be_known_between_the_walls(method):
    case = {"omega": 0, "inner_wall": 1, "wall": 2, "method": method}
    exact = vs.spectrum(FLAT, **case, scalar={"linear": 0.3})
    found = vs.spectrum(FLAT, **case, scalar=lambda r: 0.3 * r if 1 <= r <= 2 else np.inf)
    assert_within_error(found, exact.energy, exact.error)


@each_method
@pytest.mark.parametrize("potential", ["oscillator", "well"])
def test_the_levels_of_dftatom(method, potential):
    model = {"vector": {"quadratic": 1 / (2 * C)}, "wall": 12}
    if potential == "well":
        model = {"wall": 10, "wall_kind": "dirichlet"}
    table = pd.read_csv(DATA / "dftatom.csv").query("potential == @potential")
    for kappa, rows in table.groupby("kappa"):
        channel = {"j": abs(kappa) - 0.5, "s": -np.sign(kappa), "flux": -0.5, "levels": len(rows)}
        levels = vs.spectrum(FLAT, mass=C, omega=0, **channel, **model, method=method, tol=5e-13)
        assert list(levels.n) == list(rows.nodes)
        assert list(C * (levels.energy - C)) == pytest.approx(list(rows.hartree), abs=2e-8)


def test_cone_energy_has_its_walls_at_the_same_radii():
    case, core = {"omega": 0.5, "s": -1, "inner_wall": 0.5, "wall": 3}, regular_core()
    solved = vs.spectrum(vs.cone(a=core.a, b=core.b), **case).energy
    assert list(vs.spectrum(core, **case).cone_energy) == pytest.approx(list(solved), abs=1e-9)


@pytest.mark.parametrize("more", [{}, {"kz": 0.7}, {"branch": "negative"}], ids=str)
@pytest.mark.parametrize("kind", ["bag", "dirichlet"])
def test_states_meet_the_walls_and_are_orthonormal_between_them(kind, more):
    string, case = vortex(1, 0.3), {"omega": 0.5, "inner_wall": 1, "wall": 3, "wall_kind": kind}
    waves = [vs.wavefunction(string, **case, **more, n=n) for n in range(3)]
    r, dr = (x.ravel() for x in gauss_panels(np.linspace(0, 4, 17), 12))
    spinors = np.array([np.vstack([wave.U(r), wave.V(r)]) for wave in waves])
    overlaps = np.einsum("acr,bcr,r->ab", spinors, spinors, dr / string.N(r))
    np.testing.assert_allclose(overlaps, np.eye(3), atol=1e-7)
    for wave in waves:
        expected = wave.V([1, 3]) * [1, -1] * (kind == "bag")
        np.testing.assert_allclose(wave.U([1, 3]), expected, atol=1e-8)
        assert not wave.density([0, 0.999, 3.001]).any()


def test_a_study_scans_the_radii_and_the_filter_keeps_every_state():
    table = vs.scan(vortex(1, 0.3), omega=0.5, wall=[2, 3], inner_wall=[0.5, 1], method="all")
    assert list(table.solvers) == [3] * 12
    assert (table.groupby(["inner_wall", "n"]).energy.diff().dropna() < 0).all()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"vector": {"quadratic": 0.1}}, "only resonances.*give wall="),
        ({"inner_wall": 2, "wall": 1}, "must lie inside"),
        ({"wall_kind": "dirichlet"}, "no wall or inner_wall"),
        ({"wall": 1, "wall_kind": "soft"}, "one of bag, dirichlet"),
        ({"wall": 0}, "wall must be positive"),
        ({"wall": 1, "levels": None}, "confined"),
    ],
)
def test_a_wall_that_cannot_be_is_refused(arguments, message):
    with pytest.raises(vs.InputError, match=message):
        vs.spectrum(FLAT, omega=0, **arguments)


@each_method
@pytest.mark.parametrize(("b", "flux"), [(7 / 6, 0), (1, 0.2)])
def test_a_coulomb_term_with_a_small_kappa_of_the_sign_of_sj_has_its_closed_form(method, b, flux):
    n = np.arange(3) + np.sqrt(((0.5 - flux) / b) ** 2 - 0.04)
    levels = vs.spectrum(vs.cone(b=b), omega=0, flux=flux, vector={"coulomb": -0.2}, method=method)
    assert_within_error(levels, n / np.hypot(n, 0.2))


def test_a_shrinking_core_tends_to_that_closed_form():
    cores = [vs.regular_core(1, 7 / 6, 0, r_c) for r_c in (1e-2, 1e-4, 1e-6)]
    found = [vs.spectrum(x, omega=0, vector={"coulomb": -0.2}, levels=1) for x in cores]
    assert [x.energy[0] for x in found] == pytest.approx([0.885732, 0.884474, 0.884435], abs=1e-6)
    assert found[0].cone_energy[0] == pytest.approx(0.8844332774, abs=1e-10)


@each_method
@pytest.mark.parametrize(
    ("mass", "omega", "walls"),
    [
        (0.05, 14646.2, {"inner_wall": 2.44929, "wall": 2.73778}),
        (0.149265, 6699.49, {"inner_wall": 917.288, "wall": 1000}),
        (0.334214, 4.83658, {"wall": 1000}),
    ],
)
def test_a_state_that_clings_to_a_wall_has_the_rest_energy(method, mass, omega, walls):
    case = {"mass": mass, "omega": omega, "j": -2.5, "s": -1, "branch": "negative", "levels": 2}
    found = vs.spectrum(vs.cone(b=0.5), **case, **walls, wall_kind="dirichlet", method=method)
    assert abs(found.energy[0] + mass) <= found.error[0] <= 1e-10 * mass


@pytest.mark.parametrize("method", ["pruefer", "second_order"])
def test_levels_pass_through_the_other_continuum_inside_a_wall(method):
    """Without mass and at j = flux the phase is ∫(E - vector) dr, and the bag adds π/2."""
    ring = {"mass": 0, "omega": 0, "flux": 0.5, "inner_wall": 1, "wall": 13}
    found = vs.spectrum(vs.minkowski(), **ring, vector={"quadratic": 1}, method=method)
    assert_within_error(found, (732 + np.pi * (np.arange(3) + 0.5)) / 12)


LIGHT_STATES = {"mass": 0.08, "omega": 0, "j": -17.5, "kz": 1e-4, "levels": 2, "branch": "negative"}
TINY_RING = {"inner_wall": 0.01, "wall": 0.0101, "wall_kind": "dirichlet"}


@each_method
def test_two_states_on_the_walls_of_a_tiny_ring_count_as_near_zero(method):
    """Their energy is a millionth of the next level's, whose rounding they share."""
    found = vs.spectrum(vs.cone(b=0.05), **TINY_RING, **LIGHT_STATES, method=method)
    assert list((found.energy + 0.08).abs() <= found.error) == [True, True]
    assert found.error.max() < 1e-8


def test_rounding_is_not_blamed_on_an_exact_background():
    with pytest.raises(vs.ConvergenceError, match="Rounding limits"):
        vs.spectrum(vs.cone(b=0.05), **TINY_RING, **LIGHT_STATES, method="second_order", tol=1e-12)


@each_method
def test_a_zero_mode_on_a_wall_is_zero_within_its_error(method):
    hole = {"inner_wall": 5.75, "wall_kind": "dirichlet", "branch": "negative", "levels": 1}
    case = {"mass": 0, "omega": 20, "j": 1.5, "field": 0.01, "kz": np.linspace(1, 1.3, 20)}
    found = vs.scan(
        vs.regular_core(0.87, 0.06, 0.67, 0.78), **case, **hole, method=method, tol=1e-11
    )
    assert len(found) == 20
    assert (found.energy.abs() <= found.error).all()


@each_method
def test_a_wall_that_holds_no_state_leaves_the_crowded_levels_in_front_of_it(method):
    """They lie a millionth apart, far above the rest energy at which a clinging state would."""
    case = {"mass": 0.1, "omega": 1e4, "j": 10.5, "branch": "negative", "levels": 1}
    case |= {"inner_wall": 1000, "wall_kind": "dirichlet"}
    one = [vs.spectrum(vs.cone(b=0.05), **case, s=s) for s in (1, -1)]
    best = max(one, key=lambda levels: levels.energy[0])
    found = vs.spectrum(vs.cone(b=0.05), **case, kz=0, method=method)
    assert abs(found.energy[0] - best.energy[0]) <= found.error[0] + best.error[0]


@each_method
def test_two_states_that_cling_to_a_wall_are_told_apart_across_a_deep_barrier(method):
    case = {"mass": 20.0, "omega": 0.24034852548853847, "j": -11.5, "branch": "negative"}
    case |= {"inner_wall": 893.5553410298044, "wall": 1000.0, "wall_kind": "dirichlet"}
    string = vs.vortex(0.05, 0.1202224526, 5)
    case["kz"] = -0.001096240223419435
    with pytest.warns(UserWarning, match="spin is NaN where a level is degenerate"):
        found = vs.spectrum(string, **case, levels=7, method=method)
    np.testing.assert_allclose(found.energy[:2], -string.a * np.hypot(20, 0.00109624 / string.a))
    # The pair is degenerate, so the table has no spin. Its states are still one of each channel.
    states = solve(Oscillator.make(string, **case), 7, method, 1e-10).states
    spins = states.probabilities().sum(axis=-1) @ [1, -1, 1, -1]
    np.testing.assert_allclose(spins[:2], [1, -1], atol=1e-6)
