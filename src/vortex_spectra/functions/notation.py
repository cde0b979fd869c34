"""Parse equations into syntax trees, which the reports typeset and SymPy evaluates.

Each side of an equation is a formula such as U'' + (E^2 - M^2)*U, with ^ for a power and primes on
names or brackets. The sides are joined by = or by one of ∝ ~ → ≈ ≤ ≥, and a semicolon separates
relations. Nothing is validated here. The text is either the package's own, or a user's that
`formula.Compiler` has already accepted.
"""

import ast
import re
from typing import NamedTuple

from vortex_spectra.functions.formula import PRIME_SPELLINGS, WIDTH, Token, python_tree, tokenize
from vortex_spectra.inputs.checks import ascii_minus

#: The sign between two sides. An = that is part of <=, >=, == or != belongs to a formula.
RELATION_SIGN = re.compile(r"((?<![<>=!])=(?!=)|[∝~→≈≤≥])")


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

    Python's parser would reject a prime or a name such as lambda. So `python_tree` parses a text of
    placeholders, with x for each name or number and .prime for each prime, and this function puts
    the originals back. A number becomes an `ast.Constant`, whose `kind` holds its text as written.
    """
    with_ascii_primes = formula.translate(PRIME_SPELLINGS)
    tokens = tokenize(with_ascii_primes)
    root = python_tree(tokens)
    # Go from the leaves to the root, so that a prime's operand is restored before it is wrapped in
    # the call. This is a loop because a long sum is too deep for a recursion.
    for node in reversed(list(ast.walk(root))):
        for field, child in ast.iter_fields(node):
            if isinstance(child, list):
                setattr(node, field, [_restored(x, tokens) for x in child])
            else:
                setattr(node, field, _restored(child, tokens))
    return root.body


def _restored(node: object, tokens: list[Token]) -> object:
    """Replace a placeholder by the prime, the name or the number for which it stands."""
    if isinstance(node, ast.Attribute):
        return ast.Call(ast.Name("prime", ast.Load()), [node.value], [])
    if not isinstance(node, ast.Name):
        return node
    # Each token takes WIDTH columns of the text of placeholders.
    token = tokens[node.col_offset // WIDTH]
    if token.kind != "number":
        return ast.Name(token.text, ast.Load())
    text = ascii_minus(token.text)
    return ast.Constant(int(text) if text.isdecimal() else float(text), kind=text)
