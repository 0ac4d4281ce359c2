"""Track the Hurst distribution of FRED-MD, vintage by vintage.

Names load on first use, so that importing the package, and the light commands, stay fast.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from hurstwatch.api import CointegrationResult, Result, estimate, find_cointegration
    from hurstwatch.storage.connection import connect
    from hurstwatch.wrmsm import EstimationError, simulate_fbm, simulate_panel

__all__ = [
    "CointegrationResult",
    "EstimationError",
    "Result",
    "connect",
    "estimate",
    "find_cointegration",
    "simulate_fbm",
    "simulate_panel",
]

_HOMES = {
    "CointegrationResult": "api",
    "Result": "api",
    "estimate": "api",
    "find_cointegration": "api",
    "connect": "storage.connection",
}


def __getattr__(name: str) -> object:
    if name == "__version__":
        return import_module("importlib.metadata").version("hurstwatch")
    if name not in __all__:
        raise AttributeError(f"module 'hurstwatch' has no attribute {name!r}")
    return getattr(import_module(f"hurstwatch.{_HOMES.get(name, 'wrmsm')}"), name)


def __dir__() -> list[str]:
    return __all__
