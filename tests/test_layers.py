"""The contracts that `make lint` checks catch a forbidden import, however it is spelt."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from helpers import ROOT

pytest.importorskip("importlinter")

SPELLINGS = [
    "import vortex_spectra.plotting.plot",
    "from vortex_spectra import plotting",
    "from vortex_spectra import spectrum",
    "import vortex_spectra as vs",
    "from ..backgrounds import base",
    "def late():\n    from vortex_spectra.studies.scan import scan",
]


@pytest.fixture(scope="module")
def package(tmp_path_factory):
    copy = tmp_path_factory.mktemp("layers") / "vortex_spectra"
    return shutil.copytree(ROOT / "src/vortex_spectra", copy, ignore=lambda *_: ["__pycache__"])


@pytest.mark.parametrize("statement", ["import numpy", *SPELLINGS])
def test_a_solver_may_import_only_from_below(package, statement):
    (package / "solvers/planted.py").write_text(statement + "\n")
    command = [Path(sys.executable).with_name("lint-imports"), "--no-cache"]
    result = subprocess.run(
        [*command, "--config", ROOT / ".importlinter"],
        cwd=package.parent,
        env=os.environ | {"PYTHONPATH": str(package.parent), "COLUMNS": "200"},
        capture_output=True,
        text=True,
    )
    is_forbidden = statement in SPELLINGS
    assert (result.returncode != 0) == is_forbidden, result.stdout
    assert ("solvers.planted" in result.stdout) == is_forbidden
