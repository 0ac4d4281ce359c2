"""What can go wrong with a source."""

from hurstwatch.base.errors import HurstwatchError


class SourceError(HurstwatchError, RuntimeError):
    """A site, folder, archive or file cannot be reached, or offers no vintage."""
