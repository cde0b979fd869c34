"""Fingerprint the code behind a Snakemake job, so that the job reruns when that code changes.

A fingerprint covers the job's script and every module of the package that the script imports,
directly or not. Each file is hashed by its syntax tree, so comments, docstrings and layout do not
count. The planner, Snakemake's main process, puts the fingerprint into the rule's parameter `code`.
The job computes it again for its receipt, the record of what it really ran.

Parsing the package takes a second, so each file's hash and imports are kept in a parse cache on
disk, under the hash of its text.
"""

import ast
import hashlib
import importlib.util
import json
import py_compile
import sys
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from vortex_spectra.io.files import write_text
from vortex_spectra.io.provenance import NUMERICS, PACKAGE, versions
from vortex_spectra.pipeline.receipt import digest, records_folder

#: The key of the script among the hashes. A message about a changed file starts with its key.
SCRIPT_KEY = "The script"
#: Libraries whose version enters a fingerprint only if the job's code imports them.
OPTIONAL_LIBRARIES = ("matplotlib", "sympy")
#: The templates, style sheets and fonts, on which a job depends if its code imports Jinja.
PAGE_FILES = ("*.j2", "*.css", "*.woff")
#: An edit of this module may change how a file is hashed, so it invalidates the parse cache.
PARSER_HASH = hashlib.sha256(Path(__file__).read_bytes()).digest()
#: The parse cache that all working directories share. Syntax trees differ between Python versions.
SHARED_CACHE = PACKAGE / "__pycache__" / f"fingerprints.{sys.implementation.cache_tag}.json"
#: How a .pyc file starts if Python validates it by the source's hash, not by its date (PEP 552).
CHECKED_HASH_HEADER = importlib.util.MAGIC_NUMBER + b"\x03\0\0\0"


class Parsed(NamedTuple):
    """What a fingerprint needs to know of one source file."""

    tree_hash: str
    #: The dotted names that it imports.
    imports: list[str]


@dataclass(frozen=True)
class Code:
    """The parameter `code` of one of our rules. Its type tells our rules from anyone else's.

    Attributes:
        script: The script that the rule runs.
        functions: For a script that loads functions by name. Given a job's wildcards, it returns
            those names, each as "package.module:function".
    """

    script: Path
    functions: Callable[[Any], list[str]] = lambda wildcards: []

    def hashes(self, wildcards: Any = None) -> dict[str, str]:
        """Return the hash of each file behind a job, as it was when the run was planned."""
        return _planned_hashes(self.script, tuple(self.functions(wildcards)))

    def __call__(self, wildcards: Any) -> dict[str, Any]:
        """Return the parameter's value: the fingerprint, and the versions of the libraries."""
        hashes = self.hashes(wildcards)
        imported = _libraries_imported(hashes.keys() - {SCRIPT_KEY})
        libraries = [*NUMERICS, *(name for name in OPTIONAL_LIBRARIES if name in imported)]
        return {
            "library": digest(json.dumps(hashes)),
            "functions": self.functions(wildcards),
            **versions(*libraries),
        }


def code_of(rule: Any) -> Code | None:
    """Return the `Code` of one of our rules, and None for any other rule."""
    code = rule.params.get("code")
    return code if isinstance(code, Code) else None


def code_hashes(script: bytes, functions: Iterable[str] = ()) -> dict[str, str]:
    """Return the hash of a script, and of each source in the package that it may load.

    Args:
        script: The script's text.
        functions: Any functions that it loads by name, each as "package.module:function". Of
            their modules only the part that the function uses is hashed.

    Returns:
        The hashes by source. A source is a path within the package, such as "io/files.py", or a
        function in one, such as "beyond/questions/limits.py:draw".
    """
    parsed_script = _parse(script)
    pending = _files_defining(parsed_script.imports)
    for name in functions:
        module, _, function = name.partition(":")
        pending.append(f"{_file_defining(module)}:{function}")
    sources: set[str] = set()
    while pending:
        source = pending.pop()
        if source not in sources:
            sources.add(source)
            pending += _files_defining(_parse_source(source).imports)
    if "jinja2" in _libraries_imported(sources):
        page_files = (path for pattern in PAGE_FILES for path in PACKAGE.rglob(pattern))
        sources |= {path.relative_to(PACKAGE).as_posix() for path in page_files}
    # Python runs each __init__.py on the way to a module. Those load nothing more.
    packages = {folder / "__init__.py" for source in sources for folder in Path(source).parents}
    sources |= {path.as_posix() for path in packages if (PACKAGE / path).is_file()}
    hashes = {source: _parse_source(source).tree_hash for source in sorted(sources)}
    return {SCRIPT_KEY: parsed_script.tree_hash} | hashes


def forget_code() -> None:
    """Make the next fingerprint read each file from the disk again."""
    _planned_hashes.cache_clear()
    _parse_source.cache_clear()


def save_parse_cache(shared: bool) -> None:
    """Store what has been parsed, for the jobs and for later runs. Parsing all takes a second.

    Args:
        shared: Whether to store it beside the package's bytecode too, for other directories.
    """
    paths = [_local_cache(), SHARED_CACHE] if shared else [_local_cache()]
    for path in paths:
        if not _used_entries.keys() <= _read_cache(path).keys():
            # A read-only folder only makes the next run slower.
            with suppress(OSError):
                write_text(path, json.dumps(_used_entries))


def compile_package() -> None:
    """Give each module bytecode that Python validates by content, unless it has that already.

    Python trusts ordinary bytecode by date and size, and so can miss an edit. Bytecode of this
    kind it keeps up to date by itself.
    """
    for source in PACKAGE.rglob("*.py"):
        bytecode = Path(importlib.util.cache_from_source(str(source)))
        with suppress(OSError, py_compile.PyCompileError):
            if not (bytecode.is_file() and bytecode.read_bytes().startswith(CHECKED_HASH_HEADER)):
                by_content = py_compile.PycInvalidationMode.CHECKED_HASH
                py_compile.compile(str(source), doraise=True, invalidation_mode=by_content)


@cache
def _planned_hashes(script: Path, functions: tuple[str, ...]) -> dict[str, str]:
    return code_hashes(script.read_bytes(), functions)


@cache
def _parse_source(source: str) -> Parsed:
    """Parse a module of the package or a function in one. Any other file is hashed as it is."""
    path, _, function = source.partition(":")
    text = (PACKAGE / path).read_bytes()
    return _parse(text, function) if path.endswith(".py") else Parsed(digest(text.hex()), [])


#: The entries of the parse cache that this process has asked for, by the hash of the text.
_used_entries: dict[str, Parsed] = {}


def _parse(text: bytes, function: str = "") -> Parsed:
    """Parse Python code, or only what one `function` in it uses, through the parse cache."""
    key = hashlib.sha256(PARSER_HASH + f"{function}:".encode() + text).hexdigest()
    if key in _stored_entries():
        _used_entries[key] = Parsed(*_stored_entries()[key])
    elif key not in _used_entries:
        tree = ast.parse(text)
        if function:
            _prune_to(function, tree)
        _remove_docstrings(tree)
        _used_entries[key] = Parsed(digest(ast.dump(tree)), _imported_names(tree))
    return _used_entries[key]


def _prune_to(function: str, module: ast.Module) -> None:
    """Remove from a syntax tree the definitions and imports that a function does not reach.

    A job that calls one function then does not rerun when another in the same module is edited. A
    statement that does more than bind a name may affect any function, and always stays.
    """
    reached = {function}
    while True:
        kept = [x for x in module.body if not _bound_names(x) or _bound_names(x) & reached]
        names = {node.id for x in kept for node in ast.walk(x) if isinstance(node, ast.Name)}
        if names <= reached:
            break
        reached |= names
    for statement in kept:
        if isinstance(statement, ast.ImportFrom):
            statement.names = [x for x in statement.names if (x.asname or x.name) in reached]
    module.body = kept


def _bound_names(statement: ast.stmt) -> set[str]:
    """Return the names that a definition, an import or a simple assignment binds, or else none."""
    match statement:
        case ast.FunctionDef(name=name) | ast.ClassDef(name=name):
            return {name}
        case ast.Assign(targets=[ast.Name(id=name)]) | ast.AnnAssign(target=ast.Name(id=name)):
            return {name}
        case ast.Import(names=aliases) | ast.ImportFrom(names=aliases):
            return {alias.asname or alias.name.partition(".")[0] for alias in aliases}
    return set()


def _remove_docstrings(tree: ast.Module) -> None:
    for node in ast.walk(tree):
        if not isinstance(node, ast.Module | ast.ClassDef | ast.FunctionDef):
            continue
        if ast.get_docstring(node, clean=False) is not None:
            del node.body[0]


def _imported_names(tree: ast.Module) -> list[str]:
    """Return the dotted name of everything that a module imports, inside functions too."""
    names = []
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            # The version stands in the package's root, which would bring in every public call.
            names += [f"{node.module}.{x.name}" for x in node.names if x.name != "__version__"]
    return names


def _libraries_imported(sources: Iterable[str]) -> set[str]:
    """Return the top-level packages, such as "numpy", that any of these sources imports."""
    return {name.partition(".")[0] for x in sources for name in _parse_source(x).imports}


def _files_defining(names: Iterable[str]) -> list[str]:
    """Return the files that define those of the dotted names that belong to the package."""
    return [_file_defining(name) for name in names if name.partition(".")[0] == PACKAGE.name]


@cache
def _file_defining(dotted: str) -> str:
    """Return the path, within the package, of the file that defines a dotted name.

    That may be the package's own `__init__.py`, which names every public call. So a module that
    writes `import vortex_spectra as vs` depends on all of them.
    """
    parts = dotted.split(".")[1:]
    for path in ("/".join(parts) + ".py", "/".join([*parts, "__init__.py"])):
        if (PACKAGE / path).is_file():
            return path
    return _file_defining(dotted.rpartition(".")[0])


def _local_cache() -> Path:
    return records_folder() / "parsed.json"


@cache
def _stored_entries() -> dict[str, Any]:
    """Load the parse cache. The planner's entries win, as a job may run another Python version."""
    return _read_cache(SHARED_CACHE) | _read_cache(_local_cache())


def _read_cache(path: Path) -> dict[str, Any]:
    """Return the entries of one cache file, or none if it is missing or damaged."""
    try:
        return dict(json.loads(path.read_bytes()))
    except (OSError, ValueError):
        return {}
