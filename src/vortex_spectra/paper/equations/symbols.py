"""The coordinates, constants and unknown functions that every section of the derivation shares."""

from typing import Any

import sympy as sp

#: A SymPy expression or matrix.
Expr = Any
#: What each name in a printed equation stands for.
Names = dict[str, Any]

t, phi, z = sp.symbols("t varphi z", real=True)
r, M, omega = sp.symbols("r M omega", positive=True)
E, j = sp.symbols("E j", real=True)
COORDINATES = (t, r, phi, z)
#: dt, dr, dφ and dz. A one-form is linear in them.
DIFFERENTIALS = sp.symbols("dt dr dvarphi dz")
#: ∂_t, ∂_r, ∂_φ and ∂_z. An operator of first order is linear in them.
PARTIALS = sp.symbols("partial_t partial_r partial_varphi partial_z")
N, L = (sp.Function(name, positive=True)(r) for name in "NL")
U, V = (sp.Function(name, real=True)(r) for name in "UV")
SPINS = (1, -1)
