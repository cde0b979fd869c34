"""A radius past which a user's function is not known, and something else stands in for it."""

from typing import NamedTuple

from vortex_spectra.errors import InputError


class Cutoff(NamedTuple):
    """The solvers see the function's last value there. No state may reach far enough to feel it."""

    radius: float
    #: Whether the unknown part lies outside the radius, or between it and the axis.
    outer: bool
    #: What the function does, as the start of a sentence, and what the user can do about it.
    cause: str
    remedy: str
    #: The size of the function in the unknown part, as far as it can be told.
    size: float
    #: Whether the function has reached its form at infinity, which sets the continuum's edge.
    settled: bool = False
    #: Whether it is known to go on changing out there, so that other wells may lie beyond.
    restless: bool = False
    #: Whether a state that reaches past the radius earns only a warning.
    lenient: bool = False

    def __str__(self) -> str:
        return f"{self.cause} {'beyond' if self.outer else 'within'} r = {self.radius:.6g}"

    def stretched(self, unit: float) -> "Cutoff":
        """Return that of a potential whose radii are all `unit` times as long."""
        return self._replace(radius=self.radius * unit, size=self.size / unit)

    def refusal(self, consequence: str) -> InputError:
        return InputError(f"{self}, {consequence}. {self.remedy}.")
