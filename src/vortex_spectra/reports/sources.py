"""Links from a page of results to the code and the manual behind it."""

import os
from pathlib import Path
from urllib.parse import quote

from vortex_spectra.io.provenance import PACKAGE, workflow_folder


class Sources:
    """Each method returns a link that opens from the page's own folder."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder.resolve()

    def file(self, name: str) -> str:
        """Link a script or a page of the manual, if it is there. A wheel has no manual."""
        path = workflow_folder() / name
        return self._link(path) if path.is_file() else ""

    def rule(self, name: str) -> str:
        """Link the file that defines a rule."""
        files = sorted(workflow_folder().glob("workflow/rules/*.smk"))
        return self._link(next(x for x in files if f"rule {name}:" in x.read_text("utf-8")))

    def function(self, dotted: str) -> str:
        """Link the module that defines a function or a class of the package."""
        parts = dotted.split(".")[1:]
        modules = (PACKAGE.joinpath(*parts[:end]) for end in range(1, len(parts)))
        return self._link(next(filter(Path.is_file, (x.with_suffix(".py") for x in modules))))

    def _link(self, path: Path) -> str:
        return quote(os.path.relpath(path.resolve(), self.folder))
