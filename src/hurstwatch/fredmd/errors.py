"""What can go wrong on the way from a source to a table."""

from hurstwatch.tables.errors import FormatError

__all__ = ["FormatError", "SourceError"]


class SourceError(RuntimeError):
    """A site, folder, archive or file cannot be reached, or offers no vintage."""
