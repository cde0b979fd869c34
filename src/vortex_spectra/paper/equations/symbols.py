"""The coordinates, constants and unknown functions that every section of the derivation shares.

The metric is ds² = N² dt² - dr² - L² dφ² - N² dz², with the lapse N(r) and the circumferential
radius L(r). The fermion has the mass M, the oscillator frequency ω, the energy E and the total
angular momentum j. U(r) and V(r) are the upper and lower radial components of its spinor.
"""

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
#: The values of s, the eigenvalue of σ³ in the ansatz (18).
SPINS = (1, -1)
