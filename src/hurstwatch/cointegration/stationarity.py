"""ADF and KPSS, with the statistics of statsmodels' defaults at a small fraction of their cost.

statsmodels fits a regression for each candidate lag. Here one Cholesky factor holds all of them.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy import special
from scipy.linalg import lapack
from statsmodels.tsa import adfvalues

from hurstwatch.base.arrays import Floats
from hurstwatch.base.inputs import find_constant

Verdict = Literal["unit root", "stationary", "conflicting", "inconclusive", "untestable"]

LEVEL = 0.05
SHORTEST = 24

_KPSS_TABLE = ((0.347, 0.463, 0.574, 0.739), (0.10, 0.05, 0.025, 0.01))
"""Critical values and their levels: Kwiatkowski, Phillips, Schmidt and Shin (1992), table 1."""

_VERDICTS: dict[tuple[bool, bool], Verdict] = {  # (ADF rejects, KPSS rejects)
    (False, True): "unit root",
    (True, False): "stationary",
    (True, True): "conflicting",
    (False, False): "inconclusive",
}


@dataclass(frozen=True)
class Screening:
    """Both tests on one series. The numbers are None when it is untestable."""

    verdict: Verdict
    adf_statistic: float | None = None
    adf_p_value: float | None = None
    adf_lags: int | None = None
    kpss_statistic: float | None = None
    kpss_p_value: float | None = None
    kpss_lags: int | None = None


def _factorise(gram: Floats) -> Floats:
    factor, failed = lapack.dpotrf(gram, lower=True)
    if failed or (factor.diagonal() ** 2 < 1e-11 * gram.diagonal()).any():
        raise np.linalg.LinAlgError("the regression is singular, or fits exactly")
    return np.asarray(factor)


def compute_adf(centred: Floats, constant: bool = True) -> tuple[float, int]:
    """The t-ratio of the lagged level, and the number of lags, which is that of least AIC."""
    n = len(centred)
    most = min(int(np.ceil(12 * (n / 100) ** 0.25)), n // 2 - 1 - constant)
    changes = centred[1:] - centred[:-1]
    if constant:
        changes -= (centred[-1] - centred[0]) / (n - 1)
    level = int(constant)  # its row, after the constant and before lags 1..most and the response
    design = np.zeros((level + most + 2, n - 1))
    design[:level], design[level], design[-1] = 1, centred[:-1], changes
    for lag in range(1, most + 1):
        design[level + lag, lag:] = changes[:-lag]
    common = design[:, most:]
    gram = common @ common.T
    residual_squares = np.cumsum(_factorise(gram)[-1, :level:-1] ** 2)[::-1]
    lags = int(np.argmin((n - 1 - most) * np.log(residual_squares) + 2 * np.arange(most + 1)))

    # The chosen model gets back the months that only longer lags had cost.
    regained = design[:, lags:most]
    order = np.array([*range(level), *range(level + 1, level + lags + 1), level, -1])
    factor = _factorise((gram + regained @ regained.T)[order][:, order])
    return float(factor[-1, -2] / factor[-1, -1] * np.sqrt(n - 1 - lags - (level + lags + 1))), lags


def _compute_kpss(centred: Floats) -> tuple[float, int]:
    """The statistic for level stationarity, with the bandwidth of Hobijn, Franses and Ooms."""
    n = len(centred)

    def autocovariances(lags: int) -> Floats:
        sums = np.correlate(np.concatenate([centred, np.zeros(lags)]), centred)
        sums[1:] *= 2
        return sums / n

    pilot = autocovariances(int(n ** (2 / 9)))
    growth = (np.arange(len(pilot)) @ pilot / pilot.sum()) ** 2
    lags = int(min(1.1447 * growth ** (1 / 3) * n ** (1 / 3), n - 1))
    long_run_variance = autocovariances(lags) @ (1 - np.arange(lags + 1) / (lags + 1))
    partial_sums = centred.cumsum()
    return float(partial_sums @ partial_sums / n**2 / long_run_variance), lags


def compute_adf_p_value(statistic: float, n_series: int = 1) -> float:
    """MacKinnon's (1994) approximation. statsmodels' `mackinnonp` costs as much as both tests together."""
    row = n_series - 1
    if not adfvalues.tau_min_c[row] <= statistic <= adfvalues.tau_max_c[row]:
        return float(statistic > 0)
    table = adfvalues.tau_c_smallp if statistic <= adfvalues.tau_star_c[row] else adfvalues.tau_c_largep
    return float(special.ndtr(sum(c * statistic**power for power, c in enumerate(table[row].tolist()))))


def screen_series(levels: Floats) -> Screening:
    """Test a series without gaps. Too short, constant or exactly predictable, it is untestable."""
    if len(levels) < SHORTEST or find_constant(levels):
        return Screening("untestable")
    centred = (levels - levels.mean()) / np.ptp(levels)
    try:
        adf, adf_lags = compute_adf(centred)
    except np.linalg.LinAlgError:
        return Screening("untestable")
    kpss, kpss_lags = _compute_kpss(centred)
    adf_p, kpss_p = compute_adf_p_value(adf), float(np.interp(kpss, *_KPSS_TABLE))
    return Screening(_VERDICTS[adf_p < LEVEL, kpss_p < LEVEL], adf, adf_p, adf_lags, kpss, kpss_p, kpss_lags)
