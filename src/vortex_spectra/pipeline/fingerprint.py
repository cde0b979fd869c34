"""Hash what a piece of code does, ignoring its comments, docstrings and layout."""

import ast
import hashlib
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from vortex_spectra.storage.files import content_hash
from vortex_spectra.storage.provenance import NUMERICS, versions

PACKAGE = Path(__file__).parents[1]


@dataclass(frozen=True)
class Code:
    """The parameter `code` of one of our rules. Its type tells our rules from anyone else's."""

    script: Path
    templates: tuple[Path, ...] = ()

    def __call__(self, wildcards: Any) -> dict[str, str]:
        return code_version(self.script, *self.templates)


def code_of(rule: Any) -> Code | None:
    """Return the code of one of our rules, and None for any other rule."""
    code = rule.params.get("code")
    return code if isinstance(code, Code) else None


def forget_code() -> None:
    """Read every file anew. A program may start several runs, with edits between them."""
    code_version.cache_clear()
    _inspect.cache_clear()


@cache
def code_version(script: Path, *templates: Path) -> dict[str, str]:
    """Return a hash of our code that a script runs, and the versions of the libraries under it."""
    libraries = list(NUMERICS)
    if module_file("display.style") in sources(script):
        libraries.append("matplotlib")
    return {"library": fingerprint(script, *templates)[:16]} | versions(*libraries)


def module_file(name: str) -> Path:
    """Return the source of a module such as `solvers.window`, without importing it."""
    return PACKAGE.joinpath(*name.split(".")).with_suffix(".py")


def sources(*files: Path) -> set[Path]:
    """Return these files, and all that they import from the package, however indirectly."""
    seen, queue = set(files), list(files)
    while queue:
        new = set(_inspect(queue.pop())[1]) - seen
        seen |= new
        queue += new
    return seen


def fingerprint(*files: Path) -> str:
    """Return one hash of these files and of the package's modules that they import."""
    modules = sources(*files) - set(files)
    # Python also runs the `__init__.py` of each package on the way to a module.
    packages = {x / "__init__.py" for path in modules for x in path.relative_to(PACKAGE).parents}
    modules |= {PACKAGE / path for path in packages if (PACKAGE / path).is_file()}
    hashes = [_inspect(path)[0] for path in files]
    hashes += sorted(f"{path.relative_to(PACKAGE)} {_inspect(path)[0]}" for path in modules)
    return hashlib.sha256(" ".join(hashes).encode()).hexdigest()


@cache
def _inspect(path: Path) -> tuple[str, list[Path]]:
    """Return the hash of one file's syntax tree, and the package's modules that it imports."""
    if path.suffix != ".py":
        return content_hash(path), []
    tree, names = ast.parse(path.read_bytes()), []
    for node in ast.walk(tree):
        if isinstance(node, ast.Module | ast.ClassDef | ast.FunctionDef):
            if ast.get_docstring(node, clean=False) is not None:
                del node.body[0]
        elif isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            module = _absolute(node, path)
            names += [
                f"{module}.{alias.name}" for alias in node.names if alias.name != "__version__"
            ]
    ours = [name.split(".")[1:] for name in names if name.split(".")[0] == PACKAGE.name]
    return hashlib.sha256(ast.dump(tree).encode()).hexdigest(), list(map(_home, ours))


def _absolute(node: ast.ImportFrom, path: Path) -> str:
    above = path.parents[node.level - 1].relative_to(PACKAGE.parent).parts if node.level else ()
    return ".".join([*above, *filter(None, [node.module])])


def _home(parts: list[str]) -> Path:
    """Return the file that defines a dotted name below the package.

    That may be the package's own `__init__.py`, which names every public call. So a module that
    writes `import vortex_spectra as vs` depends on all of them.
    """
    for end in range(len(parts), 0, -1):
        folder = PACKAGE.joinpath(*parts[:end])
        for file in (folder.with_suffix(".py"), folder / "__init__.py"):
            if file.is_file():
                return file
    return PACKAGE / "__init__.py"
