"""What the methods need of their input, checked before any work is done."""

from collections.abc import Sequence
from itertools import compress

import numpy as np
from numpy.typing import NDArray

from hurstwatch.base.arrays import Floats
from hurstwatch.base.errors import EstimationError

EXACT = 1e-6
"""A series is exactly dependent when others explain its changes up to this share of their size."""


def rescale(levels: Floats) -> Floats:
    """Bring series beyond about 1e120, or within 1e-120, near 1, where their squares can be computed.

    The factor is a power of two, so no digit changes, and no result depends on a series' units.
    """
    powers = np.frexp(np.abs(levels).max(axis=0, initial=0, where=np.isfinite(levels)))[1]
    extreme = np.abs(powers) > 400
    return np.ldexp(levels, np.where(extreme, -powers, 0)) if extreme.any() else levels


def find_constant(levels: Floats) -> NDArray[np.bool_]:
    """Mark the series that are constant or a straight line: a wavelet sees nothing in either."""
    levels = rescale(levels)
    return np.asarray(np.diff(levels, axis=0).std(axis=0) <= 1e-13 * np.abs(levels).max(axis=0))


def find_dependent(levels: Floats, tolerance: Floats | float = EXACT) -> dict[int, list[int]]:
    """Map each column that is linear in earlier ones (and a trend) to the columns that make it up."""
    changes = np.diff(rescale(levels), axis=0)
    changes = changes - changes.mean(axis=0)
    columns = np.asarray(np.linalg.qr(changes / np.linalg.norm(changes, axis=0), mode="r"))
    limits = np.broadcast_to(tolerance, levels.shape[1])
    if len(columns) == len(limits) and np.all(np.abs(np.diag(columns)) > limits):
        return {}
    kept = [0]
    dependent = {}
    for column in range(1, levels.shape[1]):
        weights = np.linalg.lstsq(columns[:, kept], columns[:, column])[0]
        if np.linalg.norm(columns[:, column] - columns[:, kept] @ weights) > limits[column]:
            kept.append(column)
        else:
            dependent[column] = [k for k, w in zip(kept, weights, strict=True) if abs(w) > limits[column]]
    return dependent


def check_series(levels: Floats, names: Sequence[str]) -> None:
    """Refuse series that are incomplete or constant, naming them."""
    if incomplete := list(compress(names, np.asarray(~np.isfinite(levels).all(axis=0)))):
        raise EstimationError(f"Missing or infinite values in {', '.join(incomplete)}: fill or trim them.")
    if constant := list(compress(names, find_constant(levels))):
        raise EstimationError(f"Constant, or a straight line: {', '.join(constant)}. Leave these out.")


def check_panel(levels: Floats, names: Sequence[str]) -> None:
    """Refuse a panel that is incomplete, constant or dependent, naming the series."""
    check_series(levels, names)
    if dependent := find_dependent(levels):
        relations = "; ".join(
            f"{names[column]} is a linear combination of {', '.join(names[i] for i in parts)}"
            for column, parts in dependent.items()
        )
        raise EstimationError(f"The series are dependent: {relations}. Leave one of each set out.")


DIFFERENCED = (
    "These series look as if they had been differenced already: most hardly resemble their own last value. "
    "The method needs levels, and the exponents of differences mean something else. Use the untransformed data."
)


LEAST_AUTOCORRELATION = 0.6


def measure_autocorrelations(levels: Floats) -> Floats:
    """The first autocorrelation of each series that varies. Missing values are passed over."""
    known = np.isfinite(levels)
    filled = rescale(np.where(known, levels, 0))
    centred = np.where(known, filled - filled.sum(axis=0) / np.maximum(known.sum(axis=0), 1), 0)
    squares = (centred**2).sum(axis=0)
    products = (centred[1:] * centred[:-1]).sum(axis=0)
    return np.asarray(products[squares > 0] / squares[squares > 0])


def looks_differenced(levels: Floats) -> bool:
    autocorrelations = measure_autocorrelations(levels)
    return bool(autocorrelations.size and np.median(autocorrelations) < LEAST_AUTOCORRELATION)
