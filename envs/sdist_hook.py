"""Hatchling's build hook for the sdist: leave out each file of a clone that git does not track."""

import glob
import subprocess
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class TrackedFilesOnly(BuildHookInterface):
    """By itself, Hatchling packs all that .gitignore does not name, a user's own files too."""

    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        """Add the untracked files and folders to the sdist's `exclude` patterns."""
        if not Path(self.root, ".git").exists():
            return
        command = ["git", "ls-files", "-z", "--others", "--directory"]
        listing = subprocess.check_output(command, cwd=self.root, text=True)
        untracked = [f"/{glob.escape(name)}" for name in listing.split("\0") if name]
        self.build_config.target_config["exclude"] = untracked
