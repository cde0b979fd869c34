import re

import pytest
import scipy
from helpers import METHODS, ROOT, cones, copy_project, snakemake

from vortex_spectra.io.provenance import PACKAGE
from vortex_spectra.pipeline.fingerprint import Code, code_hashes


def behind(script):
    return Code(ROOT / "scripts" / script).hashes()


def test_a_fingerprint_sees_code_and_ignores_comments():
    texts = [b"def f():\n    return 1\n", b'"""Doc."""\n# Note\ndef f():\n  "Doc."\n  return (1)\n']
    same, reworded, other = map(code_hashes, [*texts, b"def f():\n    return 2\n"])
    assert same == reworded != other


@pytest.mark.parametrize("method", METHODS)
def test_a_solver_job_depends_on_no_other_solver(method):
    folders = {part for name in behind(f"solvers/{method}.py") for part in name.split("/")}
    assert folders & set(METHODS) == {method}


@pytest.mark.parametrize(
    "line",
    [
        b"import vortex_spectra as vs",
        b"from vortex_spectra import spectrum",
        b"import vortex_spectra.studies.spectrum",
    ],
)
def test_any_way_of_importing_a_call_is_followed_to_the_solvers(line):
    assert {"solvers/pruefer/magnus.py", "solvers/__init__.py"} <= set(code_hashes(line))


def test_no_code_of_a_job_is_loaded_in_a_way_that_its_fingerprint_cannot_follow():
    names = {name for script in ROOT.glob("scripts/*/*.py") for name in behind(script)}
    for name in names - {"The script", "__init__.py"}:
        assert not re.search("import_module|__import__", (PACKAGE / name).read_text()), name


def test_only_a_job_that_draws_depends_on_the_version_of_matplotlib():
    solver = Code(ROOT / "scripts/solvers/pruefer.py")(None)
    figure = Code(ROOT / "scripts/figures/figure_vortex.py")(None)
    assert solver["scipy"] == figure["scipy"] == scipy.__version__
    assert set(figure) - set(solver) == {"matplotlib"}


def test_no_particle_and_no_solver_of_levels_is_behind_a_background():
    folders = {name.split("/")[0] for name in behind("solvers/background.py")}
    assert not folders & {"particles", "solvers"}


#: Added to the Snakefile. It edits each rule's script and the templates, and watches the parameter.
EDIT_EACH_FILE = """
from vortex_spectra.pipeline.fingerprint import PACKAGE, code_of, forget_code

scripts = {x: Path(str(x.basedir), x.script).resolve() for x in workflow.rules if x.script}
assert all(code_of(x).script == script for x, script in scripts.items())
pages = {x for x in scripts if any(file.endswith(".html") for file in x.output)}
for edited, rerun in ((PACKAGE.rglob("*.j2"), pages), (set(scripts.values()), set(scripts))):
    before = {x: code_of(x)(None) for x in scripts}
    for file in edited:
        file.write_text(file.read_text() + "edited = 1")
    forget_code()
    assert {x for x in scripts if code_of(x)(None) != before[x]} == rerun
print(len(scripts), "rules checked")
"""


@pytest.mark.workflow
@pytest.mark.parametrize("config", [{}, cones()], ids=["paper", "own study"])
def test_each_rule_has_the_fingerprint_of_its_own_script_and_templates(tmp_path, config):
    project = copy_project(tmp_path / "project")
    with (project / "Snakefile").open("a") as file:
        file.write(EDIT_EACH_FILE)
    said = snakemake(tmp_path, "--list-rules", config=config, project=project)
    assert int(re.search(r"(\d+) rules checked", said)[1]) > 15
