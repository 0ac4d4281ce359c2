"""The vector error-correction model by reduced-rank regression, and the wild bootstrap of its rank tests.

    Δx_t = α β′ (x_{t−1}, restricted terms) + Γ_1 Δx_{t−1} + … + Γ_k Δx_{t−k} + Φ (unrestricted terms) + ε_t

The bootstrap is that of Cavaliere, Rahbek and Taylor (2012, 2014), as R's VARtests documents it: every parameter is
estimated under the rank that is tested, and each date's residuals get a random sign (Rademacher weights).
"""

from dataclasses import dataclass

import numpy as np

from hurstwatch.base.arrays import Floats

_BATCH_CELLS = 2_000_000
"""The draws are made in batches of about this many regressors' values, which bounds the memory."""

_MOST_GROWTH = 1e4
"""A fitted model whose paths grow by more than this factor over the sample is explosive, and gives no draws."""


def list_dummies(n: int, seasons: int) -> Floats:
    """Centred seasonal dummies, date × (seasons − 1). They sum to zero over a year, and so add no drift."""
    return np.asarray((np.arange(n)[:, None] % seasons == np.arange(seasons - 1)) - 1 / seasons)


def choose_order(values: Floats, most: int, seasons: int = 1) -> int:
    """The order of the VAR with least BIC. statsmodels fits each order anew; one QR factor holds them all."""
    n, p = len(values) - most, values.shape[1]
    lagged = [values[most - lag : -lag] for lag in range(1, most + 1)]
    design = np.hstack([np.ones((n, 1)), list_dummies(n, seasons), *lagged, values[most:]])
    factor = np.asarray(np.linalg.qr(design, mode="r"))
    left = [factor[seasons + order * p :, -p:] for order in range(most + 1)]
    log_determinants = np.array([np.linalg.slogdet(rows.T @ rows)[1] for rows in left])
    return int(np.argmin(log_determinants + np.arange(most + 1) * p**2 * np.log(n) / n))


def choose_lags(levels: Floats, seasons: int = 1) -> int:
    """The number of lagged differences: by BIC, from 1 to 11."""
    n, p = levels.shape
    return max(choose_order(levels, max(min(12, (n - seasons + 1) // (3 * p)), 1), seasons) - 1, 1)


@dataclass(frozen=True, eq=False)
class Model:
    """The lagged differences, and the deterministic terms of the dates that are left: date × term."""

    lags: int
    restricted: Floats
    unrestricted: Floats

    def arrange(self, levels: Floats) -> tuple[Floats, Floats, Floats]:
        """The short-run regressors, the lagged levels and the changes. Leading axes, such as draws, are kept."""
        changes, n = np.diff(levels, axis=-2), len(self.restricted)
        lagged = [changes[..., self.lags - lag : self.lags - lag + n, :] for lag in range(1, self.lags + 1)]
        free, tied = (np.broadcast_to(t, levels.shape[:-2] + t.shape) for t in (self.unrestricted, self.restricted))
        long_run = np.concatenate([levels[..., self.lags : -1, :], tied], axis=-1)
        return np.concatenate([*lagged, free], axis=-1), long_run, changes[..., self.lags :, :]


def _whiten(factor: Floats, width: int, p: int) -> Floats:
    """From the design's triangular factor, the matrix whose singular values are the canonical correlations."""
    changes = factor[..., -width - p :, -p:]
    return np.asarray(np.linalg.qr(changes)[0][..., :width, :])


def solve(model: Model, levels: Floats) -> tuple[Floats, Floats]:
    """Johansen's eigenvalues, largest first, and their vectors as columns."""
    short_run, long_run, changes = model.arrange(levels)
    width, p = long_run.shape[1], changes.shape[1]
    factor = np.asarray(np.linalg.qr(np.hstack([short_run, long_run, changes]), mode="r"))
    directions, correlations, _ = np.linalg.svd(_whiten(factor, width, p), full_matrices=False)
    return correlations**2, np.linalg.solve(factor[-width - p : -p, -width - p : -p], directions)


def compute_statistics(eigenvalues: Floats, n: int) -> Floats:
    """The trace and the maximum-eigenvalue statistic of each rank, on a new first axis."""
    largest = -n * np.log1p(-eigenvalues)
    return np.array([np.cumsum(largest[..., ::-1], axis=-1)[..., ::-1], largest])


def regress(model: Model, levels: Floats, beta: Floats) -> tuple[Floats, Floats, Floats]:
    """Given β: α, the short-run coefficients (regressor × series) and the residuals."""
    short_run, long_run, changes = model.arrange(levels)
    design = np.hstack([long_run @ beta, short_run])
    coefficients = np.linalg.lstsq(design, changes)[0]
    return coefficients[: beta.shape[1]].T, coefficients[beta.shape[1] :], changes - design @ coefficients


def _to_autoregression(impact: Floats, short_run: Floats, lags: int) -> Floats:
    """The VAR in levels: x_t = (x_{t−k−1}, …, x_{t−1}) @ this. `impact` is β α′, less the restricted terms."""
    p = len(impact)
    gammas = short_run[: lags * p].reshape(lags, p, p)
    steps = np.concatenate([[-np.eye(p) - impact], gammas, np.zeros((1, p, p))])
    return np.diff(steps, axis=0)[::-1].reshape(-1, p)


def _is_explosive(autoregression: Floats, n: int) -> bool:
    size, p = autoregression.shape
    companion = np.hstack([np.eye(size, size - p, -p), autoregression])
    return bool(np.abs(np.linalg.eigvals(companion)).max() > _MOST_GROWTH ** (1 / n))


def _draw_signs(rng: np.random.Generator, draws: int, n: int) -> Floats:
    return np.where(rng.random((draws, n, 1)) < 0.5, -1.0, 1.0)


def _simulate(start: Floats, autoregression: Floats, inputs: Floats) -> Floats:
    """Draw × date × series, from the data's first rows and each draw's shocks and deterministic terms."""
    draws, order = len(inputs), len(start)
    paths = np.concatenate([np.broadcast_to(start, (draws, *start.shape)), inputs], axis=1)
    for date in range(order, paths.shape[1]):
        paths[:, date] += paths[:, date - order : date].reshape(draws, -1) @ autoregression
    return paths


def draw_statistics(model: Model, levels: Floats, beta: Floats, draws: int, seed: int) -> Floats | None:
    """Both statistics × draws, under the rank of β. None if the model with that rank is explosive."""
    (n, p), (width, rank) = (len(model.restricted), levels.shape[1]), beta.shape
    alpha, short_run, residuals = regress(model, levels, beta)
    impact = beta @ alpha.T
    autoregression = _to_autoregression(impact[:p], short_run, model.lags)
    if _is_explosive(autoregression, n):
        return None
    fixed = model.restricted @ impact[p:] + model.unrestricted @ short_run[model.lags * p :]
    residuals = residuals - residuals.mean(axis=0)
    rng, batch = np.random.default_rng(seed), max(_BATCH_CELLS // (n * p * (model.lags + 2)), 16)
    statistics = []
    for done in range(0, draws, batch):
        signs = _draw_signs(rng, min(batch, draws - done), n)
        paths = _simulate(levels[: model.lags + 1], autoregression, fixed + signs * residuals)
        design = np.concatenate(model.arrange(paths), axis=-1)
        factor = np.asarray(np.linalg.cholesky(design.mT @ design)).mT
        correlations = np.asarray(np.linalg.svdvals(_whiten(factor, width, p)))
        statistics.append(compute_statistics(correlations**2, n)[..., rank])
    return np.concatenate(statistics, axis=1)
