"""What can go wrong on the way from a source to a table."""


class FormatError(ValueError):
    """A file cannot be read as a table of series. The message gives the cause, the line and the remedy."""


class SourceError(RuntimeError):
    """A site, folder, archive or file cannot be reached, or offers no vintage."""
