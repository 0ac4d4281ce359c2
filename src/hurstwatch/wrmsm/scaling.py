"""How the wavelet variances of sampled fBm grow with H, and the way back from a variance ratio to H."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from hurstwatch.base.arrays import Floats
from hurstwatch.wrmsm.wavelets import octave_filter

LOWEST, HIGHEST = -0.5, 2.0
"""The ends of the map. White noise in levels reads 0, a random walk 0.5, an integrated random walk 1.5."""

_GRID = np.linspace(0, HIGHEST, 400)  # misses H = 1, where every variance vanishes


def compute_variance(octave: int, hurst: Floats) -> Floats:
    """V_j(H) = −½ Σ_k ρ_j(k) |k|^2H, with ρ_j the autocorrelation of the octave's filter.

    Above H = 1 this is the formula's continuation; only ratios between octaves have meaning there.
    """
    taps = octave_filter(octave)
    autocorrelation = np.correlate(taps, taps, "full")[len(taps) :]
    return np.asarray(-(np.arange(1.0, len(taps)) ** (2 * hurst[:, None])) @ autocorrelation)


@cache
def _tabulate_ratios(finest: int, coarsest: int) -> Floats:
    """V_j(H) / V_j1(H) on the grid, a row for each j1 < j ≤ j2."""
    variances = np.array([compute_variance(j, _GRID) for j in range(finest, coarsest + 1)])
    return np.asarray(variances[1:] / variances[0])


@dataclass(frozen=True, eq=False)
class ExponentMap:
    """The weights c_j of B = Σ c_j W(j), and log(Σ c_j V_j(H) / V_j1(H)) on a grid of H."""

    weights: Floats
    log_ratios: Floats

    def to_hurst(self, log_ratios: Floats) -> Floats:
        """Invert the table. No fBm lies below 0, but noise does: there the map goes on in a straight line."""
        slope = _GRID[1] / (self.log_ratios[1] - self.log_ratios[0])
        below = np.maximum(slope * (log_ratios - self.log_ratios[0]), LOWEST)
        return np.where(below < 0, below, np.interp(log_ratios, self.log_ratios, _GRID))


def build_map(octaves: tuple[int, int], pilot_ratio: float) -> ExponentMap:
    """c_j = (j − j1) 2^−j / V_j(H0), where H0 is the exponent with V_j1+1 / V_j1 = `pilot_ratio`."""
    ratios = _tabulate_ratios(*octaves)
    pilot = min(np.interp(pilot_ratio, ratios[0], _GRID), 1.5)
    steps = np.arange(1, len(ratios) + 1)
    weights = steps * 2.0**-steps / np.array([np.interp(pilot, _GRID, row) for row in ratios])
    return ExponentMap(weights, np.log(weights @ ratios))
