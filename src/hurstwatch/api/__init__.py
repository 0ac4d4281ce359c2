"""The Python interface, for arrays and data frames."""

from hurstwatch.api.hurst import Result, estimate

__all__ = ["Result", "estimate"]
