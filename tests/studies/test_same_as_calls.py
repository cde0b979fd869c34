"""A study's table equals the direct calls."""

import pandas as pd
import pytest
from helpers import vortex

import vortex_spectra as vs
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
        scattering.compute(strings, study, **found)[0].results,
        vs.phase_shifts(vortex(1, 0.3), **beam),
    )
    pd.testing.assert_frame_equal(table[direct.columns], direct, rtol=1e-9, atol=1e-11)
