"""A study's table equals the direct calls, and a figure or a typeset table equals its table."""

import numpy as np
import pandas as pd
import pytest
from helpers import vortex

import vortex_spectra as vs
from vortex_spectra.display.results_table import bound, study_table
from vortex_spectra.studies.config.model import Study
from vortex_spectra.studies.stages import background, scattering, waves

STRING = {"kind": "vortex", "beta": 1, "epsilon": 0.3}
WELL = {"omega": 0, "vector": {"coulomb": 0.3, "constant": 0.2}, "branch": "negative"}


def test_a_scans_levels_equal_the_direct_call():
    table = vs.scan(STRING, **WELL, observables="mean_radius")
    direct = vs.spectrum(vortex(1, 0.3), **WELL, observables="mean_radius")
    pd.testing.assert_frame_equal(table[direct.columns], direct, rtol=1e-9, atol=1e-11)
    assert list(table.edge) == pytest.approx([0.2 - vortex(1, 0.3).a] * 3)


def test_a_studys_phases_equal_the_direct_call():
    beam = {"energy": [1.5, 2], "j": -0.5, "charge": 0.3}
    study = Study.model_validate({"background": STRING, "scattering": beam}).model_dump()
    strings = background.compute(study["background"], [0])
    found = {x: waves.compute(strings, study, [0, 1], x) for x in ("pruefer", "second_order")}
    table, direct = (
        scattering.compute(strings, study, **found)[0],
        vs.phase_shifts(vortex(1, 0.3), **beam),
    )
    pd.testing.assert_frame_equal(table[direct.columns], direct, rtol=1e-9, atol=1e-11)


def test_the_cones_marks_and_the_edge_are_in_the_unit_of_the_levels():
    table = vs.scan(vs.cone(a=0.5, b=0.8), omega=0, vector={"coulomb": -0.1})
    levels, marks, edge = (line.get_ydata() for line in vs.plot(table).axes[0].lines)
    np.testing.assert_allclose([levels, marks], [2 * table.energy] * 2)
    np.testing.assert_allclose(edge, 1)


def test_no_line_crosses_a_case_that_lacks_its_level():
    table = vs.scan(vs.minkowski(), omega=[1, 2, 3, 4], levels=2).query(
        "not (omega == 2 and n == 1)"
    )
    whole, cut = (line.get_xdata() for line in vs.plot(table, y="energy").axes[0].lines)
    np.testing.assert_array_equal(whole, [1, 2, 3, 4])
    np.testing.assert_array_equal(cut, [1, np.nan, 3, 4])


def test_a_bound_is_rounded_up():
    assert [bound(x) for x in (2.1e-10, 9.5e-3)] == ["< 3e-10", "< 1e-02"]


def test_an_observable_is_rounded_to_its_own_error():
    given = {"background": STRING, "oscillator": {"omega": 0.5}, "observables": ["mean_radius"]}
    table = vs.scan(STRING, omega=0.5, observables="mean_radius")
    table = table.assign(mean_radius=1.23456789, mean_radius_error=2e-4)
    typeset = study_table(table, Study.model_validate(given).model_dump())
    assert set(typeset.rows.mean_radius) == {"1.2346(3)"}
