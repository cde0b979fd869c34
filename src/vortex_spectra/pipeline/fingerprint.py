"""Hash the code behind a script by what it does, ignoring its comments, docstrings and layout."""

import ast
import compileall
import hashlib
import json
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from py_compile import PycInvalidationMode
from typing import Any

from vortex_spectra.io.files import write_text
from vortex_spectra.io.provenance import NUMERICS, PACKAGE, versions

#: Parsing the package takes a second, so what was found is kept here, under the hash of each text.
PARSED = Path(".snakemake/parsed.json")
#: An edit of this file may change how a text is parsed.
PARSER = hashlib.sha256(Path(__file__).read_bytes()).digest()


@dataclass(frozen=True)
class Code:
    """The parameter `code` of one of our rules. Its type tells our rules from anyone else's."""

    script: Path

    def hashes(self) -> dict[str, str]:
        """Return those of the files behind the script, as they were when the run was planned."""
        return _planned_hashes(self.script)

    def __call__(self, wildcards: Any) -> dict[str, str]:
        """Return one hash of those files, and the versions of the libraries under them."""
        libraries = list(NUMERICS)
        if "plotting/style.py" in self.hashes():
            libraries.append("matplotlib")
        if "paper/equations/symbols.py" in self.hashes():
            libraries.append("sympy")
        return {"library": digest(json.dumps(self.hashes()))} | versions(*libraries)


def code_of(rule: Any) -> Code | None:
    """Return the code of one of our rules, and None for any other rule."""
    code = rule.params.get("code")
    return code if isinstance(code, Code) else None


def digest(text: str) -> str:
    """Return a short hash of a text."""
    return hashlib.sha256(text.encode()).hexdigest()[:16]


def code_hashes(script: bytes) -> dict[str, str]:
    """Return the hash of a script, and of each file of the package that it may load."""
    script_hash, imports = _parse(script)
    files, queue = set(), [_home(name) for name in imports]
    while queue:
        name = queue.pop()
        if name not in files:
            files.add(name)
            queue += map(_home, _inspect(name)[1])
    # Python runs each __init__.py on the way to a module. These load nothing more.
    files |= {str(folder / "__init__.py") for name in files for folder in Path(name).parents}
    if "reports/report.py" in files:
        files |= {str(path.relative_to(PACKAGE)) for path in PACKAGE.glob("*/*.j2")}
    return {"The script": script_hash} | {name: _inspect(name)[0] for name in sorted(files)}


def forget_code() -> None:
    """Read every file anew when it is next asked for."""
    _planned_hashes.cache_clear()
    _inspect.cache_clear()


def prepare_for_jobs(will_run: bool) -> None:
    """Save what has been parsed, and have Python judge our bytecode by content and not by date."""
    if _read_parsed() != _parsed():
        with suppress(OSError):
            write_text(PARSED, json.dumps(_parsed()))
    if will_run:
        by_content = PycInvalidationMode.CHECKED_HASH
        compileall.compile_dir(PACKAGE, quiet=2, force=True, invalidation_mode=by_content)


@cache
def _planned_hashes(script: Path) -> dict[str, str]:
    return code_hashes(script.read_bytes())


@cache
def _inspect(name: str) -> tuple[str, list[str]]:
    """Return the hash of a file of the package, and the names that it imports from the package."""
    text = (PACKAGE / name).read_bytes()
    return _parse(text) if name.endswith(".py") else (digest(text.hex()), [])


def _parse(text: bytes) -> tuple[str, list[str]]:
    """Return the hash of a syntax tree without its docstrings, and what it imports from us."""
    key = hashlib.sha256(PARSER + text).hexdigest()
    if key not in _parsed():
        tree, names = ast.parse(text), []
        for node in ast.walk(tree):
            if isinstance(node, ast.Module | ast.ClassDef | ast.FunctionDef):
                if ast.get_docstring(node, clean=False) is not None:
                    del node.body[0]
            elif isinstance(node, ast.Import):
                names += [alias.name for alias in node.names]
            elif isinstance(node, ast.ImportFrom):
                names += [f"{node.module}.{x.name}" for x in node.names if x.name != "__version__"]
        ours = [name for name in names if name.split(".")[0] == PACKAGE.name]
        _parsed()[key] = [digest(ast.dump(tree)), ours]
    return tuple(_parsed()[key])


def _read_parsed() -> dict[str, Any]:
    try:
        return dict(json.loads(PARSED.read_bytes()))
    except (OSError, ValueError):
        return {}


_parsed = cache(_read_parsed)


@cache
def _home(dotted: str) -> str:
    """Return the file that defines a dotted name.

    That may be the package's own `__init__.py`, which names every public call. So a module that
    writes `import vortex_spectra as vs` depends on all of them.
    """
    below = dotted.split(".")[1:]
    for name in ("/".join(below) + ".py", "/".join([*below, "__init__.py"])):
        if (PACKAGE / name).is_file():
            return name
    return _home(dotted.rpartition(".")[0])
