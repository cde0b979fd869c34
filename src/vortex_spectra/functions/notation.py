"""Parse equations into syntax trees, which the reports typeset and SymPy evaluates.

Each side of an equation is a formula of `formula.py`, in which a name or a bracket may carry
primes. The sides are joined by = or by one of ∝ ~ → ≈ ≤ ≥, and a semicolon separates relations.
Nothing is validated here: a user's text has passed through `Formula` before.
"""

import ast
import re
from typing import NamedTuple

from vortex_spectra.functions.formula import SPELLINGS, TOKEN
from vortex_spectra.inputs.checks import ascii_minus

#: The sign between two sides. An = that is part of <=, >=, == or != belongs to a formula.
RELATION_SIGN = re.compile(r"((?<![<>=!])=(?!=)|[∝~→≈≤≥])")
#: The characters that an editor or a PDF puts for primes.
PRIME_SPELLINGS = str.maketrans({"′": "'", "’": "'", "″": "''", "”": "''", '"': "''"})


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
    leaves: dict[str, re.Match[str]] = {}
    words = []
    for token in TOKEN.finditer(formula.translate(PRIME_SPELLINGS)):
        if token[0] == "'":
            # An attribute binds just as a prime does.
            words.append(".prime")
        elif token["sign"] or token[0] in SPELLINGS:
            words.append(SPELLINGS.get(token[0], token[0]))
        else:
            # Python would refuse the name `lambda`, and would change some Greek letters.
            words.append(f"x{len(leaves)}")
            leaves[words[-1]] = token
    root = ast.parse(" ".join(words), mode="eval")
    # Children come before their parents. A long sum is too deep for a recursion.
    for node in reversed(list(ast.walk(root))):
        for field, child in ast.iter_fields(node):
            if isinstance(child, list):
                setattr(node, field, [_restored(x, leaves) for x in child])
            else:
                setattr(node, field, _restored(child, leaves))
    return root.body


def _restored(node: object, leaves: dict[str, re.Match[str]]) -> object:
    """Replace a placeholder by the prime, the name or the number for which it stands."""
    if isinstance(node, ast.Attribute):
        return ast.Call(ast.Name("prime", ast.Load()), [node.value], [])
    if not isinstance(node, ast.Name):
        return node
    token = leaves[node.id]
    if not token["number"]:
        return ast.Name(token[0], ast.Load())
    text = ascii_minus(token[0])
    return ast.Constant(int(text) if text.isdecimal() else float(text), kind=text)
