"""Draws under one mode, by wild bootstrap: flip the sign of each month's innovations at random.

One sign serves all series, so each month keeps its size and direction, and changing volatility and heavy
tails carry over. What goes is any difference in persistence between combinations of the series.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import fft

from hurstwatch.base.arrays import Floats
from hurstwatch.wrmsm.pencil import Pencil, pad_length, solve_log_ratios, sum_periodograms

_BATCH_VALUES = 200_000
"""Numbers in flight at once: small enough for the processor's cache, whatever the number of draws."""

_SEGMENTS, _VERSIONS = 8, 32


def _flip(months: Floats, gains: Floats, rng: np.random.Generator, draws: int) -> Iterator[NDArray[Any]]:
    """Yield batches of (B, W). Single precision is ample for whitened data, and twice as fast."""
    n, p = months.shape
    length = 2 * (gains.shape[1] - 1)
    series = np.zeros((p, length), np.float32)
    series[:, :n] = months.T
    batch = max(1, _BATCH_VALUES // series.size)
    for done in range(0, draws, batch):
        signs = np.where(rng.random((min(batch, draws - done), 1, length)) < 0.5, -1, 1).astype(np.float32)
        yield sum_periodograms(fft.rfft(series * signs), gains)


def _recombine(pencil: Pencil, length: int, rng: np.random.Generator, draws: int) -> Iterator[NDArray[Any]]:
    """For long series: flip each segment a few times, and give each draw a random version of each segment.

    Segments are far longer than the coarsest wavelet, so a draw is distributed as a fresh one would be.
    """
    months = pencil.innovations.values
    gains = pencil.gains(length)
    p = months.shape[1]
    versions = [
        np.concatenate(list(_flip(months[start : start + length], gains, rng, _VERSIONS)), axis=1)
        for start in range(0, len(months), length)
    ]
    batch = max(1, _BATCH_VALUES // (p * p))
    for done in range(0, draws, batch):
        picks = rng.integers(_VERSIONS, size=(len(versions), min(batch, draws - done)))
        total = np.zeros((2, picks.shape[1], p, p))
        for segment, pick in zip(versions, picks, strict=True):
            total += segment[:, pick]
        yield total


def draw_null(pencil: Pencil, draws: int, rng: np.random.Generator) -> Iterator[Floats]:
    """Batches of draws × rank: the log eigenvalues that the panel could have given with a single mode."""
    months = pencil.innovations.values
    segment = max(1024, 2 ** (pencil.octaves[1] + 5))
    if len(months) >= _SEGMENTS * segment:
        batches = _recombine(pencil, segment, rng, draws)
    else:
        batches = _flip(months, pencil.gains(pad_length(len(months), pencil.octaves[1])), rng, draws)
    return map(solve_log_ratios, batches)
