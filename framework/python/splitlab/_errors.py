"""The exceptions that the package raises and that plugins may raise, and its class of warnings."""


class Error(Exception):
    """The base of splitlab's exceptions."""


class InputError(Error, ValueError):
    """The user has made a mistake in an argument, a file or a value. It corresponds to the program's exit code 2."""


class ProgramNotFound(Error, FileNotFoundError):
    """The program `splitlab` is not where the package looks for it."""


class Failure(Error):
    """Ends a case with a status and a message, which the host stores as the result of that case."""

    status = "error"


class Unsupported(Failure):
    """Raised in a plugin: the components cannot work together, or not on this problem."""

    status = "unsupported"


class Breakdown(Failure):
    """Raised in a plugin: the method met a zero pivot, an indefinite form or the like."""

    status = "breakdown"


class SplitlabWarning(UserWarning):
    """A warning that the program `splitlab` has printed."""
