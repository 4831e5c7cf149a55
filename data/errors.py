"""The errors that users are meant to see. The command line prints them without a traceback."""


class RemindDieterError(Exception):
    """A failure whose message names its cause."""

    exit_status = 2


class InputError(RemindDieterError):
    """Bad input, or no usable licence. The message gives file, key and remedy."""


class CalibrationError(InputError):
    """The input tables describe no economy that REMIND can be calibrated to."""


class SolveError(RemindDieterError):
    """A model has no verified solution."""

    exit_status = 4


class InfeasibleError(SolveError):
    """A model was confirmed to have no feasible point."""
