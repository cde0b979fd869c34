"""Each folder of the package imports only from those nearer to the physics."""

import ast
import graphlib

import pytest
from helpers import ROOT

from vortex_spectra.storage.provenance import PACKAGE

LAYERS = [
    "functions",
    "backgrounds",
    "solvers",
    "particles",
    "storage",
    "studies",
    "display",
    "paper",
    "beyond",
    "pipeline",
    "cli",
]


def test_every_folder_is_a_layer():
    assert {path.parent.name for path in PACKAGE.glob("*/__init__.py")} == set(LAYERS)


@pytest.mark.parametrize("layer", LAYERS)
def test_imports_point_only_towards_the_physics(layer):
    later = tuple(f"vortex_spectra.{name}" for name in LAYERS[LAYERS.index(layer) + 1 :])
    for path in (PACKAGE / layer).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.ImportFrom):
                assert not node.module.startswith(later), path.relative_to(ROOT)


def test_no_modules_import_each_other_even_for_their_types():
    def name(path):
        return ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts)

    imports = {
        name(path): {
            node.module
            for node in ast.walk(ast.parse(path.read_text()))
            if isinstance(node, ast.ImportFrom)
        }
        for path in PACKAGE.rglob("*.py")
    }
    assert "vortex_spectra.particles.system" in imports["vortex_spectra.particles.base"]
    # This raises a CycleError that names the circle.
    graphlib.TopologicalSorter(imports).prepare()
