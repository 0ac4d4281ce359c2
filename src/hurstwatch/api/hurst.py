"""`hurstwatch.estimate`, for arrays and data frames."""

import warnings
from typing import TYPE_CHECKING

import numpy as np

from hurstwatch.api.data import Data, refuse_second_series, to_sample
from hurstwatch.base.inputs import DIFFERENCED, looks_differenced
from hurstwatch.wrmsm import Estimate, Settings
from hurstwatch.wrmsm.adhoc import estimate_levels, fit_octaves
from hurstwatch.wrmsm.settings import GridRule, Method, Transform, list_unread

if TYPE_CHECKING:
    from plotly.graph_objects import Figure


class Result(Estimate):
    """An estimated Hurst distribution: see `summary()`, `to_frame()` and `plot()`."""

    def plot(self) -> "Figure":
        """A Plotly figure of the exponents with their clusters, and of the eigen-spectrum."""
        from hurstwatch.report.plots import plot_estimate

        return plot_estimate(self)


def estimate(
    data: Data,
    method: Method = "robust",
    octaves: tuple[int, int] | None = None,
    draws: int = 499,
    seed: int = 0,
    *,
    level: float = 0.05,
    transform: Transform = "undecimated",
    grid_max: float | GridRule = "coarsest",
    grid_size: int = 10,
) -> Result:
    """Estimate how many Hurst modes a set of series has, where, and with what probabilities.

    Args:
        data: series in levels: a pandas, Polars or Arrow table, wide or long, or an array of time × series.
            A table's ragged ends are trimmed and its short gaps bridged, with a warning.
            One series alone gets its exponent.
        method: "robust" tests one mode against several and gives intervals; "paper" is WRMSM as published.
        octaves: the finest and coarsest wavelet octave. The data needs p < n / 2^j2. By default (2, 5), or, with a
            warning, the coarsest that fit.
        draws, seed, level: the bootstrap test of "robust".
        transform, grid_max, grid_size: the wavelet transform of "paper", and its M and m.

    Raises:
        EstimationError: a ValueError that says what is wrong with the data or settings, and what would do.
    """
    refuse_second_series(method, "estimate")
    pair = Settings.octaves if octaves is None else tuple(np.asarray(octaves).ravel().tolist())
    settings = Settings(method, pair, transform, grid_max, grid_size, draws, seed, level)
    changed = [name for name, value in vars(settings).items() if value != getattr(Settings, name)]
    unread = [f"{name} has no effect on the method {method!r}." for name in list_unread(method, changed)]
    sample = to_sample(data)
    levels, names = sample.levels, sample.names
    settings, notes = fit_octaves(settings, *levels.shape) if octaves is None else (settings, [])
    found, doubts = estimate_levels(levels, names, settings)
    for warning in [*unread, *notes, *doubts, *[DIFFERENCED] * looks_differenced(levels)]:
        warnings.warn(warning, stacklevel=2)
    return Result(**vars(found))
