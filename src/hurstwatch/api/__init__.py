"""The Python interface, for arrays and data frames."""

from hurstwatch.api.cointegration import CointegrationResult, RelationResult, check_relation, find_cointegration
from hurstwatch.api.hurst import Result, estimate

__all__ = ["CointegrationResult", "RelationResult", "Result", "check_relation", "estimate", "find_cointegration"]
