"""Hash what a piece of code does, ignoring its comments, docstrings and layout."""

import hashlib
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from vortex_spectra.pipeline.syntax import parse, summary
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
    for remembered in (code_version, _named_hashes, _inspect, _home):
        remembered.cache_clear()


@cache
def code_version(script: Path, *templates: Path) -> dict[str, str]:
    """Return a hash of our code that a script runs, and the versions of the libraries under it."""
    libraries = list(NUMERICS)
    if module_file("display.style") in sources(script):
        libraries.append("matplotlib")
    if module_file("paper.equations.symbols") in sources(script):
        libraries.append("sympy")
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
    modules = set().union(*map(_named_hashes, sources(*files) - set(files)))
    hashes = [_inspect(path)[0] for path in files] + sorted(modules)
    return hashlib.sha256(" ".join(hashes).encode()).hexdigest()


@cache
def _named_hashes(module: Path) -> set[str]:
    """Return those of a module, and of each `__init__.py` that Python runs on the way to it."""
    name = module.relative_to(PACKAGE)
    names = [name, *(folder / "__init__.py" for folder in name.parents)]
    return {f"{x} {_inspect(PACKAGE / x)[0]}" for x in names if (PACKAGE / x).is_file()}


@cache
def _inspect(path: Path) -> tuple[str, list[Path]]:
    """Return the hash of one file's syntax tree, and the package's modules that it imports."""
    if path.suffix != ".py":
        return content_hash(path), []
    tree_hash, names = summary(path) if path.is_relative_to(PACKAGE) else parse(path.read_bytes())
    parts = [_absolute(name, path).split(".") for name in names]
    return tree_hash, [_home(*dotted[1:]) for dotted in parts if dotted[0] == PACKAGE.name]


def _absolute(name: str, path: Path) -> str:
    """Resolve a relative import such as `..errors.InputError` in the file at `path`."""
    level = len(name) - len(name.lstrip("."))
    above = path.parents[level - 1].relative_to(PACKAGE.parent).parts if level else ()
    return ".".join([*above, name[level:]])


@cache
def _home(*parts: str) -> Path:
    """Return the file that defines a dotted name below the package.

    That may be the package's own `__init__.py`, which names every public call. So a module that
    writes `import vortex_spectra as vs` depends on all of them.
    """
    if not parts:
        return PACKAGE / "__init__.py"
    folder = PACKAGE.joinpath(*parts)
    for file in (folder.with_suffix(".py"), folder / "__init__.py"):
        if file.is_file():
            return file
    return _home(*parts[:-1])
