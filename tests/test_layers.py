"""Each folder of the package imports only from those nearer to the physics."""

import ast

import pytest
from helpers import ROOT

from vortex_spectra.pipeline.fingerprint import (
    PACKAGE,
)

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
