"""How a printed equation is written down. The one text is both checked and typeset.

Each side is an expression in Python's syntax, with ^ for a power and a prime for d/dr. The sides
are joined by =, or by one of ∝ ~ → < > ≤, and a semicolon parts the relations of one equation.

d_t, d_r, d_φ and d_z are partial derivatives, and d_dr is d/dr. As in print, they act on the factor
to their right. e0 to e3 are the paper's coframe ϑ, and `d` is the exterior derivative.
"""

import ast
import re
from typing import NamedTuple


class Relation(NamedTuple):
    sides: list[ast.expr]
    #: The signs between them.
    signs: list[str]


def relations(text: str) -> list[Relation]:
    """Parse a printed equation into its relations, which semicolons separate."""
    pieces = (re.split(r" ([=∝~→<>≤]) ", part.strip()) for part in text.split(";"))
    return [Relation([_parse(side) for side in x[::2]], x[1::2]) for x in pieces]


def _parse(side: str) -> ast.expr:
    """U'' becomes prime(prime(U))."""
    side = re.sub(r"(\w+)('+)", lambda m: "prime(" * len(m[2]) + m[1] + ")" * len(m[2]), side)
    return ast.parse(side.replace("^", "**"), mode="eval").body
