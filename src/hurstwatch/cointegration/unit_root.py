"""The symmetric Dickey-Fuller statistic of many series at once, and what the wild bootstrap makes of it."""

from collections.abc import Iterator

import numpy as np

from hurstwatch.base.arrays import Floats
from hurstwatch.cointegration.bootstrap import Signs, split_signs
from hurstwatch.cointegration.changes import Changes, remove_seasons
from hurstwatch.cointegration.sines import list_frequencies, list_sines

_TERMS = {"n": 0, "c": 1, "ct": 2}

_SINES = 40
"""A draw's sum of squares is exact on so many sines. The rest, a small and steady part, enters at its mean."""


def _stack_lags(series: Floats, most: int) -> Floats:
    """Series × column (the last level, lagged changes, the change) × date. Changes before the sample are 0."""
    changes = np.diff(series)
    design = np.zeros((len(series), most + 2, changes.shape[1]))
    design[:, 0], design[:, -1] = series[:, :-1], changes
    for lag in range(1, most + 1):
        design[:, lag, lag:] = changes[:, :-lag]
    return design


def fit_unit_roots(levels: Floats, trend: str) -> tuple[Floats, Floats]:
    """Series × number of lags, twice: the likelihood ratio against a unit root, and the BIC.

    The augmented Dickey-Fuller regression is pooled with the same regression backwards in time, which adds power.

    Args:
        levels: date × series, with the deterministic terms of `trend` taken out.
    """
    n = len(levels) - 1
    most = int(np.clip(n // 15, 4, 12))
    designs = np.stack([_stack_lags(levels.T, most), _stack_lags(levels.T[:, ::-1], most)])
    grams = (designs[..., most:] @ designs[..., most:].mT).sum(axis=0)
    squares = np.cumsum(np.linalg.cholesky(grams)[:, -1, :0:-1] ** 2, axis=1)[:, ::-1]
    bic = (n - most) * np.log(squares) + np.log(n) * np.arange(most + 1)

    ratios = np.empty_like(bic)
    for lags in range(most, -1, -1):
        order = [*range(1, lags + 1), 0, most + 1]
        factor = np.linalg.cholesky(grams[:, order][:, :, order])
        pull = np.minimum(factor[:, -1, -2] / factor[:, -1, -1], 0)
        ratios[:, lags] = (n - 2 * lags - _TERMS[trend]) * np.log1p(pull**2)
        regained = designs[..., lags - 1, None]  # one lag fewer gets a date back at each end
        grams = grams + (regained @ regained.mT).sum(axis=0)
    return ratios, bic


def convert_ratio(ratio: Floats, n: int, trend: str) -> Floats:
    """The likelihood ratio without lags, from the von Neumann ratio: squared changes over squared levels."""
    return np.asarray(-(n + 1 - _TERMS[trend]) * np.log1p(-np.minimum(ratio / 4, 0.99)))


def sum_changes(changes: Changes, trend: str) -> Floats:
    """The Gram matrix of the changes. Flipping signs leaves it as it is."""
    drifts = np.outer(changes.slopes, changes.slopes) * (changes.drift @ changes.drift)
    return np.asarray(changes.values.T @ changes.values + (0 if trend == "ct" else drifts))


def draw_walks(changes: Changes, signs: Signs, trends: set[str]) -> Iterator[dict[str, Floats]]:
    """For each batch of draws and each trend, draw × series × series: the Gram matrices of walks with no relation.

    The walks are the changes with flipped signs, the data's drifts and first values, and seasonal dummies fitted.
    Their transform is linear in the signs, so a batch is one matrix product.
    """
    (n, p), drift = changes.values.shape, changes.drift
    gains = 0.5 / np.sin(list_frequencies(n, n) / 2)  # from the changes' sines to the levels' cosines
    count = min(n, _SINES)
    basis = np.vstack([np.arange(n, 0, -1) / np.sqrt(n + 1), gains[:count, None] * list_sines(n, count)[0]])
    line = basis @ drift
    seasonal = remove_seasons(basis.T / drift[:, None], drift**2, changes.seasons).T * drift
    basis = seasonal + np.outer(line, drift / (drift @ drift))
    values = changes.values * np.sqrt(n / (n - changes.seasons + 1))  # what the dummies took, they take again
    effects = (basis.T[:, :, None] * values[:, None, :]).reshape(n, -1).astype(np.float32)
    fixed = np.outer(line, changes.slopes)
    fixed[0] += np.sqrt(n + 1) * changes.cumulate("n")[0]
    rest = (gains[count:] ** 2).sum() * (changes.values.T @ changes.values) / n

    for batch in split_signs(signs, p):
        terms = (batch @ effects).reshape(len(batch), count + 1, p) + fixed  # the mean, and then the cosines
        kept = {"n": terms, "c": terms[:, 1:]}
        kept["ct"] = kept["c"] - line[1:, None] * (line[1:] @ kept["c"] / (line[1:] @ line[1:]))[:, None]
        yield {trend: kept[trend].mT @ kept[trend] + rest for trend in trends}
