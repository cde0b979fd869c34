"""The errors and the warnings that the library raises."""

import inspect
import traceback
import warnings
from collections.abc import Iterable
from typing import NamedTuple

#: What a command or a job says in place of a MemoryError.
OUT_OF_MEMORY = "The memory has run out. Ask for fewer levels or cases at once, or give it more."


class InputError(ValueError):
    """The input is malformed, or asks for something that does not exist.

    It is a ValueError. Its message names the cause, such as a fall to the centre.
    """


class ConvergenceError(RuntimeError):
    """A solver missed the tolerance, or cannot take the case, and so returns nothing.

    It is a RuntimeError. A larger `tol` or another `method` often helps.
    """


class AccuracyWarning(UserWarning):
    """A result is less accurate than the tolerance, through no fault of the solver.

    The cause is your own metric or potential or, for a phase, the error of a solved string. The
    result is returned, and its `error` includes that.
    """


class Notice(NamedTuple):
    """A warning held as data: a direct call issues it, and a study stores it with its case."""

    #: What it is about, such as "accuracy", "shortfall" (too few levels) or "unsolved".
    topic: str
    message: str
    #: The number that the message quotes, such as the error that was reached, or 0 if none.
    size: float = 0.0

    @property
    def category(self) -> type[Warning]:
        """The class of the Python warning."""
        return AccuracyWarning if self.topic == "accuracy" else UserWarning


def distinct_notices(notices: Iterable[Notice]) -> list[Notice]:
    """Drop repeated notices. Of those on one topic that quote a size, keep the largest."""
    kept: dict[object, Notice] = {}
    for notice in notices:
        key = notice.topic if notice.size else notice
        if key not in kept or notice.size > kept[key].size:
            kept[key] = notice
    return list(kept.values())


def data_limit(metric: bool, potential: bool, error: float, tol: float) -> str:
    """Return the text of the AccuracyWarning for levels whose error is that of a user's data.

    Args:
        metric: Whether the metric is the user's own.
        potential: Whether a potential was fitted to the user's function.
        error: The largest relative error of the levels.
        tol: The tolerance that it exceeds.
    """
    is_source = {"metric data": metric, "potential's data": potential}
    sources = [name for name in is_source if is_source[name]]
    return (
        f"The {' or the '.join(sources)} limits the levels to a relative error of {error:.1e}, "
        f"which is more than tol = {tol:g}. The error column includes it."
    )


def phase_limit(worst: float, tol: float) -> str:
    """Return the text of the AccuracyWarning for phases whose `worst` error exceeds `tol`."""
    return (
        f"The background, the potentials or rounding limit the phases to an error of {worst:.1e}, "
        f"which is more than tol = {tol:g}. They count the most just above the edge, and at a "
        "resonance. The error column includes them."
    )


def warn(text: str, category: type[Warning] = UserWarning) -> None:
    """Issue a warning that points to the user's calling line, from any depth within the package."""
    frames = [frame for frame, _ in traceback.walk_stack(inspect.currentframe())]
    is_ours = [x.f_globals.get("__name__", "").split(".")[0] == __package__ for x in frames]
    outermost = max(depth for depth, ours in enumerate(is_ours) if ours)
    # This function is at depth 0 and at stacklevel 1, and the user is one beyond our outermost.
    warnings.warn(text, category, stacklevel=outermost + 2)
