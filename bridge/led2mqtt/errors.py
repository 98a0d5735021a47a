"""The errors that end a command with a message instead of a traceback."""


class Failure(Exception):
    status = 1


class UsageError(Failure):
    """Bad arguments or a bad configuration."""

    status = 2
