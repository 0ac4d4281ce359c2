"""A relation's weights, with intervals."""

import numpy as np
from scipy import special

from hurstwatch.base.arrays import Floats
from hurstwatch.cointegration.changes import Changes, list_frequencies, list_waves

COVERAGE = 0.9

_GAPS, _ROOTS = np.array(
    [(gap, 0) for gap in np.arange(0.25, 1.5, 0.1)]
    + [(1, root) for root in (0.3, 0.5, 0.7, 0.8, 0.86, 0.9, 0.93, 0.96)]
).T
"""The errors considered: less memory than the series by a gap in d, and an autoregressive root."""


_SHRINKAGE = 2.0
"""The short-run terms are shrunk towards 0 by a prior whose deviation is the error's, divided by this."""


def _build_regressions(changes: Changes, hurst: float) -> tuple[Floats, Floats]:
    """Error × wave × column (short-run terms, drift, the other series, the first), and the errors' size at each wave.

    The short-run terms are the other series filtered as the error is, the same a quarter cycle later, and filtered
    twice. They take up shocks that the error shares with those series, delays, and the error's feedback on them.
    """
    n, p = changes.values.shape
    count = min(max(min(n // 4, 256), 2 * p + 24), n - 4)
    sines, cosines = list_waves(n, count)
    others, later = sines @ changes.values[:, 1:], cosines @ changes.values[:, 1:]
    turns = np.exp(-1j * list_frequencies(n, count))[:, None]
    filters = (1 - turns) ** _GAPS[:, None, None] / (1 - _ROOTS[:, None, None] * turns)
    filtered = filters * (others + 1j * later)
    fixed = np.column_stack([sines @ changes.drift, others, sines @ changes.values[:, 0]])
    columns = [filtered.real, filtered.imag, np.abs(filters) ** 2 * others, np.tile(fixed, (len(filters), 1, 1))]
    return np.concatenate(columns, axis=2), np.abs(filters) * np.abs(1 - turns) ** (0.5 - hurst)


def estimate_weights(changes: Changes, hurst: float) -> tuple[Floats, Floats]:
    """The weights in the series' own units, the first being 1, and the half-widths of their intervals.

    The first series' slow waves are regressed on the others', by GLS for each kind of error, and the results are
    averaged by likelihood.

    Args:
        hurst: the typical exponent of the other series.
    """
    columns, noise = _build_regressions(changes, hurst)
    (kinds, count, width), p = columns.shape, changes.values.shape[1]
    prior = np.tile(_SHRINKAGE * np.eye(3 * (p - 1), width), (kinds, 1, 1))
    triangle = np.asarray(np.linalg.qr(np.concatenate([columns / noise, prior], axis=1), mode="r"))[:, -p:, -p:]
    inverse, squares = np.linalg.inv(triangle[:, :-1, :-1]), triangle[:, -1, -1] ** 2
    slopes = (inverse @ triangle[:, :-1, -1:])[:, :, 0]
    variances = (inverse**2).sum(axis=2) * squares[:, None] / (count - p)

    shares = special.softmax(-count / 2 * np.log(squares) - np.log(noise).sum(axis=(1, 2)))
    slope = shares @ slopes
    margin = special.stdtrit(count - p, (1 + COVERAGE) / 2) * np.sqrt(shares @ (variances + (slopes - slope) ** 2))
    units = changes.units[0] / changes.units
    return np.append(1, -slope) * units, np.append(0, margin) * units
