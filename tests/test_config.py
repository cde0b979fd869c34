import re

import pytest
import yaml
from helpers import ROOT

from vortex_spectra import InputError
from vortex_spectra.studies import cases
from vortex_spectra.studies.config import load_settings, read_assignment, read_yaml

DEFAULTS = ROOT / "config" / "config.yaml"
STUDY = {"background": {"kind": "cone", "b": 0.8}, "oscillator": {"omega": 1}}
LONG = {"from": 1, "to": 2, "count": 10**6}


def own(**changes):
    return load_settings(DEFAULTS, {"paper": "false", "studies": {"mine": STUDY | changes}})


def test_numbers_may_arrive_as_text():
    oscillator = {
        "omega": {"from": "1e-2", "to": "1.0e2", "count": "5", "scale": "log"},
        "j": "-1/2",
    }
    study = own(oscillator=oscillator, tol="1e-8", levels="4")["studies"]["mine"]
    assert (study["tol"], study["levels"]) == (1e-8, 4)
    found = [cases.case(study, i)[1] for i in range(cases.case_count(study))]
    assert [case["omega"] for case in found] == [0.01, 0.1, 1, 10, 100]
    assert {case["j"] for case in found} == {-0.5}


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"oscillator": {"omgea": 1}}, "studies.mine.oscillator: .*'omgea'.*Did you mean 'omega'"),
        ({"level": 2}, "studies.mine: .*Did you mean 'levels'"),
        ({"background": {"kind": "vortx"}}, "Did you mean 'vortex'"),
        ({"background": {"kind": "vortex", "betta": 1}}, "studies.mine.background: .*'beta'"),
        ({"background": {"kind": "vortex", "beta": 1}}, "exactly one of epsilon and b"),
        ({"background": {"kind": "table", "path": "absent.csv"}}, "no file .*absent.csv"),
        ({"oscillator": {}}, "oscillator.omega: this key is required"),
        ({"oscillator": {"omega": -1}}, "oscillator.omega: omega must be positive"),
        ({"oscillator": {"omega": []}}, "empty"),
        ({"oscillator": {"omega": [1, 1]}}, "repeats"),
        ({"oscillator": {"omega": True}}, "a number is needed"),
        ({"oscillator": {"omega": 1, "j": [0.5, 1]}}, "half an odd integer"),
        ({"oscillator": {"omega": {"from": 1, "to": 2, "cont": 3}}}, "omega: .*mean 'count'"),
        ({"levels": 501}, "levels: .*500"),
        (
            {"oscillator": {"mass": LONG, "omega": LONG}},
            "pass the limit of 1,000,000",
        ),
    ],
)
def test_a_fault_is_refused_with_its_place(changes, message):
    with pytest.raises(InputError, match=message):
        own(**changes)


@pytest.mark.parametrize("name", ["../up", "a/b", "$(x)", "=1+1", "{a}", "<b>", "", "a\n"])
def test_a_name_that_would_not_stay_text_is_refused(name):
    with pytest.raises(InputError, match="cannot name a study"):
        load_settings(DEFAULTS, {"studies": {name: STUDY}})


def test_an_overlay_changes_only_what_it_names():
    overlay = read_assignment("studies.fixed_cone.background={epsilon: 1e-1}")
    background = load_settings(DEFAULTS, overlay)["studies"]["fixed_cone"]["background"]
    assert (background["beta"], background["epsilon"]) == ([0.5, 1, 2, 4], [0.1])
    assert "b" not in background


@pytest.mark.parametrize(
    ("content", "message"),
    [("a: 1\nb: 2\na: 3\n", "line 3.*repeated"), ("a: [1\n", "not valid YAML"), ("", "mapping")],
)
def test_faulty_yaml_is_refused(tmp_path, content, message):
    (tmp_path / "study.yaml").write_text(content)
    with pytest.raises(InputError, match=message):
        read_yaml(tmp_path / "study.yaml")


@pytest.mark.parametrize("batch_size", [1, 7, 500])
def test_batches_hold_each_case_once(batch_size):
    study = load_settings(DEFAULTS, {})["studies"]["validity"]
    batches = cases.case_batches(study, batch_size)
    assert [case for batch in batches for case in batch] == list(range(cases.case_count(study)))
    assert max(map(len, batches)) <= batch_size


def test_the_dense_overlay_is_valid():
    study = load_settings(DEFAULTS, read_yaml(ROOT / "config" / "dense.yaml"))["studies"][
        "validity"
    ]
    assert cases.case_count(study) == 41 * 61 * 2


def test_the_conda_environment_has_the_pinned_versions_of_all_dependencies():
    pins = set((ROOT / "envs" / "requirements.txt").read_text().split())
    conda = yaml.safe_load((ROOT / "envs" / "environment.yaml").read_text())["dependencies"][-1][
        "pip"
    ]
    needed = re.findall(r'^    "([a-z0-9]+)>=', (ROOT / "pyproject.toml").read_text(), re.MULTILINE)
    assert set(conda) <= pins
    assert set() < set(needed) <= {pin.partition("==")[0] for pin in conda}
