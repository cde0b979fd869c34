"""The errors and the warning that the library raises."""


class InputError(ValueError):
    """The input is malformed, or asks for something that does not exist."""


class ConvergenceError(RuntimeError):
    """A solver could not reach the tolerance, and so returns nothing."""


class AccuracyWarning(UserWarning):
    """The user's own metric data is less accurate than the tolerance."""
