"""Track the Hurst distribution of FRED-MD, vintage by vintage.

Names load on first use, so that importing the package, and the light commands, stay fast.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from hurstwatch.api import CointegrationResult, RelationResult, Result, check_relation, estimate, find_cointegration
    from hurstwatch.api.pairs import PairsResult, find_pairs
    from hurstwatch.api.panel import read_panel
    from hurstwatch.base.errors import EstimationError, HurstwatchError
    from hurstwatch.storage.connection import connect
    from hurstwatch.wrmsm import simulate_fbm, simulate_panel

__all__ = [
    "CointegrationResult",
    "EstimationError",
    "HurstwatchError",
    "PairsResult",
    "RelationResult",
    "Result",
    "check_relation",
    "connect",
    "estimate",
    "find_cointegration",
    "find_pairs",
    "read_panel",
    "simulate_fbm",
    "simulate_panel",
]

_HOMES = {
    "EstimationError": "base.errors",
    "HurstwatchError": "base.errors",
    "connect": "storage.connection",
    "read_panel": "api.panel",
    "simulate_fbm": "wrmsm",
    "simulate_panel": "wrmsm",
}
"""Of the names that are not in `api`."""


def __getattr__(name: str) -> object:
    if name == "__version__":
        return import_module("importlib.metadata").version("hurstwatch")
    if name not in __all__:
        raise AttributeError(f"module 'hurstwatch' has no attribute {name!r}")
    return getattr(import_module(f"hurstwatch.{_HOMES.get(name, 'api')}"), name)


def __dir__() -> list[str]:
    return __all__
