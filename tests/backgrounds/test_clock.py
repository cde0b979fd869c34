"""`clock="far"` rescales t and z by the axis clock's a, and every result must scale with that.

Then E, `vector` and `kz` are divided by a, and `rotation` and `dislocation` are multiplied by it.
"""

import json
import pickle
import re
from dataclasses import replace

import numpy as np
import pytest
from helpers import vortex

import vortex_spectra as vs
from vortex_spectra.backgrounds.kinds import restore
from vortex_spectra.backgrounds.strings.collocation import newton
from vortex_spectra.cli import main
from vortex_spectra.io.parquet import read_parquet, write_parquet
from vortex_spectra.paper.claims.results import NotApplicableError, Results
from vortex_spectra.studies.stages import background

HIGGS = {"potential": "(X1^2 - 1)^2 / 4", "vacuum": [1], "windings": [1], "charges": [[1]]}
STRINGS = {
    "vortex": {"beta": 1},
    "su2_string": {"beta": 1, "beta_2": 3},
    "un_string": {"beta": 1, "beta_2": 3},
    "field_string": HIGGS,
}


@pytest.fixture(scope="module")
def axis():
    return vortex(1, 0.3)


@pytest.fixture(scope="module")
def far():
    return vortex(1, 0.3, clock="far")


@pytest.mark.parametrize("kind", STRINGS)
def test_only_the_lapse_is_rescaled(kind):
    axis, far = (getattr(vs, kind)(**STRINGS[kind], b=0.8, clock=x) for x in ("axis", "far"))
    r = np.array([0, 0.3, 1, 4, 1e3])
    assert abs(axis.a - 1) > 1e-3
    assert far.a == 1 == far.N(1e3)
    assert far.N(r) == pytest.approx(axis.N(r) / axis.a, rel=1e-15)
    for name in ("L", "X", "P", "curvature"):
        np.testing.assert_array_equal(getattr(far, name)(r), getattr(axis, name)(r))
    for name in ("b", "c", "epsilon", "tension", "r_half", "field_errors"):
        assert getattr(far, name) == getattr(axis, name)
    assert re.search("epsilon=.*clock='far'", repr(pickle.loads(pickle.dumps(far))))


@pytest.mark.parametrize(
    "arguments",
    [
        lambda a: {"s": -1, "method": "all"},
        lambda a: {"vector": {"coulomb": -0.2 * a}, "branch": "negative"},
        lambda a: {"vector": "0.2*N*dP/L", "charge": 0.5},
        lambda a: {"kz": 0.7 * a, "dislocation": f"{0.2 / a}*(1 - P)"},
        lambda a: {"s": -1, "rotation": f"{0.3 / a}*(1 - P)"},
        lambda a: {"particle": "boson", "j": 1, "xi": 0.2, "kz": 0.7 * a, "rotation": 0.1 / a},
    ],
)
def test_levels_scale_within_their_errors(axis, far, arguments):
    on_axis = vs.spectrum(axis, omega=0.5, **arguments(axis.a))
    far_away = vs.spectrum(far, omega=0.5, **arguments(1))
    errors = far_away.error + on_axis.error / axis.a
    for name in ("energy", "cone_energy"):
        assert ((far_away[name] - on_axis[name] / axis.a).abs() <= errors).all()
    assert (far_away.error <= 1e-10 * far_away.energy.abs()).all()
    assert list(far_away.energy_normalized) == list(far_away.energy)
    assert list(far_away["shift"]) == pytest.approx(list(on_axis["shift"]), abs=3e-10)


def test_the_cone_is_the_textbooks(far):
    levels = vs.spectrum(far, omega=0, vector={"coulomb": -0.3}, levels=1)
    assert levels.cone_energy[0] == pytest.approx(np.sqrt(1 - (0.3 * far.b / 0.5) ** 2), rel=1e-10)


def test_the_lapse_is_within_its_error_of_a_finer_solution_and_exact_far_away(far):
    grid = far.state.grid
    finer = newton(far.state.on(replace(grid, size=2 * grid.size, end=1.2 * grid.end)), 1e-11)
    r = np.linspace(0, 0.99 * far.cone_radius, 200)
    deviation = np.abs(far.N(r) / vs.Vortex(finer, 0, (0, 0), clock="far").N(r) - 1)
    assert (deviation <= far.uncertainty(r)[0]).all()
    assert far.cone_uncertainty()[0] == 0


def test_observables_and_derivatives_scale(axis, far):
    # The power of a by which each value on the axis clock exceeds that on the far clock.
    powers = {"rms_radius": 0, "dE_dkz": 0, "dE_dvector_constant": 0}
    powers |= {"dE_dflux": 1, "dE_dmass": 1, "dE_drotation": 2}
    common = {"particle": "boson", "omega": 0.5, "j": 1, "levels": 2, "observables": list(powers)}
    on_axis = vs.spectrum(axis, **common, kz=0.7 * axis.a, rotation=0.1 / axis.a)
    far_away = vs.spectrum(far, **common, kz=0.7, rotation=0.1)
    for name, power in powers.items():
        expected = on_axis[name] / axis.a**power
        assert list(far_away[name]) == pytest.approx(list(expected), rel=1e-7), name


def test_chiral_modes_scale(axis, far):
    on_axis, far_away = (vs.chiral_spectrum(x, yukawa=4).energy for x in (axis, far))
    assert list(far_away) == pytest.approx(list(on_axis / axis.a), abs=1e-9)


@pytest.mark.parametrize("particle", ["fermion", "boson"])
def test_scattering_is_the_same_at_the_same_physical_energy(axis, far, particle):
    def beam(a):
        return {"particle": particle, "energy": 1.5 * a, "vector": f"{-0.3 * a}*exp(-r^2)"}

    on_axis, far_away = vs.phase_shifts(axis, **beam(axis.a)), vs.phase_shifts(far, **beam(1))
    assert abs(far_away.phase_shift - on_axis.phase_shift)[0] <= (far_away.error + on_axis.error)[0]
    on_axis = vs.cross_section(axis, **beam(axis.a), angles=[0.5, 2])
    far_away = vs.cross_section(far, **beam(1), angles=[0.5, 2])
    assert list(far_away.cross_section) == pytest.approx(list(on_axis.cross_section), rel=1e-8)


def test_equal_scalar_and_vector_potentials_bind_on_the_far_clock():
    linear = {"omega": 0, "scalar": "0.1*r", "vector": "0.1*r"}
    axis, far = vortex(4, b=0.8), vortex(4, b=0.8, clock="far")
    with pytest.raises(vs.InputError, match=r"Klein's paradox.*clock='far'"):
        vs.spectrum(axis, **linear)
    expected = vs.spectrum(axis, **linear | {"vector": {"linear": 0.1 * axis.a}}).energy / axis.a
    assert list(vs.spectrum(far, **linear).energy) == pytest.approx(list(expected), rel=2e-10)


def test_a_scan_takes_the_clock_and_resolves_parts_with_it(axis):
    section = {"kind": "vortex", "beta": 1, "epsilon": 0.3, "resolve": ["both", "lapse"]}
    table = vs.scan(section | {"clock": ["axis", "far"]}, omega=0.5, levels=1)
    on_axis, far_away = (table[table.clock == x] for x in ("axis", "far"))
    assert list(far_away.a) == [1, 1]
    assert list(far_away.energy) == pytest.approx(list(on_axis.energy / axis.a), rel=2e-10)


def test_a_stored_string_keeps_its_clock(tmp_path, axis, far):
    common = {
        "kind": "vortex",
        "beta": [1.0],
        "epsilon": [0.3],
        "winding": [1],
        "resolve": ["both"],
    }
    sections = {"default": common, "distant": common | {"clock": ["far"]}}
    write_parquet(tmp_path / "rows.parquet", background.compute(sections, range(2)), {})
    rows = read_parquet(tmp_path / "rows.parquet")
    assert [restore(row).N(0) for _, row in rows.iterrows()] == [axis.N(0), far.N(0)]


def test_the_papers_numbers_are_not_judged_on_another_clock(far):
    oscillator = {"mass": 1, "omega": 0.5, "j": 0.5, "s": 1, "branch": "positive"}
    levels = vs.scan(far, **oscillator, levels=1)
    study = {"galerkin": None, "oscillator": oscillator, "tol": 1e-10}
    results = Results({"channels": levels, "channels_unsolved": levels[:0]}, {"channels": study}, 1)
    with pytest.raises(NotApplicableError, match="another clock"):
        results.rows("channels")


def test_the_flag(capsys, axis):
    string = ["--beta", "1", "--epsilon", "0.3", "--clock", "far", "--format", "json"]
    main(["vortex", *string])
    assert json.loads(capsys.readouterr().out)["a"] == 1
    main(["levels", *string, "--omega", "0.5", "--levels", "1"])
    expected = vs.spectrum(axis, omega=0.5, levels=1).energy_normalized[0]
    assert json.loads(capsys.readouterr().out)[0]["energy"] == pytest.approx(expected, rel=2e-10)


@pytest.mark.parametrize("kind", STRINGS)
def test_an_unknown_clock_is_refused(kind):
    with pytest.raises(vs.InputError, match="clock must be one of axis, far, not 'infinity'"):
        getattr(vs, kind)(**STRINGS[kind], b=0.8, clock="infinity")
