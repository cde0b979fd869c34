import json
import re
import sys

import pytest
import yaml
from helpers import ROOT, run, snakemake

from vortex_spectra import InputError
from vortex_spectra.studies import cases
from vortex_spectra.studies.config.load import load_settings
from vortex_spectra.studies.config.reader import read_yaml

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
        ({"oscillator": {"omega": -1}}, "oscillator.omega: omega must be zero or positive"),
        ({"oscillator": {"omega": []}}, "empty"),
        ({"oscillator": {"omega": [1, 1]}}, "repeats"),
        ({"oscillator": {"omega": True}}, "a number is needed"),
        ({"oscillator": {"omega": 1, "j": [0.5, 1]}}, "half an odd integer"),
        ({"oscillator": {"omega": {"from": 1, "to": 2, "cont": 3}}}, "omega: .*mean 'count'"),
        ({"oscillator": {"omega": "1:5"}}, r"range as \{from: 1, to: 5, count"),
        ({"oscillator": {"omega": "0x10"}}, "not a number"),
        ({"oscillator": {"omega": 1, "kz": 1, "s": 1}}, "s cannot be given with kz"),
        ({"oscillator": {"omega": 1, "vector": {"culomb": 1}}}, "Did you mean 'coulomb'"),
        ({"chiral": {"yukawa": 1}}, "exactly one of the keys oscillator, chiral"),
        ({"plot": {"x": "omgea"}}, "plot.x .*Did you mean 'omega'"),
        ({"background": {"kind": "table", "path": "~no-such-user/m.dat"}}, "No user is called"),
        ({"background": {"kind": "table", "path": "m" * 300}}, "name too long"),
        ({"levels": 2001}, "levels: .*2,?000"),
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
    overlay = "studies.fixed_cone.background={epsilon: 1e-1}"
    background = load_settings(DEFAULTS, overlay)["studies"]["fixed_cone"]["background"]
    assert (background["beta"], background["epsilon"]) == ([0.5, 1, 2, 4], [0.1])
    assert "b" not in background


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("a: 1\nb: 2\na: 3\n", "line 3.*repeated"),
        ("a: [1\n", "not valid YAML"),
        ("", "mapping"),
        ("```yaml\na: 1\n```\n", "line 1.*code fences of Markdown"),
        ("a:\n\tb: 1\n", "line 2.*indented with a tab"),
        ("a:\n  b: 1\n \tc: 1\n", "line 3.*indented with a tab"),
    ],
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
    study = load_settings(DEFAULTS, ROOT / "config" / "dense.yaml")["studies"]["validity"]
    assert cases.case_count(study) == 41 * 61 * 2


def test_the_conda_environment_has_every_pin_of_the_pip_one():
    pins = re.findall(r"^\S+==\S+", (ROOT / "envs/requirements.txt").read_text(), re.MULTILINE)
    conda = yaml.safe_load((ROOT / "envs/environment.yaml").read_text())["dependencies"][-1]["pip"]
    needed = re.findall(r'^    "([a-z0-9]+)>=', (ROOT / "pyproject.toml").read_text(), re.MULTILINE)
    assert conda == pins
    assert set() < set(needed) <= {pin.partition("==")[0] for pin in conda}


NUMERIC_NAMES = """
paper: no
studies:
  1.1: &first
    background: {kind: cone, b: 0.8}
    oscillator: {omega: 0.5}
  1.10:
    <<: *first
    background: {kind: cone, b: 0.7}
  no:
    background: {kind: cone, b: 0.6}
    oscillator: {omega: [005, 010, 020]}
"""


def load(tmp_path, text, *assignments):
    (tmp_path / "study.yaml").write_text(text)
    return load_settings(DEFAULTS, tmp_path / "study.yaml", *assignments)["studies"]


def test_keys_stay_text_and_numbers_are_decimal(tmp_path):
    studies = load(tmp_path, NUMERIC_NAMES)
    assert list(studies) == ["1.1", "1.10", "no"]
    assert [study["background"]["b"] for study in studies.values()] == [[0.8], [0.7], [0.6]]
    assert studies["1.10"]["oscillator"]["omega"] == [0.5]
    assert studies["no"]["oscillator"]["omega"] == [5, 10, 20]


def test_a_name_with_a_dot_can_be_reached(tmp_path):
    studies = load(tmp_path, NUMERIC_NAMES, "studies.1.10.levels=5", "studies.1.1.oscillator.s=-1")
    assert [study["levels"] for study in studies.values()] == [3, 5, 3]
    assert studies["1.1"]["oscillator"]["s"] == [-1]


OVERLAY = "studies: {paper_basis: {levels: 2}, deficit: {background: {epsilon: 0.1}}}"


@pytest.mark.parametrize(
    ("assignment", "study", "key", "expected"),
    [
        (
            "{deficit: {background: {b: 0.5}}}",
            "deficit",
            "background",
            {"b": [0.5], "epsilon": None},
        ),
        ("{deficit: {background: {kind: cone, b: 1}}}", "deficit", "background", {"beta": None}),
        ("{channels: {oscillator: {kz: 0}}}", "channels", "oscillator", {"kz": [0], "s": None}),
        ("{channels: {chiral: {yukawa: 2}}}", "channels", "chiral", {"yukawa": [2]}),
    ],
)
def test_each_layer_is_merged_into_those_before_it(tmp_path, assignment, study, key, expected):
    section = load(tmp_path, OVERLAY, f"studies={assignment}")[study][key]
    assert {name: section.get(name) for name in expected} == expected


def test_snakemake_reads_a_configuration_as_the_command_does(tmp_path):
    (tmp_path / "study.yaml").write_text(NUMERIC_NAMES)
    basis = ["studies={no: {galerkin: {size: 9}}}", "studies={no: {galerkin: null}}"]
    options = ["--configfile", tmp_path / "study.yaml", "--config", *basis]
    snakemake(tmp_path, "results/studies/no/background/0.parquet", *options)
    recorded = json.loads((tmp_path / "logs/configuration.json").read_text())
    assert recorded["studies"] == load(tmp_path, NUMERIC_NAMES, *basis)
    assert recorded["studies"]["no"]["galerkin"] is None
    (tmp_path / "study.yaml").write_text(NUMERIC_NAMES + "paper: no\n")
    assert "is repeated" in snakemake(tmp_path, *options[:2], status=2)
    colon = "studies={flat: {oscillator: {omega: 1:5}}}"
    assert "Write a range as" in snakemake(tmp_path, "--config", colon, status=2)


ALIASES = "a0: &a0 [1, 1]\n" + "".join(
    f"a{i + 1}: &a{i + 1} [{f'*a{i}, ' * 10}]\n" for i in range(9)
)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (ALIASES, "more than 2,000,000 values"),
        ("a: " + "[" * 1000 + "]" * 1000, "limit of 20 levels"),
        ("batch_size: " + "1" * 5000, "limit of 4,096 characters"),
        ("a: &a [*a]", "no anchor"),
        ("a: 1\n---\nb: 2", "second document"),
    ],
    ids=["aliases", "nesting", "long number", "circular", "two documents"],
)
def test_a_file_past_a_limit_is_refused_in_a_few_words(tmp_path, text, message):
    with pytest.raises(InputError, match=message) as refusal:
        load(tmp_path, text)
    assert len(str(refusal.value)) < 400


@pytest.mark.parametrize(
    ("space", "encoding"), [("\xa0", "utf-8"), (" ", "utf-16"), (" ", "utf-8-sig")]
)
def test_a_pasted_or_reencoded_file_reads_as_a_clean_one(tmp_path, space, encoding):
    text = NUMERIC_NAMES.replace(" ", space).replace("paper:", "paper:\t") + "---\n"
    (tmp_path / "other.yaml").write_text(text, encoding)
    assert load_settings(DEFAULTS, tmp_path / "other.yaml")["studies"] == load(
        tmp_path, NUMERIC_NAMES
    )


@pytest.mark.parametrize("version", [(3, 10), (3, 15)])
def test_make_names_the_versions_of_python_that_work(tmp_path, version):
    (tmp_path / "sitecustomize.py").write_text(f"import sys\nsys.version_info = {version}")
    for name in ("Makefile", "pyproject.toml", "envs"):
        (tmp_path / name).symlink_to(ROOT / name)
    command = ["make", "reproduce", f"PYTHON=PYTHONPATH=. {sys.executable}"]
    assert "need Python 3.11 to 3.14" in run(command, status=2, cwd=tmp_path)
