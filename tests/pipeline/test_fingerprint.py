import os
import re

import pytest
import scipy
from helpers import METHODS, ROOT, cones, copy_project, snakemake

from vortex_spectra.pipeline.fingerprint import (
    PACKAGE,
    code_version,
    fingerprint,
    module_file,
    sources,
)
from vortex_spectra.pipeline.syntax import parse, summary


def test_a_fingerprint_sees_code_and_ignores_comments(tmp_path):
    texts = ["def f():\n    return 1\n", '"""Doc."""\n# Note\ndef f():\n  "Doc."\n  return (1)\n']
    prints = []
    for i, text in enumerate([*texts, "def f():\n    return 2\n"]):
        (tmp_path / f"{i}.py").write_text(text)
        prints.append(fingerprint(tmp_path / f"{i}.py"))
    assert prints[0] == prints[1] != prints[2]


def test_a_fingerprint_sees_each_character_of_a_template(tmp_path):
    script, prints = tmp_path / "script.py", set()
    script.write_text("x = 1")
    for i, text in enumerate(["<p>", "<p> ", "<p> # note"]):
        (tmp_path / f"{i}.j2").write_text(text)
        prints.add(code_version(script, tmp_path / f"{i}.j2")["library"])
    assert len(prints) == 3


def test_a_kept_summary_is_not_used_for_other_bytes_of_the_same_size_and_date(tmp_path):
    path = tmp_path / "module.py"
    for text in (b"x = 1", b"x = 2", b"x = 2"):
        path.write_bytes(text)
        os.utime(path, (1e9, 1e9))
        assert summary(path) == parse(text)
    (kept,) = tmp_path.glob("__pycache__/*")
    kept.write_bytes(kept.read_bytes()[:70])
    assert summary(path) == parse(b"x = 2")


@pytest.mark.parametrize("method", METHODS)
def test_a_solver_job_depends_on_no_other_solver(method):
    folders = {path.parent.name for path in sources(module_file(f"studies.stages.{method}"))}
    assert folders & set(METHODS) == {method}


@pytest.mark.parametrize(
    "line",
    [
        "import vortex_spectra as vs",
        "from vortex_spectra import spectrum",
        "import vortex_spectra.particles.levels.calls",
    ],
)
def test_any_way_of_importing_a_call_is_followed_to_the_solvers(tmp_path, line):
    (tmp_path / "stage.py").write_text(line)
    assert module_file("solvers.pruefer.magnus") in sources(tmp_path / "stage.py")


def test_no_code_of_a_job_is_loaded_in_a_way_that_its_fingerprint_cannot_follow():
    for path in sources(*ROOT.glob("scripts/*/*.py")):
        assert "import_module" not in path.read_text(), path
        assert "__import__" not in path.read_text(), path


def test_only_a_job_that_draws_depends_on_the_version_of_matplotlib():
    solver = code_version(ROOT / "scripts/solvers/pruefer.py")
    figure = code_version(ROOT / "scripts/figures/figure_vortex.py")
    assert solver["scipy"] == figure["scipy"] == scipy.__version__
    assert set(figure) - set(solver) == {"matplotlib"}


def test_no_particle_and_no_solver_of_levels_is_behind_a_background():
    behind = sources(ROOT / "scripts/solvers/background.py")
    for folder in ("particles", "solvers"):
        assert not [path for path in behind if path.is_relative_to(PACKAGE / folder)]


#: Added to the Snakefile. It edits each rule's script and templates, and watches the fingerprint.
EDIT_EACH_FILE = """
from vortex_spectra.pipeline.fingerprint import code_of, forget_code, module_file, sources

scripted = [x for x in workflow.rules if x.script]
own_files = {}
for x in scripted:
    script = Path(str(x.basedir), x.script).resolve()
    renders = module_file("display.report") in sources(script)
    own_files[x.name] = {script, *(PACKAGE.rglob("*.j2") if renders else ())}
    assert {code_of(x).script, *code_of(x).templates} == own_files[x.name], x.name
for suffix in (".py", ".j2"):
    before = {x.name: code_of(x)(None) for x in scripted}
    edited = {file for files in own_files.values() for file in files if file.suffix == suffix}
    for file in edited:
        file.write_text(file.read_text() + "edited = 1")
    forget_code()
    for x in scripted:
        assert (code_of(x)(None) != before[x.name]) == bool(edited & own_files[x.name]), x.name
print(len(scripted), "rules checked")
"""


@pytest.mark.workflow
@pytest.mark.parametrize("config", [{}, cones()], ids=["paper", "own study"])
def test_each_rule_has_the_fingerprint_of_its_own_script_and_templates(tmp_path, config):
    project = copy_project(tmp_path / "project")
    with (project / "Snakefile").open("a") as file:
        file.write(EDIT_EACH_FILE)
    said = snakemake(tmp_path, "--list-rules", config=config, project=project)
    assert int(re.search(r"(\d+) rules checked", said)[1]) > 15
