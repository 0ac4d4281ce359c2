"""What can go wrong with the database."""

from hurstwatch.base.errors import HurstwatchError


class StoreError(HurstwatchError, RuntimeError):
    """The database cannot be opened or written. The message names the cause and the remedy."""


class QueryError(HurstwatchError, ValueError):
    """The user's SQL, or the name of a view, is wrong."""

    exit_status = 2
