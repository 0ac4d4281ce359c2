"""What can go wrong in hosting Prefect."""


class ServerError(RuntimeError):
    """A Prefect server or a Dask cluster cannot be started or reached."""
