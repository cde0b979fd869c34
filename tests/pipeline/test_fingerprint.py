import ast
import py_compile
import re

import pytest
import scipy
from helpers import METHODS, ROOT, cones, copy_project, snakemake

from vortex_spectra.io.provenance import PACKAGE
from vortex_spectra.pipeline import fingerprint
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
    assert ("trial_energy.py" in folders) == (method != "pruefer")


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
    # `load_functions` imports by name, and only what the fingerprint has followed.
    names |= {str(path.relative_to(PACKAGE)) for path in PACKAGE.glob("beyond/**/*.py")}
    for name in names - {"The script", "__init__.py", "pipeline/job.py"}:
        assert not re.search(
            b"import_module|__import__|resolve_name", (PACKAGE / name).read_bytes()
        ), name


def test_only_a_job_that_draws_depends_on_the_version_of_matplotlib():
    solver = Code(ROOT / "scripts/solvers/pruefer.py")(None)
    figure = Code(ROOT / "scripts/figures/figure_vortex.py")(None)
    assert solver["scipy"] == figure["scipy"] == scipy.__version__
    assert set(figure) - set(solver) == {"matplotlib"}


def test_no_particle_and_no_solver_of_levels_is_behind_a_background():
    folders = {name.split("/")[0] for name in behind("solvers/background.py")}
    assert not folders & {"particles", "solvers"}


QUESTION = """
import numpy as np
from vortex_spectra.errors import InputError, ConvergenceError
STEPS = 10
COLOUR = "red"
WEIGHTS = {}
def _helper():
    return STEPS, WEIGHTS, InputError
def search():
    return _helper()
def draw():
    return COLOUR, np, ConvergenceError
"""


@pytest.mark.parametrize(
    ("old", "new", "counts"),
    [
        ("10", "20", True),
        ("return STEPS", "return -STEPS", True),
        ("errors import InputError,", "arrays import InputError,", True),
        ("def draw", "WEIGHTS[0] = 1\ndef draw", True),
        ("def draw", "STEPS += 1\ndef draw", True),
        ("def draw", "STEPS = 3\ndef draw", True),
        ("red", "blue", False),
        ("numpy", "scipy", False),
        ("ConvergenceError", "AccuracyWarning", False),
    ],
)
def test_the_fingerprint_of_a_function_covers_what_it_reaches_and_no_more(old, new, counts):
    before, after = (
        fingerprint._parse(text.encode(), "search")
        for text in (QUESTION, QUESTION.replace(old, new))
    )
    assert (before != after) == counts


def test_a_second_run_compiles_and_parses_only_what_is_new(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(fingerprint, "PACKAGE", tmp_path)
    monkeypatch.setattr(fingerprint, "SHARED_CACHE", tmp_path / "shared.json")
    monkeypatch.setattr(fingerprint, "_used_entries", {})
    (tmp_path / "old.py").write_text("a = 1")
    fingerprint.compile_package()
    parsed = fingerprint._parse(b"a = 1")
    fingerprint.save_parse_cache(shared=True)

    fingerprint._used_entries.clear()
    monkeypatch.setattr(fingerprint, "_stored_entries", fingerprint._stored_entries.__wrapped__)
    (tmp_path / "new.py").write_text("b = 2")
    # Python's own bytecode is validated by date, and must be replaced.
    py_compile.compile(
        tmp_path / "new.py", invalidation_mode=py_compile.PycInvalidationMode.TIMESTAMP
    )
    compiled = []
    with monkeypatch.context() as patch:
        patch.setattr(py_compile, "compile", lambda path, **options: compiled.append(path))
        patch.delattr(ast, "parse")
        fingerprint.compile_package()
        assert fingerprint._parse(b"a = 1") == parsed
    assert compiled == [str(tmp_path / "new.py")]


#: Added to the Snakefile. It edits each rule's script and the templates, and watches the parameter.
EDIT_EACH_FILE = """
from vortex_spectra.pipeline.fingerprint import PACKAGE, Code, code_of, forget_code

scripts = {x: Path(str(x.basedir), x.script).resolve() for x in workflow.rules if x.script}
assert all(code_of(x).script == script for x, script in scripts.items())
pages = {x for x in scripts if any(file.endswith(".html") for file in x.output)}
for edited, rerun in ((PACKAGE.rglob("*.j2"), pages), (set(scripts.values()), set(scripts))):
    before = {x: Code(script)(None) for x, script in scripts.items()}
    for file in edited:
        file.write_text(file.read_text() + "edited = 1")
    forget_code()
    assert {x for x in scripts if Code(scripts[x])(None) != before[x]} == rerun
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
