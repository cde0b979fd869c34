"""Nothing that a user types is dropped unread, and a message says what to write instead."""

import io
import sys
import threading

import numpy as np
import pandas as pd
import pytest
from helpers import ROOT, vortex

import vortex_spectra as vs
from vortex_spectra import progress
from vortex_spectra.cli import main
from vortex_spectra.solvers.levels import run_solver
from vortex_spectra.studies.config.load import load_settings

CONE = "background: {kind: cone, b: 0.8}"


@pytest.fixture
def load(tmp_path):
    def load(*lines):
        path = tmp_path / "study.yaml"
        path.write_text("\n    ".join(["paper: false\nstudies:\n  mine:", *lines]))
        return load_settings(ROOT / "config/config.yaml", path)["studies"]["mine"]

    return load


def test_each_slip_of_a_line_is_named(load):
    with pytest.raises(vs.InputError) as caught:
        load(CONE, "oscillator: {omega: 0.1, 0.5, 1, flux:0.3, s: -1, field: 1,5}")
    for words in ("'0.5'", "'1'", "'5'", "in brackets", "with a point", "'flux: 0.3'"):
        assert words in str(caught.value)


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        (["background: {kind: cone, b: 0.8, a:0.9}", "oscillator: {omega: 1}"], "'a: 0.9'"),
        (["background: {kind:cone}", "oscillator: {omega: 1}"], "a colon and a space"),
        ([CONE, "oscillator: {omega: 1, vector: {coulomb:-0.2}}"], "'coulomb: -0.2'"),
        ([CONE, "oscillator: {omega: 1, flx}"], "Did you mean 'flux'"),
        ([CONE, "oscillator:", "  omega: 0.1, 0.5"], "list in brackets"),
        ([CONE, "oscillator: {omega: {from: 1, to: 2, step: 0.5}}"], "as count"),
        ([CONE, "oscillator: {omega: 1}", "method: galerkin"], "runs all three solvers"),
        ([CONE, "oscillator: {omega: 1, alpha: 0.8}"], "α is b"),
        ([CONE, "oscillator:\n\tomega: 1"], "line 6.*Replace the tabs"),
        ([CONE, "oscillator: {omega: 1, chirality: 1}"], "'chirality'. The choices"),
    ],
)
def test_a_slip_is_answered_with_what_to_write(load, lines, message):
    with pytest.raises(vs.InputError, match=message):
        load(*lines)


def test_a_known_key_may_be_empty_and_all_levels_may_be_asked_for(load):
    study = load(CONE, "oscillator: {omega: 1, flux: , vector: {coulomb: }}", "levels: all")
    assert set(study["oscillator"]) == {"mass", "omega", "j", "s", "branch"}
    assert study["levels"] is None
    assert len(vs.spectrum(vortex(1, 0.3), mass=0, omega=0, yukawa=4, levels="all")) == 3


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: vs.cone(0.8), r"0.8 has none. For a deficit angle write cone\(b=0.8\)"),
        (lambda: vs.cone(1, 0.8), "cone takes its arguments by name"),
        (lambda: vs.su2_string(1, 3, b=0.8), "The names are beta, beta_2"),
        (lambda: vs.spectrum(vs.minkowski(), 0.5), "after background by name, but 0.5"),
    ],
)
def test_a_number_without_its_name_is_refused(call, message):
    with pytest.raises(vs.InputError, match=message):
        call()


@pytest.mark.parametrize(
    ("span", "values"),
    [
        ((-0.3, 0.6, 10), np.arange(-3, 7) / 10),
        ((-0.07, 0.21, 29), np.arange(-7, 22) / 100),
        ((-1 / 3, 2 / 3, 4), [-1 / 3, 0, 0.33333333333333, 2 / 3]),
    ],
)
def test_a_range_passes_through_zero_and_round_values(span, values):
    span = dict(zip(("from", "to", "count"), span, strict=True))
    table = vs.scan(vs.minkowski(), omega=1, vector={"constant": span}, levels=1)
    assert list(table.vector_constant) == list(values)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: vs.cone(alpha=0.8), "α is b"),
        (lambda: vs.spectrum(vs.cone(), omega=1, l=0), r"j = l \+ 1/2"),
        (lambda: vs.scan(vs.cone(), omega=1, l=[0, 1]), r"j = l \+ 1/2"),
        (lambda: vs.spectrum(vs.cone()), "needs the argument omega"),
        (lambda: vs.spectrum(vs.cone(), omega=[1, 2]), "use vs.scan"),
        (lambda: vs.cone(b=np.array([0.5, 1])), "use vs.scan"),
        (lambda: vs.scan(vs.cone(), omega=1, b=[0.5, 1]), "kind: cone, b: "),
        (lambda: vs.scan(vs.cone(), omega=pd.DataFrame([[5, 6]])), "one of its columns"),
        (lambda: vs.chiral_wavefunction(vortex(1, 0.3), yukawa=4, n=9), r"are n = 0 to \d\.$"),
    ],
)
def test_a_wrong_call_is_answered_with_what_to_write(call, message):
    with pytest.raises(vs.InputError, match=message):
        call()


def test_a_message_names_what_really_happened():
    with pytest.raises(vs.ConvergenceError, match="galerkin solver does not apply"):
        vs.spectrum(vs.minkowski(), omega=0, scalar={"coulomb": -0.5}, method="galerkin")
    with pytest.warns(vs.AccuracyWarning, match="^The potential's data limits"):
        vs.scan(vs.minkowski(), omega=0.5, vector=lambda r: np.float32(-np.exp(-r * r)))


def test_a_scan_of_cross_sections_warns_of_inexact_phases_as_the_direct_call_does():
    case = {"energy": 1.5, "angles": [1.0], "vector": lambda r: np.float32(-np.exp(-r * r))}
    with pytest.warns(vs.AccuracyWarning, match="limit the phases") as warned:
        vs.cross_section(vs.minkowski(), **case)
        vs.scan(vs.minkowski(), **case)
    direct, scanned = (str(x.message) for x in warned)
    assert scanned == direct


@pytest.mark.parametrize("where", ["terminal", "file", "nowhere"])
def test_a_bar_is_shown_only_where_it_can_be_redrawn(monkeypatch, where):
    members = {"isatty": lambda _: where == "terminal"}
    stream = type("Stream", (io.StringIO,), members)()
    monkeypatch.setattr(sys, "stdout", stream)
    monkeypatch.setattr(sys, "stderr", None if where == "nowhere" else stream)
    vs.scan(vs.cone(), omega=[1, 2])
    assert stream.getvalue() == ""
    monkeypatch.setattr(progress, "DELAY", 0)
    vs.scan(vs.cone(), omega=range(1, 3))
    assert ("0/5" in stream.getvalue()) == (where == "terminal")


@pytest.mark.parametrize("call", [vs.spectrum, vs.wavefunction, vs.scan])
def test_a_bar_is_drawn_during_one_long_solve(monkeypatch, call):
    drawn = threading.Event()

    class Terminal(io.StringIO):
        def isatty(self):
            return True

        def write(self, text):
            if "%" in text:
                drawn.set()

    def slow_solver(*arguments):
        assert drawn.wait(30)
        return run_solver(*arguments)

    monkeypatch.setattr(sys, "stderr", Terminal())
    monkeypatch.setattr(progress, "DELAY", 0.2)
    monkeypatch.setattr(progress, "TICK", 0.05)
    monkeypatch.setattr("vortex_spectra.levels.solve.run_solver", slow_solver)
    call(vs.cone(), omega=1)


def test_a_run_on_windows_names_wsl(monkeypatch, capsys):
    monkeypatch.setattr(sys, "platform", "win32")
    assert main(["run", "study.yaml"]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert "WSL" in line
