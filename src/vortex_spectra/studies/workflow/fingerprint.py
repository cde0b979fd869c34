"""Hash what a piece of code does, ignoring its comments, docstrings and layout."""

import ast
import hashlib
from functools import cache
from pathlib import Path

PACKAGE = Path(__file__).parents[2]


def module_file(name: str) -> Path:
    """Return the source of a module such as `dirac.window`, without importing it."""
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
    hashes = sorted(_inspect(path)[0] for path in sources(*files))
    return hashlib.sha256("".join(hashes).encode()).hexdigest()


def content_hash(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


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
        elif isinstance(node, ast.ImportFrom) and node.module:
            names += [node.module, *(f"{node.module}.{alias.name}" for alias in node.names)]
    prefix = f"{PACKAGE.name}."
    files = [module_file(name.removeprefix(prefix)) for name in names if name.startswith(prefix)]
    return hashlib.sha256(ast.dump(tree).encode()).hexdigest(), list(filter(Path.is_file, files))
