"""LED hardware as Home Assistant lights. These modules are internal."""

__version__ = "0.2.0"


class Failure(Exception):
    """Ends the program with its text and `status`, instead of a traceback."""

    status = 1


class UsageError(Failure):
    """Bad arguments or a bad configuration."""

    status = 2
