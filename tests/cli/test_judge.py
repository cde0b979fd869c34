"""The command `judge`, which must give what `run` gives."""

import pandas as pd
import pytest

from vortex_spectra.cli import main

STUDIES = """
title: Two studies
studies:
  trap:
    background: {kind: cone, b: [0.8, 1/2]}
    oscillator: {omega: 0.5, s: -1, vector: {coulomb: [0, -2]}}
    claims:
      - {source: Eq. (1), rows: {vector_coulomb: 0}, formula: sqrt(2 + 2*n + 1/b)}
      - {source: Eq. (2), rows: {vector_coulomb: 0}, formula: sqrt(4 + 2*n + 1/b)}
"""


@pytest.fixture
def call(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def call(command, *options, text=STUDIES, status=0):
        (tmp_path / "paper.yaml").write_text(text)
        code = main([command, "paper.yaml", *options])
        said = capsys.readouterr()
        assert code == status, said.err
        return said

    return call


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("[!.]*") if path.is_file()}


@pytest.mark.workflow
def test_judge_prints_and_writes_what_run_does(call, tmp_path):
    judged = call("judge")
    written = contents(tmp_path / "results")
    assert {"report.html", "levels.csv", "claims.csv"} <= {path.name for path in written}
    (tmp_path / "results").rename(tmp_path / "judged")
    ran = call("run", "--cores", "1")
    assert ran.out == judged.out
    assert ran.err.endswith(judged.err) and "2 of 4 cases have no solution" in judged.err
    assert {path: path.read_bytes() for path in written} == written
    # What `run` wrote is no edit of the user's.
    assert "edited" not in call("judge", text=STUDIES.replace("0.8", "0.7")).err


def test_the_verdicts_are_right_and_nothing_but_results_is_written(call, tmp_path):
    assert "6 match, 6 fail" in call("judge", "--directory", "my out").out
    claims = pd.read_csv(tmp_path / "my out/results/studies/trap/claims.csv")
    assert list(claims.verdict) == ["match"] * 6 + ["fail"] * 6
    assert [path.name for path in (tmp_path / "my out").iterdir()] == ["results"]


def test_an_edited_table_is_kept_and_a_stale_one_is_named(call, tmp_path):
    call("judge")
    folder = tmp_path / "results/studies/trap"
    (folder / "levels.csv").write_text("my notes")
    said = call("judge", text=STUDIES.partition("    claims:")[0].replace("0.8", "0.7")).err
    assert [path.read_text() for path in tmp_path.rglob("*.edited.*")] == ["my notes"]
    assert "kept as results/studies/trap/levels.edited.csv" in said
    assert "left as they were: results/studies/trap/claims.csv." in said


def test_a_failed_study_is_named_and_changes_nothing(call, tmp_path):
    said = call("judge", text=STUDIES.replace("[0, -2]", "-2"), status=2).err
    assert "Study trap: No case of the study has a solution" in said
    assert not contents(tmp_path / "results")


def test_a_study_without_any_level_is_judged_too(call, tmp_path):
    text = """
    studies:
      barrier:
        background: {kind: cone, b: 0.8}
        oscillator: {omega: 0, scalar: 0.1*exp(-r^2)}
        wavefunctions: true
        claims: [{formula: 1 - 0.1/(n + 1)}]
    """
    assert " 0 match, 1 fail" in call("judge", text=text).out
    assert pd.read_csv(tmp_path / "results/studies/barrier/levels.csv").empty
    assert "No level exists." in (tmp_path / "results/report.html").read_text()
