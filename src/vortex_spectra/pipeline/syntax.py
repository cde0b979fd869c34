"""The hash of a Python file's syntax tree, and the names that it imports."""

import ast
import hashlib
import json
import sys
from contextlib import suppress
from pathlib import Path

#: All that `parse` depends on, apart from the text that it is given.
PARSER = sys.version.encode() + Path(__file__).read_bytes()


def parse(text: bytes) -> tuple[str, list[str]]:
    """Return the hash of the code without its docstrings, and the dotted names that it imports."""
    tree, names = ast.parse(text), []
    for node in ast.walk(tree):
        if isinstance(node, ast.Module | ast.ClassDef | ast.FunctionDef):
            if ast.get_docstring(node, clean=False) is not None:
                del node.body[0]
        elif isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            module = "." * node.level + (f"{node.module}." if node.module else "")
            names += [module + alias.name for alias in node.names if alias.name != "__version__"]
    return hashlib.sha256(ast.dump(tree).encode()).hexdigest(), names


def summary(path: Path) -> tuple[str, list[str]]:
    """Return what `parse` does for a file, and keep it beside Python's bytecode for next time.

    A kept answer is used only for the very same bytes. No date plays a part, so none goes stale.
    """
    text = path.read_bytes()
    key = hashlib.sha256(PARSER + text).hexdigest()
    kept = path.parent / "__pycache__" / f"{path.stem}.syntax.json"
    with suppress(OSError, ValueError, KeyError, TypeError):
        tree_hash, names = json.loads(kept.read_bytes())[key]
        return tree_hash, names
    found = parse(text)
    with suppress(OSError):
        kept.parent.mkdir(exist_ok=True)
        kept.write_text(json.dumps({key: found}), encoding="utf-8")
    return found
