"""Wavelet detail coefficients and their eigen-spectra (Daubechies, 2 vanishing moments)."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache

import numpy as np
import pywt

from hurstwatch.base.arrays import Floats
from hurstwatch.wrmsm.settings import Transform

_WAVELET = pywt.Wavelet("db2")


@dataclass(frozen=True, eq=False)
class Spectra:
    """Ascending eigenvalues of W(j) under both transforms. Row j − 1 holds octave j."""

    undecimated: Floats
    decimated: Floats

    def of(self, transform: Transform) -> Floats:
        return self.undecimated if transform == "undecimated" else self.decimated


def _convolve(values: Floats, taps: list[float], spacing: int) -> Floats:
    """Convolve with taps set `spacing` rows apart, keeping only what no border touches."""
    span = (len(taps) - 1) * spacing
    rows = max(len(values) - span, 0)
    total = taps[0] * values[span : span + rows]
    for k, tap in enumerate(taps[1:], 1):
        total += tap * values[span - k * spacing :][:rows]
    return total


def iterate_details(levels: Floats, coarsest: int) -> Iterator[Floats]:
    """Yield the undecimated details of octaves 1 to `coarsest`, by the à trous algorithm.

    Every 2^j-th row of octave j, from the first, is Mallat's pyramid. `pywt.swt` is no help here:
    it wraps around the borders and needs a length divisible by 2^j.
    """
    smooth = levels
    for octave in range(coarsest):
        yield _convolve(smooth, _WAVELET.dec_hi, 2**octave)
        if octave + 1 < coarsest:
            smooth = _convolve(smooth, _WAVELET.dec_lo, 2**octave)


@cache
def octave_filter(octave: int) -> Floats:
    """The unit-norm filter that gives an octave's details straight from the levels."""
    length = (_WAVELET.dec_len - 1) * (2**octave - 1) + 1
    impulse = np.zeros(2 * length - 1)
    impulse[length - 1] = 1
    *_, taps = iterate_details(impulse, octave)
    return taps


def count_coefficients(n: int, octave: int, transform: Transform) -> int:
    """How many detail vectors of an octave no border touches."""
    shifts = max(n - len(octave_filter(octave)) + 1, 0)
    return shifts if transform == "undecimated" else len(range(0, shifts, 2**octave))


def compute_spectra(levels: Floats, coarsest: int) -> Spectra:
    """Eigenvalues of W(j) = mean of D Dᵀ, each series divided by the deviation of its first differences."""
    scaled = (levels - levels[0]) / np.diff(levels, axis=0).std(axis=0, ddof=1)
    every_shift, pyramid = [], []
    for octave, details in enumerate(iterate_details(scaled, coarsest), 1):
        every_shift.append(_mean_square_eigenvalues(details))
        pyramid.append(_mean_square_eigenvalues(np.ascontiguousarray(details[:: 2**octave])))
    return Spectra(np.array(every_shift), np.array(pyramid))


def _mean_square_eigenvalues(details: Floats) -> Floats:
    eigenvalues = np.linalg.eigvalsh(details.T @ details / max(len(details), 1))
    eigenvalues[: max(details.shape[1] - len(details), 0)] = 0  # fewer vectors than series
    return np.asarray(np.maximum(eigenvalues, 0))
