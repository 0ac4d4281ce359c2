"""What can go wrong with the database."""


class StoreError(RuntimeError):
    """The database cannot be opened or written. The message names the cause and the remedy."""


class QueryError(ValueError):
    """The user's SQL, or the name of a view, is wrong."""
