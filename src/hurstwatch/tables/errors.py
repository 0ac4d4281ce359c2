"""What can go wrong on the way from bytes to a table."""


class FormatError(ValueError):
    """A file cannot be read as a table of series. The message gives the cause, the line and the remedy."""
