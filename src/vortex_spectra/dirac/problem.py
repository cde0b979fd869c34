"""The radial Dirac oscillator, as the solvers see it.

    U' = -B U + ε₊ V        B  = Mω r - sj/L
    V' =  B V - ε₋ U        ε± = E/N ± M

The exchange (U, V, B, E) → (V, U, -B, -E) leaves this system unchanged. So the
solvers find positive levels only, and the negative ones are those of the mirror.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

from vortex_spectra import checks
from vortex_spectra.arrays import Array
from vortex_spectra.backgrounds.base import Background
from vortex_spectra.errors import InputError

BRANCHES = {"positive": 1, "negative": -1}


class Levels(NamedTuple):
    """The lowest positive levels, and bounds on their absolute errors."""

    energy: Array
    error: Array


@dataclass(frozen=True, eq=False)
class RadialProblem:
    background: Background
    mass: float
    omega: float
    sj: float
    #: -1 in the mirror, where B has the opposite sign.
    sign: int = 1

    @property
    def confinement(self) -> float:
        """Mω, the inverse square of the oscillator length."""
        return self.mass * self.omega

    @property
    def axis_power(self) -> float:
        """k = |j|/L'(0). On the axis one component goes as r^k, the other as r^(k+1)."""
        return abs(self.sj) / self.background.axis_slope

    @property
    def cone_power(self) -> float:
        """|j|/b, which takes the place of k far from the core."""
        return abs(self.sj) / self.background.b

    @property
    def upper_leads(self) -> bool:
        """Whether U is the component that goes as r^k."""
        return self.sign * self.sj > 0

    @property
    def has_threshold_state(self) -> bool:
        """Whether U₀ = exp(-∫B dr) is normalisable, which puts a level near E = M N."""
        return self.upper_leads and self.sign > 0

    def mirror(self) -> "RadialProblem":
        return replace(self, sign=-self.sign)

    def coefficients(self, r: Array) -> tuple[Array, Array]:
        """Return B and N."""
        N, L = self.background.metric(r)
        return self.sign * (self.confinement * r - self.sj / L), N

    def slopes(self, r: Array) -> tuple[Array, Array]:
        """Return B' and N'."""
        L = self.background.metric(r)[1]
        dN, dL = self.background.metric_slopes(r)
        return self.sign * (self.confinement + self.sj * dL / L**2), dN

    def uncertainty(self, r: Array) -> tuple[Array, Array]:
        """Return the bounds on |δB| and |δN|/N that the background's error implies."""
        lapse, circumference = self.background.uncertainty(r)
        return abs(self.sj) / self.background.metric(r)[1] * circumference, lapse

    def __str__(self) -> str:
        return (
            f"mass = {self.mass:g}, omega = {self.omega:g}, sj = {self.sj:g} "
            f"on the {'positive' if self.sign > 0 else 'negative'} branch of {self.background!r}"
        )


def radial_problem(
    background: Background, mass: float, omega: float, j: float, s: int, branch: str
) -> RadialProblem:
    """Check a user's arguments, and return the problem whose positive levels they ask for."""
    if not isinstance(background, Background):
        raise InputError(
            f"The first argument must be a background, such as vortex(1, 0.3), not {background!r}."
        )
    return RadialProblem(
        background,
        checks.scale("mass", mass),
        checks.scale("omega", omega),
        checks.spin(s) * checks.angular_momentum(j),
        BRANCHES[checks.one_of("branch", branch, BRANCHES)],
    )
