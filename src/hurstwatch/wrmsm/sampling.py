"""What a finite sample does to a log eigenvalue of (B, W(j1)), and how that varies with persistence.

The pooled spectrum is tilted by fractional differencing, to stand for combinations more and less persistent
than the average. B and W are weighted sums of periodograms, so their moments follow from the weights.
"""

from dataclasses import dataclass

import numpy as np
from scipy import fft, special

from hurstwatch.base.arrays import Floats
from hurstwatch.wrmsm.innovations import Innovations

_TILTS = np.linspace(-0.7, 0.7, 29)
_FAR = 1000.0


@dataclass(frozen=True, eq=False)
class Sampling:
    """Functions of the log eigenvalue, tabulated.

    Attributes:
        bias: what sampling adds to it, repulsion apart.
        even: a scale on which its noise is the same everywhere.
    """

    log_ratios: Floats
    bias: Floats
    even: Floats

    def debias(self, log_ratios: Floats) -> Floats:
        return log_ratios - np.interp(log_ratios, self.log_ratios, self.bias)

    def to_even(self, log_ratios: Floats) -> Floats:
        return np.interp(log_ratios, self.log_ratios, self.even)

    def from_even(self, even: Floats) -> Floats:
        return np.interp(even, self.even, self.log_ratios)


def tabulate_sampling(gains: Floats, innovations: Innovations, typical: float) -> Sampling:
    """Tabulate from the frequency weights of B and W, for a panel whose mean log eigenvalue is `typical`."""
    n, p = innovations.values.shape
    frequencies = gains.shape[1] - 1
    difference = 2 * np.sin(np.linspace(0, np.pi / 2, frequencies + 1)[1:])
    tilted = gains[:, None, 1:] * difference ** (-2 * _TILTS[:, None])  # matrix × tilt × frequency
    totals = tilted.sum(axis=2)
    shares = tilted / totals[:, :, None]
    log_ratios = np.log(totals[0] / totals[1])

    # Each matrix is biased as a Wishart matrix of the same variance is, and by what went with the drifts.
    tilt = np.interp(typical, log_ratios, _TILTS)
    partners = gains[:, 1:] * difference ** (-2 * tilt)
    overlap = np.einsum("mtf,mf->mt", shares, partners / partners.sum(axis=1, keepdims=True))
    freedom = np.maximum(n / frequencies / overlap, p + 1)
    wishart = special.digamma((freedom[:, :, None] - np.arange(p)) / 2).mean(axis=2) - np.log(freedom / 2)
    lost = (np.abs(fft.rfft(innovations.drifts, 2 * frequencies, axis=0)[1:]) ** 2).sum(axis=1) / n
    coarse_bias, fine_bias = wishart + np.log1p(-shares @ lost)

    bias = np.pad(coarse_bias - fine_bias, 1, mode="edge")
    noise = np.pad(np.linalg.norm(shares[0] - shares[1], axis=1), 1, mode="edge")
    log_ratios = np.concatenate([[-_FAR], log_ratios, [_FAR]])
    even = np.concatenate([[0], np.cumsum(np.diff(log_ratios) * 2 / (noise[1:] + noise[:-1]))])
    return Sampling(log_ratios, bias, even - even[len(even) // 2])
