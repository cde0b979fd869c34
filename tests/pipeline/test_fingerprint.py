import pytest
import scipy
from helpers import METHODS, ROOT

from vortex_spectra.pipeline.fingerprint import (
    PACKAGE,
    code_version,
    fingerprint,
    module_file,
    sources,
)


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
