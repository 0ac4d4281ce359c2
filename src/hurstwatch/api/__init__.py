"""The Python interface, for arrays and data frames."""

from hurstwatch.api.cointegration import CointegrationResult, RelationResult, check_relation, find_cointegration
from hurstwatch.api.hurst import Result, estimate
from hurstwatch.api.pairs import PairsResult, find_pairs

__all__ = [
    "CointegrationResult",
    "PairsResult",
    "RelationResult",
    "Result",
    "check_relation",
    "estimate",
    "find_cointegration",
    "find_pairs",
]
