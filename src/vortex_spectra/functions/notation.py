"""Parse equations into syntax trees, which the reports typeset and SymPy evaluates.

Each side of an equation is a formula of `formula.py`, in which a name may also carry primes. The
sides are joined by = or by one of ∝ ~ → ≈ ≤ ≥, and a semicolon separates several relations.
Nothing is validated here: a user's text has passed through `Formula` before.
"""

import ast
import re
from typing import NamedTuple

from vortex_spectra.functions.formula import NAME, SPELLINGS, TOKEN

#: The sign between two sides. An = that is part of <=, >=, == or != belongs to a formula.
RELATION_SIGN = re.compile(r"((?<![<>=!])=(?!=)|[∝~→≈≤≥])")
PRIMED_NAME = re.compile(rf"({NAME})\s*('+)")


class Relation(NamedTuple):
    """A chain such as a = b → c, with one sign fewer than it has sides."""

    sides: list[ast.expr]
    signs: list[str]


def relations(text: str) -> list[Relation]:
    """Parse the relations of an equation. A lone formula is a relation with one side."""
    chains = (RELATION_SIGN.split(part) for part in text.split(";"))
    return [Relation([syntax_tree(side) for side in x[::2]], x[1::2]) for x in chains]


def syntax_tree(formula: str) -> ast.expr:
    """Return the tree of a formula. U'' becomes the call prime(prime(U)).

    A number is an `ast.Constant`, whose `kind` holds its text as it was written.
    """
    formula = PRIMED_NAME.sub(lambda x: "prime(" * len(x[2]) + x[1] + ")" * len(x[2]), formula)
    leaves: dict[str, re.Match[str]] = {}
    words = []
    for token in TOKEN.finditer(formula):
        if token["sign"] or token[0] in SPELLINGS:
            words.append(SPELLINGS.get(token[0], token[0]))
        else:
            # Python would refuse the name `lambda`, and would change some Greek letters.
            words.append(f"x{len(leaves)}")
            leaves[words[-1]] = token
    root = ast.parse(" ".join(words), mode="eval")
    for node in list(ast.walk(root)):
        for field, child in ast.iter_fields(node):
            if isinstance(child, list):
                setattr(node, field, [_restored(x, leaves) for x in child])
            else:
                setattr(node, field, _restored(child, leaves))
    return root.body


def _restored(node: object, leaves: dict[str, re.Match[str]]) -> object:
    """Replace a placeholder by the name or the number for which it stands."""
    if not isinstance(node, ast.Name):
        return node
    token = leaves[node.id]
    if not token["number"]:
        return ast.Name(token[0], ast.Load())
    text = token[0].replace("−", "-")
    return ast.Constant(int(text) if text.isdecimal() else float(text), kind=text)
