"""The error for a request that cannot be carried out."""


class Refused(Exception):
    """A request changed nothing; the text tells its sender why."""
