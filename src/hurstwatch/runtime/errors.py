"""What can go wrong in hosting Prefect."""

from hurstwatch.base.errors import HurstwatchError


class ServerError(HurstwatchError, RuntimeError):
    """A Prefect server or a Dask cluster cannot be started or reached."""
