"""Exponents that no mixing changes: the generalised eigenvalues of (B, W(j1)), mapped to H.

The undecimated W(j) is a weighted sum of the periodogram matrices of the innovations, the weights being
the squared gain from innovations to details. The data and each bootstrap draw then cost one FFT.
The stored spectra are not these, but those of `wavelets`, of the unweighted series.
"""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import fft, linalg

from hurstwatch.base.arrays import Floats
from hurstwatch.wrmsm.innovations import Innovations, extract_innovations
from hurstwatch.wrmsm.sampling import Sampling, tabulate_sampling
from hurstwatch.wrmsm.scaling import ExponentMap, build_map
from hurstwatch.wrmsm.wavelets import octave_filter


@dataclass(frozen=True, eq=False)
class Pencil:
    """A panel's pair (B, W(j1)), solved.

    Attributes:
        log_ratios: the logarithms of the generalised eigenvalues, ascending.
        directions: series × rank, the combinations of the original series.
        octave_variances: octave × rank, the wavelet variance of each combination, 1 at j1.
    """

    innovations: Innovations
    octaves: tuple[int, int]
    exponent_map: ExponentMap
    log_ratios: Floats
    sampling: Sampling
    directions: Floats
    octave_variances: Floats

    @property
    def exponents(self) -> Floats:
        return self.to_hurst(self.log_ratios)

    def to_hurst(self, log_ratios: Floats) -> Floats:
        return self.exponent_map.to_hurst(self.sampling.debias(log_ratios))

    def gains(self, length: int) -> Floats:
        """The frequency weights of B and of W(j1), for an FFT of this length."""
        return _combine(_compute_gains(self.innovations, self.octaves, length), self.exponent_map)


def pad_length(n: int, coarsest: int) -> int:
    """An even FFT length, with enough zeros that the last months do not wrap round to the first."""
    return 2 * fft.next_fast_len((n + 1) // 2 + 2**coarsest, real=True)


def sum_periodograms(transform: NDArray[Any], gains: Floats) -> NDArray[Any]:
    """Σ_ω gain(ω) Re(F Fᴴ) for transforms shaped … × series × frequency; the gains' rows go first."""
    parts = transform.view(transform.real.dtype)
    weights = np.repeat(gains, 2, axis=1).astype(parts.dtype)
    *stack, p, length = parts.shape
    weighted = (parts[..., None, :, :] * weights[:, None]).reshape(*stack, -1, length)
    sums: NDArray[Any] = (weighted @ parts.swapaxes(-1, -2)).reshape(*stack, len(gains), p, p)
    return np.moveaxis(sums, -3, 0)


def solve_log_ratios(pairs: NDArray[Any]) -> Floats:
    """Ascending log generalised eigenvalues for stacks of B (`pairs[0]`) and W (`pairs[1]`)."""
    root = np.linalg.inv(np.linalg.cholesky(pairs[1].astype(float)))
    return np.asarray(np.log(np.maximum(np.linalg.eigvalsh(root @ pairs[0] @ root.swapaxes(-1, -2)), 1e-300)))


@lru_cache(maxsize=32)
def _wavelet_gains(octaves: tuple[int, int], length: int) -> Floats:
    """Squared gains from first differences to details, counting negative frequencies too."""
    filters = [np.cumsum(octave_filter(j)) for j in range(octaves[0], octaves[1] + 1)]
    gains = np.array([np.abs(fft.rfft(taps, length)) ** 2 for taps in filters])
    gains[:, 1 : (length + 1) // 2] *= 2
    return np.asarray(gains / length)


def _compute_gains(innovations: Innovations, octaves: tuple[int, int], length: int) -> Floats:
    return np.asarray(_wavelet_gains(octaves, length) / np.abs(fft.rfft(innovations.predictor, length)) ** 2)


def _combine(by_octave: Floats, exponent_map: ExponentMap) -> Floats:
    return np.array([np.tensordot(exponent_map.weights, by_octave[1:], 1), by_octave[0]])


def solve_pencil(levels: Floats, octaves: tuple[int, int]) -> Pencil:
    """The robust exponents of a panel and their directions. Nothing here is random."""
    innovations = extract_innovations(levels, octaves[1])
    n, p = innovations.values.shape
    length = pad_length(n, octaves[1])
    gains = _compute_gains(innovations, octaves, length)
    matrices = sum_periodograms(fft.rfft(np.ascontiguousarray(innovations.values.T), length), gains) / n
    pilot_ratio = np.exp(np.diff(np.linalg.slogdet(matrices[:2])[1])[0] / p)
    exponent_map = build_map(octaves, pilot_ratio)
    coarse, fine = _combine(matrices, exponent_map)
    ratios, vectors = linalg.eigh(coarse, fine)
    log_ratios = np.log(np.maximum(ratios, 1e-300))
    return Pencil(
        innovations,
        octaves,
        exponent_map,
        log_ratios,
        tabulate_sampling(_combine(gains, exponent_map), innovations, float(log_ratios.mean())),
        innovations.basis @ vectors,
        ((matrices @ vectors) * vectors).sum(axis=1),
    )
