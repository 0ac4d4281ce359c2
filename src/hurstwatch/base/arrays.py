"""Array types, and what makes results on them repeatable."""

from functools import cache

import numpy as np
from numpy.typing import NDArray
from threadpoolctl import ThreadpoolController

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]


class Frozen:
    """Makes a frozen dataclass's arrays read-only too."""

    def __post_init__(self) -> None:
        for value in vars(self).values():
            if isinstance(value, np.ndarray):
                value.setflags(write=False)


@cache
def _find_thread_pools() -> ThreadpoolController:
    return ThreadpoolController()


def one_blas_thread() -> ThreadpoolController:
    """A context in which BLAS uses one thread: faster on small matrices, and rounding ignores the cores."""
    return _find_thread_pools().limit(limits=1, user_api="blas")
