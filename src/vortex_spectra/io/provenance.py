"""The versions and the git commit behind a run, which its report and its receipts state."""

import json
import platform
import subprocess
from functools import cache
from importlib import metadata
from pathlib import Path

from vortex_spectra import __version__

#: The folder of the package.
PACKAGE = Path(__file__).parents[1]
#: The libraries whose versions can change a number.
NUMERICS = ("numpy", "scipy", "pandas", "pyarrow")


def workflow_folder() -> Path:
    """Return the folder of the Snakefile: inside an installed package, or the checkout's root."""
    return PACKAGE / "_workflow" if (PACKAGE / "_workflow").is_dir() else PACKAGE.parents[1]


@cache
def versions(*libraries: str) -> dict[str, str]:
    """Return the versions of this package, of Python and of these libraries."""
    ours = {"vortex-spectra": __version__, "python": platform.python_version()}
    return ours | {name: metadata.version(name) for name in libraries}


def commit() -> str:
    """Return the git commit of a checkout, marked if it is edited, or that of a pip install."""
    checkout = workflow_folder()
    try:
        if (checkout / ".git").exists():
            head = _git(checkout, "rev-parse", "HEAD")
            edits = _git(checkout, "status", "--porcelain", "--untracked-files=no")
            return f"{head} (modified)" if edits else head
        origin = metadata.distribution("vortex-spectra").read_text("direct_url.json")
        return str(json.loads(origin or "{}")["vcs_info"]["commit_id"])
    except (OSError, KeyError, subprocess.CalledProcessError, metadata.PackageNotFoundError):
        return "not known, as this copy did not come from git"


def _git(checkout: Path, *arguments: str) -> str:
    """Return what a git command prints, without taking a lock in the checkout."""
    command = ["git", "--no-optional-locks", "-C", str(checkout), *arguments]
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout.strip()
