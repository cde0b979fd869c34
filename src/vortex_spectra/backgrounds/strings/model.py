"""A field theory with a string: scalars Xᵢ exp(i nᵢ φ), gauge fields Aₐ, and a potential V.

φ is the angle around the string. The real *profiles* Xᵢ and Aₐ depend on the distance r from it.
Scalar i has the winding nᵢ, and the charge eᵢₐ under gauge field a. So its *local winding* is
wᵢ = nᵢ - Σ eᵢₐ Aₐ. The solver holds each gauge field as Qₐ = (Aₐ(∞) - Aₐ)/ν with ν = n₁, which
vanishes far away. For the paper's vortex, Q₁ is its profile P.

Derivatives of V are taken by a *complex step*: f'(x) = Im f(x + ih)/h for a tiny h, which loses no
digits to a difference.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from vortex_spectra.arrays import Array

#: A function f of a real x has f(x + ih) = f(x) + ih f'(x), to rounding, for an h this small.
COMPLEX_STEP = 1e-30
#: The step of the differences that give V'', relative to each field. Only Newton's matrix and the
#: estimates of the masses use it, so its error reaches no result.
REAL_STEP = 1e-7
#: The step of the central differences that give the masses, which can be larger.
MASS_STEP = 100 * REAL_STEP


@dataclass(frozen=True, eq=False)
class Model:
    """A field theory, as the solver needs it."""

    #: The name of its kind of background.
    kind: str
    #: The arguments from which it was made.
    parameters: dict[str, Any]
    #: V(X₁, X₂, …), for arrays that may be complex. A closure would keep a string from being
    #: pickled, and so from going to another process.
    potential: Callable[..., Array]
    #: Each Xᵢ far away.
    vacuum: Array
    #: Each nᵢ.
    windings: Array
    #: eᵢₐ, as [scalar, gauge field].
    charges: Array

    @property
    def winding(self) -> int:
        """ν, the winding of the first scalar."""
        return int(self.windings[0])

    @property
    def scalars(self) -> int:
        """The number of scalars."""
        return len(self.vacuum)

    @cached_property
    def far_gauge(self) -> Array:
        """Aₐ(∞), which cancels the winding of each scalar that has a vacuum value."""
        has_vacuum_value = self.vacuum != 0
        return np.linalg.lstsq(self.charges[has_vacuum_value], self.windings[has_vacuum_value])[0]

    @cached_property
    def far_windings(self) -> Array:
        """Each wᵢ far away. It is zero for a scalar that has a vacuum value."""
        return np.where(self.vacuum != 0, 0, self.windings - self.charges @ self.far_gauge)

    @cached_property
    def scales(self) -> Array:
        """The typical size of each Xᵢ and Qₐ."""
        scalars = np.where(self.vacuum != 0, np.abs(self.vacuum), np.abs(self.vacuum).max())
        gauge = np.abs(self.far_gauge / self.winding).max()
        return np.append(scalars, np.full(len(self.far_gauge), gauge))

    def is_even_in(self, i: int) -> bool:
        """Tell whether V is even in scalar i, at eight random points with a fixed seed."""
        X = self.scales[: self.scalars, None] * np.random.default_rng(0).random((self.scalars, 8))
        mirrored = np.where(np.arange(self.scalars)[:, None] == i, -X, X)
        with np.errstate(all="ignore"):
            V, V_mirrored = self.potential(*X), self.potential(*mirrored)
        # A V that is undefined for the other sign has no string there either.
        return bool((np.isclose(V, V_mirrored, rtol=1e-12, atol=0) | np.isnan(V_mirrored)).all())

    def local_windings(self, Q: Array) -> Array:
        """Return each wᵢ. The first axis of Q, and of the result, is that of the fields."""
        w = (self.winding * self.charges) @ Q.reshape(len(Q), -1) + self.far_windings[:, None]
        return w.reshape(-1, *Q.shape[1:])

    def potential_and_gradient(self, X: Array) -> tuple[Array, Array]:
        """Return V and its gradient. The first axis of X is that of the scalars.

        Newton's method passes a complex X, with the axes [scalar, step, node]. It holds several
        complex steps from the same real profiles. The gradient needs a complex step itself, so the
        imaginary parts of the results are built from the gradient and a Hessian by differences.
        """
        if not np.iscomplexobj(X):
            return self._gradient(X)
        # One call gives the gradient at the profiles, and a little way along each scalar.
        step = REAL_STEP * self.scales[: self.scalars].min()
        # Of shape (scalar, 1 + scalars, 1). The first column is zero.
        offsets = step * np.eye(len(X), len(X) + 1, 1)[..., None]
        V, gradients = self._gradient(X.real[:, :1] + offsets)
        gradient = gradients[:, :1]
        hessian = (gradients[:, 1:] - gradient) / step
        change = np.einsum("ikn,ksn->isn", hessian, X.imag)
        return V[:1] + 1j * (gradient * X.imag).sum(axis=0), gradient + 1j * change

    def _gradient(self, X: Array) -> tuple[Array, Array]:
        """Return V and each ∂V/∂Xᵢ for real X, by a complex step in each scalar."""
        # The new second axis of X says which scalar is stepped.
        steps = 1j * COMPLEX_STEP * np.eye(len(X)).reshape(len(X), -1, *[1] * (X.ndim - 1))
        values = self.potential(*(X[:, None] + steps))
        return values[0].real, values.imag / COMPLEX_STEP

    @cached_property
    def scalar_masses(self) -> Array:
        """The matrix of squared masses in the vacuum, ½ ∂²V/∂Xᵢ∂Xₖ."""
        steps = MASS_STEP * np.diag(self.scales[: self.scalars])
        above, below = (self._gradient(self.vacuum[:, None] + x * steps)[1] for x in (1, -1))
        return (above - below) / (4 * steps.diagonal())

    @cached_property
    def gauge_masses(self) -> Array:
        """The matrix of squared masses of the gauge fields, 2 Σ eᵢₐ eᵢ_b Xᵢ²."""
        return 2 * self.charges.T * self.vacuum**2 @ self.charges

    def __str__(self) -> str:
        values = [
            f"{name} = {x:g}" if isinstance(x, float | int) else f"{name} = {x}"
            for name, x in self.parameters.items()
        ]
        return ", ".join(values)
