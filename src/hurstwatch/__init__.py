"""Track the Hurst distribution of FRED-MD, vintage by vintage.

Names load on first use, so that importing the package, and the light commands, stay fast.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from hurstwatch.api import Result, estimate
    from hurstwatch.storage.connection import connect
    from hurstwatch.wrmsm import EstimationError, simulate_fbm, simulate_panel

__all__ = ["EstimationError", "Result", "connect", "estimate", "simulate_fbm", "simulate_panel"]

_HOMES = {"Result": "api", "estimate": "api", "connect": "storage.connection"}


def __getattr__(name: str) -> object:
    if name == "__version__":
        return import_module("importlib.metadata").version("hurstwatch")
    if name not in __all__:
        raise AttributeError(f"module 'hurstwatch' has no attribute {name!r}")
    return getattr(import_module(f"hurstwatch.{_HOMES.get(name, 'wrmsm')}"), name)


def __dir__() -> list[str]:
    return __all__
