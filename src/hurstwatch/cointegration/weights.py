"""A relation's weights, with intervals."""

import numpy as np
from scipy import special

from hurstwatch.cointegration.changes import Changes, list_frequencies, list_waves
from hurstwatch.wrmsm.inputs import Floats

COVERAGE = 0.9

_GAPS, _ROOTS = np.array(
    [(gap, 0) for gap in np.arange(0.25, 1.5, 0.1)]
    + [(1, root) for root in (0.3, 0.5, 0.7, 0.8, 0.86, 0.9, 0.93, 0.96)]
).T
"""The errors considered: less memory than the series by a gap in d, and an autoregressive root."""


def estimate_weights(changes: Changes, hurst: float) -> tuple[Floats, Floats]:
    """The weights in the series' own units, the first being 1, and the half-widths of their intervals.

    The first series' slow waves are regressed on the others', by GLS for each kind of error, and the results are
    averaged by likelihood. The others' shocks enter too, filtered as the error is: shocks that they share with the
    error would bias the weights otherwise.

    Args:
        hurst: the typical exponent of the other series.
    """
    n, partners = len(changes.values), changes.values.shape[1] - 1
    count = min(max(min(n // 4, 256), 2 * partners + 24), n - 4)
    sines, cosines = list_waves(n, count)
    waves, delayed = sines @ changes.values, cosines @ changes.values[:, 1:]
    turns = np.exp(-1j * list_frequencies(n, count))
    filters = ((1 - turns) ** _GAPS[:, None] / (1 - _ROOTS[:, None] * turns))[:, :, None]  # error × wave × 1
    noise = np.abs(filters) * np.abs(1 - turns[:, None]) ** (0.5 - hurst)

    shared = filters.real * waves[:, 1:] - filters.imag * delayed
    fixed = np.column_stack([sines @ changes.drift, waves[:, 1:], waves[:, 0]])
    columns = np.concatenate([shared, np.broadcast_to(fixed, (len(filters), *fixed.shape))], axis=2) / noise
    triangle = np.linalg.qr(columns, mode="r")[:, -partners - 1 :, -partners - 1 :]
    inverse, squares = np.linalg.inv(triangle[:, :-1, :-1]), triangle[:, -1, -1] ** 2
    freedom = count - 2 * partners - 1
    slopes = (inverse @ triangle[:, :-1, -1:])[:, :, 0]
    variances = (inverse**2).sum(axis=2) * squares[:, None] / freedom

    deviance = count * np.log(squares) + 2 * np.log(noise).sum(axis=(1, 2))
    shares = special.softmax(-deviance / 2)
    slope = shares @ slopes
    margin = special.stdtrit(freedom, (1 + COVERAGE) / 2) * np.sqrt(shares @ (variances + (slopes - slope) ** 2))
    units = changes.units[0] / changes.units
    return np.append(1, -slope) * units, np.append(0, margin) * units
