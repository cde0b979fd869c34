import ast
import sys

import pytest
from helpers import METHODS, ROOT, run

from vortex_spectra.studies.workflow.fingerprint import PACKAGE, fingerprint, module_file, sources

LAYERS = ["backgrounds", "dirac", "analysis", "studies", "paper", "beyond", "cli"]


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


def test_a_fingerprint_covers_all_the_code_that_a_search_loads():
    code = (
        "import sys; from vortex_spectra.beyond import searches as s;"
        "s.shift(s.vortex(1, 0.3), 0, {'omega': 1});"
        "print(*(m.__file__ for n, m in sys.modules.items() if 'vortex_spectra' in n), sep='\\n')"
    )
    loaded = {
        line for line in run([sys.executable, "-c", code]).splitlines() if "__init__" not in line
    }
    assert set() < loaded <= set(map(str, sources(module_file("beyond.searches"))))


@pytest.mark.parametrize("layer", LAYERS)
def test_imports_point_only_towards_the_physics(layer):
    later = tuple(f"vortex_spectra.{name}" for name in LAYERS[LAYERS.index(layer) + 1 :])
    for path in (PACKAGE / layer).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.ImportFrom):
                assert not node.module.startswith(later), path.relative_to(ROOT)
