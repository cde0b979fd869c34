import ast

import pytest
from helpers import METHODS, ROOT, copy_project, snakemake

from vortex_spectra.pipeline.fingerprint import PACKAGE, fingerprint, module_file, sources

LAYERS = [
    "functions",
    "backgrounds",
    "solvers",
    "fermions",
    "storage",
    "studies",
    "display",
    "paper",
    "beyond",
    "pipeline",
    "cli",
]


def test_a_fingerprint_sees_code_and_ignores_comments(tmp_path):
    texts = ["def f():\n    return 1\n", '"""Doc."""\n# Note\ndef f():\n  "Doc."\n  return (1)\n']
    prints = []
    for i, text in enumerate([*texts, "def f():\n    return 2\n"]):
        (tmp_path / f"{i}.py").write_text(text)
        prints.append(fingerprint(tmp_path / f"{i}.py"))
    assert prints[0] == prints[1] != prints[2]


@pytest.mark.parametrize("method", METHODS)
def test_a_solver_job_depends_on_no_other_solver(method):
    folders = {path.parent.name for path in sources(module_file(f"studies.stages.{method}"))}
    assert folders & set(METHODS) == {method}


@pytest.mark.parametrize(
    "line",
    [
        "import vortex_spectra as vs",
        "from vortex_spectra import spectrum",
        "import vortex_spectra.fermions.spectrum",
    ],
)
def test_any_way_of_importing_a_call_is_followed_to_the_solvers(tmp_path, line):
    (tmp_path / "stage.py").write_text(line)
    assert module_file("solvers.pruefer.magnus") in sources(tmp_path / "stage.py")


def test_a_job_that_loads_a_module_outside_its_stamp_fails(tmp_path):
    """Every job makes this check, so each run in these tests shows that its stamps are whole."""
    project = copy_project(tmp_path / "project")
    with (project / "src/vortex_spectra/studies/stages/background.py").open("a") as file:
        file.write("__import__('vortex_spectra.solvers.census')\n")
    said = snakemake(
        tmp_path, "results/studies/flat/background/0.parquet", project=project, status=1
    )
    assert "stamp misses" in said
    assert "census.py" in said


def test_every_folder_is_a_layer():
    assert {path.parent.name for path in PACKAGE.glob("*/__init__.py")} == set(LAYERS)


@pytest.mark.parametrize("layer", LAYERS)
def test_imports_point_only_towards_the_physics(layer):
    later = tuple(f"vortex_spectra.{name}" for name in LAYERS[LAYERS.index(layer) + 1 :])
    for path in (PACKAGE / layer).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.ImportFrom):
                assert not node.module.startswith(later), path.relative_to(ROOT)
