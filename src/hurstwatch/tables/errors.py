"""What can go wrong on the way from bytes to a table."""

from hurstwatch.base.errors import HurstwatchError


class FormatError(HurstwatchError, ValueError):
    """A file cannot be read as a table of series. The message gives the cause, the line and the remedy."""
