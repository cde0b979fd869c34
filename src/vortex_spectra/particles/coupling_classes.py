"""One class for each coupling: its declaration, and all that it adds to the equation.

The equation is built from five sums, which `couplings.py` forms:

- G, the trap: Mωr and any tensor potential
- w, the kinetic angular momentum
- m, the mass
- `vector`, the potential energy
- W, what a boson adds to its squared mass

Each method takes the coupling's value x and the particle, and returns a dictionary of what the
coupling adds to some of these sums. 2πL is the circumference at r, and far away L = b r + c. X and
P, which `background.fields()` returns, are the string's Higgs and gauge profiles, and ν is its
winding. A *series* maps each power of r to its factor.
"""

from dataclasses import dataclass
from functools import partial
from typing import Any, ClassVar

import numpy as np

from vortex_spectra.arrays import Array
from vortex_spectra.inputs import checks
from vortex_spectra.inputs.parameters import Parameter
from vortex_spectra.particles.potentials import potential

#: What a coupling adds to each sum, by the name of the sum.
Added = dict[str, Any]
#: A constant relative error δL/L cancels in a uniform field's term ∫L dr / L, so only its variation
#: along r counts. In a user's data the variation may be this many times the bound on |δL/L|.
DATA_VARIATION = 2.0
#: The same factor for a solved metric. Against finer solutions it stays below 0.15.
SOLVED_VARIATION = 0.5


@dataclass(frozen=True)
class Coupling(Parameter):
    """A parameter that a particle need not have, and whose default adds nothing."""

    #: Why a fermion cannot have it, if it cannot.
    only_for_bosons: str = ""
    #: Whether the ideal cone keeps its closed form with it.
    has_closed_form: ClassVar[bool] = True
    #: Whether it holds X or P, and so is refused on a background that is only a metric.
    needs_fields: ClassVar[bool] = False

    @classmethod
    def number(cls, symbol: str, help: str, unit: int = 0, **more: Any) -> "Coupling":
        """Declare a coupling that is one number, whose dimension is energy to the power `unit`."""
        check = checks.coefficient if unit > 1 else checks.coupling
        return cls(check, symbol, help, 0.0, unit, always_listed=False, **more)

    def value(self, x: Any, particle: Any, r: Array) -> Added:
        """Return what it adds to each sum at the radii r."""
        return {}

    def slope(self, x: Any, particle: Any, r: Array) -> Added:
        """Return the derivatives in r of the values."""
        return {}

    def error(self, x: Any, particle: Any, r: Array) -> Added:
        """Bound the errors of the values."""
        return {}

    def on_axis(self, x: Any, particle: Any) -> Added:
        """Return the value of w on the axis, and for the other sums the factor of 1/r."""
        return {}

    def far(self, x: Any, particle: Any) -> Added:
        """Return the value of w far away. For the others, and for `angular` = w/L, a series."""
        return {}


class Flux(Coupling):
    """A thin line of magnetic flux on the axis."""

    def value(self, x: float, particle: Any, r: Any = None) -> Added:
        return {"w": -x}

    on_axis = far = value


class Charge(Coupling):
    """The vortex's flux within r: 1 - P times its whole flux, `particle.tube` = charge × ν."""

    needs_fields = True

    def value(self, x: float, particle: Any, r: Array) -> Added:
        return {"w": -particle.tube * (1 - particle.background.fields()[1](r))}

    def slope(self, x: float, particle: Any, r: Array) -> Added:
        return {"w": particle.tube * particle.background.fields()[1].derivative(r)}

    def error(self, x: float, particle: Any, r: Array) -> Added:
        gauge = particle.background.field_errors[1]
        return {"w": abs(particle.tube) * gauge * particle.core_shape(r)}

    def on_axis(self, x: float, particle: Any) -> Added:
        """On the cone the vortex's flux is a thin line, and P is 0 on the axis instead of 1."""
        gauge_on_axis = particle.background.fields()[1].powers[0, 0]
        return self.far(x, particle) if gauge_on_axis < 0.5 else {}

    def far(self, x: float, particle: Any) -> Added:
        return {"w": -particle.tube}


class Yukawa(Coupling):
    """A mass in proportion to the Higgs profile X."""

    needs_fields = True

    def value(self, x: float, particle: Any, r: Array) -> Added:
        return {"m": x * particle.background.fields()[0](r)}

    def slope(self, x: float, particle: Any, r: Array) -> Added:
        return {"m": x * particle.background.fields()[0].derivative(r)}

    def error(self, x: float, particle: Any, r: Array) -> Added:
        return {"m": abs(x) * particle.background.field_errors[0]}

    def far(self, x: float, particle: Any) -> Added:
        return {"m": {0: x}}


class UniformField(Coupling):
    """A uniform magnetic field, whose flux within r is the field times ∫L dr."""

    def value(self, x: float, particle: Any, r: Array) -> Added:
        return {"w": -x * particle.background.area(r)}

    def slope(self, x: float, particle: Any, r: Array) -> Added:
        return {"w": -x * particle.background.metric(r)[1]}

    def error(self, x: float, particle: Any, r: Array) -> Added:
        """Bound the error of the flux within r, which comes from the error of L."""
        string = particle.background
        # On the cone the error of b drops out of ∫L dr / L.
        uncertain_area = np.minimum(string.area(r), string.cone_radius * string.metric(r)[1])
        variation = DATA_VARIATION if string.user_data else SOLVED_VARIATION
        return {"w": variation * abs(x) * uncertain_area * string.uncertainty(r)[1]}

    def far(self, x: float, particle: Any) -> Added:
        """∫L dr / L tends to r/2 + c/2b."""
        return {"angular": {1: -x / 2, 0: -x * particle.background.c / (2 * particle.background.b)}}


@dataclass(frozen=True)
class RadialPotential(Coupling):
    """A potential that adds to one sum: an energy if `unit` is 1, or a squared mass if it is 2."""

    adds_to: str = ""
    has_closed_form = False

    @classmethod
    def adding_to(
        cls, adds_to: str, symbol: str, help: str, unit: int = 1, **more: Any
    ) -> Coupling:
        """Declare a potential that adds to the sum named `adds_to`."""
        check = partial(potential, order=unit)
        return cls(check, symbol, help, None, unit, "potential", False, adds_to=adds_to, **more)

    def value(self, x: Any, particle: Any, r: Array) -> Added:
        return {self.adds_to: x(r)}

    def slope(self, x: Any, particle: Any, r: Array) -> Added:
        return {self.adds_to: x.derivative(r)}

    def error(self, x: Any, particle: Any, r: Array) -> Added:
        return {self.adds_to: x.uncertainty(r)}

    def on_axis(self, x: Any, particle: Any) -> Added:
        return {self.adds_to: x.pole}

    def far(self, x: Any, particle: Any) -> Added:
        return {self.adds_to: x.series}
