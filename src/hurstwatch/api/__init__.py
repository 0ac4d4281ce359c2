"""The Python interface, for arrays and data frames."""

from hurstwatch.api.cointegration import CointegrationResult, find_cointegration
from hurstwatch.api.hurst import Result, estimate

__all__ = ["CointegrationResult", "Result", "estimate", "find_cointegration"]
