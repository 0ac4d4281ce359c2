"""What the flows return and raise."""

from hurstwatch.planning.summary import RunFailedError, RunSummary

__all__ = ["RunFailedError", "RunSummary"]
