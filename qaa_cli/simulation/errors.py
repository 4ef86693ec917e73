"""The error by which an engine gives up."""

from qaa_cli.errors import QaaError


class TooLargeError(QaaError):
    """The state has grown past what an engine may hold. Another engine may still manage it."""
